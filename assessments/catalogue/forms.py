"""The methodology version's form, which checks that the version makes sense."""

import json
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone
from unfold.widgets import UnfoldAdminSelectWidget, UnfoldAdminTextareaWidget

from assessments.catalogue import beginnings, graph
from assessments.catalogue.markets import catalogue
from assessments.catalogue.method_fields import unused_by
from assessments.catalogue.models import Series, Version
from assessments.catalogue.models.versions import FIRST_DAY
from assessments.core.errors import Refusal
from assessments.core.formula import Mistake
from assessments.core.methods import METHOD_NAMES


class PairsField(forms.CharField):
    """A mapping typed as lines of name = value."""

    def __init__(self, **options: Any) -> None:
        kept = {name: options[name] for name in ("label", "help_text") if name in options}
        super().__init__(required=False, widget=UnfoldAdminTextareaWidget({"rows": 3}), **kept)

    def prepare_value(self, value: Any) -> Any:
        if isinstance(value, dict):
            return "\n".join(f"{name} = {each}" for name, each in sorted(value.items()))
        return value

    def clean(self, value: Any) -> dict[str, str]:
        pairs = {}
        for line in filter(str.strip, super().clean(value).splitlines()):
            name, _, each = (" ".join(part.split()) for part in line.partition("="))
            if not name or not each or name in pairs:
                raise ValidationError(f"Write each name once, as name = value: {line!r}.")
            pairs[name] = each
        return pairs

    def has_changed(self, initial: Any, data: Any) -> bool:
        return str(self.prepare_value(initial or {})).split() != (data or "").split()


class VersionForm(forms.ModelForm):
    class Media:
        js = ["catalogue/method.js", "catalogue/formula.js"]

    class Meta:
        field_classes = dict.fromkeys(("inputs", "settings", "constants"), PairsField)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if self.instance.pk is None and (start := self.fields.get("valid_from")):
            start.required, start.initial = False, None
            start.help_text = (
                "Leave it blank for its next due day. History can be loaded for days before it."
            )
            self.initial.pop("valid_from", None)
        if "method" in self.fields:
            self._offer_choices()
        for name in {"formula", "normalise"} & self.fields.keys():
            self.fields[name].widget.attrs |= {
                "data-preview": reverse("desk:formula"),
                "data-version": self.instance.pk or "",
                "spellcheck": "false",
                "rows": 2,
            }

    def _offer_choices(self) -> None:
        known = catalogue()
        clocks = [(code, f"{code}: {each.description}") for code, each in known.clocks.items()]
        self.fields["clock"] = forms.ChoiceField(choices=clocks, widget=UnfoldAdminSelectWidget)
        if self.instance.pk is None:
            local = [code for code, each in known.clocks.items() if each.zone == known.zone]
            if self.instance.clock not in local:
                self.instance.clock = next(iter([*local, *known.clocks]), "")
            self.fields["clock"].initial = self.initial["clock"] = self.instance.clock
            if len(known.calendars) == 1:
                self.initial["calendar"] = next(iter(known.calendars))
        self.fields["method"].widget.attrs |= {
            "data-unused": json.dumps({name: sorted(unused_by(name)) for name in METHOD_NAMES}),
            "data-kinds": json.dumps(
                {kind: graph.methods_for(kind) for kind in Series.Kind.values}
            ),
        }

    def clean(self) -> dict[str, Any]:
        """What was typed for another method is out of sight, so it must not be kept."""
        values = self.cleaned_data
        if "method" in values and (self.instance.pk is None or "method" in self.changed_data):
            for name in unused_by(values["method"]) & values.keys() - {"clock"}:
                values[name] = Version._meta.get_field(name).get_default()  # type: ignore[union-attr]
                setattr(self.instance, name, values[name])
        return values

    def clean_valid_from(self) -> Any:
        # A stand-in, until the rest of the version is known to be sound.
        return self.cleaned_data["valid_from"] or FIRST_DAY

    def clean_bases(self) -> list[str]:
        return [basis.lower() for basis in self.cleaned_data["bases"]]

    def _get_validation_exclusions(self) -> set[str]:
        # Django cannot check the overlap constraint from a form, so `_post_clean` does.
        return {*super()._get_validation_exclusions(), "series"}  # type: ignore[misc]

    def _post_clean(self) -> None:
        super()._post_clean()  # type: ignore[misc]
        version: Version = self.instance
        series = self.cleaned_data.get("series") or getattr(version, "series", None)
        if self.errors or not isinstance(series, Series) or not series.code:
            return
        try:
            is_open = version.pk is None and not self.data.get(self.add_prefix("valid_from"))
            if is_open:
                version.valid_from = beginnings.earliest_start(version)
            graph.check(version, series, catalogue())
            if is_open:
                version.valid_from = beginnings.default_start(version, series, timezone.now())
                if version.valid_to and version.valid_to < version.valid_from:
                    raise Refusal(f"It would start on {version.valid_from}, after its last day.")
            beginnings.require_same_origin(version, series)
        except Refusal as refusal:
            # On a field, since the theme shows no other error inside a stacked inline.
            written = "formula" if version.method == "formula" else "normalise"
            self.add_error(written if isinstance(refusal, Mistake) else "method", str(refusal))
        if not (version.adopted and series.pk):
            return
        if not version.pk and series.versions.filter(traces__isnull=False).exists():
            self.add_error(
                None, f"{series} has been priced, so a new version needs a consultation."
            )
        for other in series.versions.filter(adopted=True).exclude(pk=version.pk):
            if other.covers(version.valid_from) or version.covers(other.valid_from):
                self.add_error("valid_from", f"These days overlap the version {other}.")
