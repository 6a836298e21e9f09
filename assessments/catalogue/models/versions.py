from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib.postgres.constraints import ExclusionConstraint
from django.contrib.postgres.fields import ArrayField, BigIntegerRangeField, DateRangeField
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Func, Q, Value

from assessments.access.storage import Number, with_history
from assessments.catalogue.formulas import constants_of
from assessments.catalogue.models.calendars import Calendar
from assessments.catalogue.models.clocks import Clock
from assessments.catalogue.models.series import Series
from assessments.catalogue.models.stamp import restamps
from assessments.core.arithmetic import EDITION
from assessments.core.calendars import WEEKDAYS, first_working_day
from assessments.core.clocks import CLOCKS
from assessments.core.methods import METHOD_NAMES
from assessments.core.quality import HEAT_BASES, LIMITED
from assessments.core.rolls import STRIPS
from assessments.core.rules import Limit, Recipe, Ref, Rules
from assessments.core.schedule import DUE_DAYS, FREQUENCIES
from assessments.core.units import HEAT_UNITS
from assessments.core.windows import WINDOWS

FIRST_DAY = date(2012, 1, 1)
# In the log, of a proposed version.
EDITED = "edited the settings"


def _described(options: dict[str, str]) -> list[tuple[str, str]]:
    return [(code, f"{code}: {meaning}") for code, meaning in options.items()]


def methods() -> list[tuple[str, str]]:
    return _described(METHOD_NAMES)


def clocks() -> list[tuple[str, str]]:
    """The standard ones. An agency's own are rows of Clock."""
    return _described({code: clock.description for code, clock in CLOCKS.items()})


def due_days() -> list[tuple[str, str]]:
    return list(DUE_DAYS.items())


def windows() -> list[tuple[str, str]]:
    return _described(WINDOWS)


def strips() -> list[tuple[str, str]]:
    return _described(STRIPS)


def frequencies() -> list[tuple[str, str]]:
    return _described(FREQUENCIES)


def _optional(label: str, help_text: str = "") -> Number:
    return Number(
        label, null=True, blank=True, help_text=help_text, validators=[MinValueValidator(0)]
    )


def _percentage(label: str, default: int, help_text: str = "") -> Number:
    bounds: list[Any] = [MinValueValidator(0), MaxValueValidator(100)]
    return Number(label, default=Decimal(default), help_text=help_text, validators=bounds)


def _band(label: str, default: int, help_text: str) -> Number:
    return Number(
        label,
        default=Decimal(default),
        null=True,
        blank=True,
        help_text=f"{help_text} Blank turns it off.",
        validators=[MinValueValidator(0)],
    )


@with_history("Version")
class Version(models.Model):
    """A series' methodology between two dates. Once it has priced a day, only its end can move."""

    series = models.ForeignKey(Series, models.PROTECT, related_name="versions")
    valid_from = models.DateField(default=FIRST_DAY)
    valid_to = models.DateField(null=True, blank=True, help_text="Its last day, if it has one.")
    adopted = models.BooleanField(default=True, editable=False)

    method = models.CharField(max_length=30, choices=methods, default="blend")
    frequency = models.CharField(max_length=12, choices=frequencies, default="daily")
    calendar = models.ForeignKey(Calendar, models.PROTECT, related_name="+")
    due = models.CharField(
        max_length=5,
        choices=due_days,
        blank=True,
        help_text="Blank is Friday if weekly, and the last business day of a month or quarter.",
    )
    clock = models.CharField(max_length=50, default="london-close")
    close_time = models.TimeField(
        null=True, blank=True, help_text="Only if it differs from the clock's."
    )
    window = models.CharField("delivery window", max_length=20, choices=windows, blank=True)
    window_days = models.PositiveSmallIntegerField(null=True, blank=True)
    strip = models.CharField(
        max_length=20,
        choices=strips,
        blank=True,
        help_text="Instead of a window: one price a contract.",
    )

    specification = models.TextField(blank=True, help_text="Place, lot and typical values.")
    bases = ArrayField(
        models.CharField(max_length=10),
        verbose_name="delivery bases",
        default=list,
        blank=True,
        help_text="Those that count, such as cif,des. Blank takes any.",
    )
    accepts_fps = models.BooleanField("takes flexible-tolerance deals", default=False)
    min_size = _optional("least size")
    max_size = _optional("greatest size")
    size_applies_to_quotes = models.BooleanField(default=False)
    heat_value = _optional("standard heat value")
    heat_unit = models.CharField(
        max_length=8, choices=[(u, u) for u in HEAT_UNITS], default="kcal/kg"
    )
    heat_basis = models.CharField(max_length=3, choices=[(b, b) for b in HEAT_BASES], default="NAR")
    so2 = _optional("lb SO2/mmBtu", "For emissions costs.")
    gar_to_nar_kcal = Number("GAR less NAR without an analysis, kcal/kg", default=Decimal(260))

    cv_min = _optional("heat value, min")
    cv_max = _optional("heat value, max")
    sulphur_max = _optional("sulphur %, max")
    ash_max = _optional("ash %, max")
    moisture_max = _optional("moisture %, max")
    volatiles_min = _optional("volatiles %, min")
    volatiles_max = _optional("volatiles %, max")
    hgi_min = _optional("Hardgrove, min")
    csr_min = _optional("CSR, min")
    csr_max = _optional("CSR, max")
    swelling_min = _optional("swelling index, min")
    swelling_max = _optional("swelling index, max")
    reflectance_min = _optional("reflectance %, min")
    reflectance_max = _optional("reflectance %, max")

    deal_weight = _percentage("deal weight %", 50, "At 100 the price is the plain traded average.")
    quote_weight = _percentage("quote weight %", 50, "Used when there are no deals.")
    survey_by_type = models.BooleanField("survey weighs company types equally", default=True)
    survey_required = models.BooleanField("deals or quotes alone set no price", default=True)
    consensus_band = _percentage("consensus band %", 5, "For a broker index, the outlier band.")
    consensus_quorum = models.PositiveSmallIntegerField("answers needed for a consensus", default=4)
    unchanged_days = models.PositiveSmallIntegerField(
        "most days a week carried unchanged", null=True, blank=True
    )

    mismatch_minutes = models.PositiveSmallIntegerField("mismatch within, minutes", default=60)
    outlier_band = _band("outlier band %", 3, "A deal this far from the others is flagged.")
    large_multiple = Number("large deal, times the median", default=Decimal(3))
    concentration_limit = _optional("concentration review above %", "Blank for no review.")
    far_band = _band("far band %", 15, "An input this far from other groups' is flagged.")
    pull_band = _band("pull band %", 3, "If one group moves the price by more, it is reviewed.")
    move_band = _band("move band %", 10, "A price this far from the last is reviewed.")
    doubt_band = _band(
        "doubt band %", 25, "An outside value this far from the last is confirmed. 400 is fivefold."
    )
    carry_late = models.BooleanField(
        "carry a late outside value",
        default=False,
        help_text="Its last value stands in, and the price says so, with no editor's step.",
    )

    inputs = models.JSONField(
        "input series", default=dict, blank=True, help_text="One a line: role = code [position]."
    )
    settings = models.JSONField(
        "method settings", default=dict, blank=True, help_text="One a line: name = value."
    )
    formula = models.TextField(
        blank=True,
        default="",
        help_text="Of the inputs and constants by name, such as (a + b) / 2 or mean(a, month(-1)).",
    )
    normalise = models.TextField(
        blank=True,
        default="",
        help_text="The price at which a deal enters, such as price + 4 * (sulphur - 0.8).",
    )
    constants = models.JSONField(
        default=dict,
        blank=True,
        help_text="One a line: name = number. A deal's blank quality takes the one of its name.",
    )

    known_clock: Clock | None = None

    class Meta:
        verbose_name = "methodology version"
        ordering = ["series_id", "valid_from"]
        triggers = [restamps()]
        constraints = [
            models.CheckConstraint(
                name="version_ends_after_it_starts",
                condition=Q(valid_to__isnull=True) | Q(valid_to__gte=models.F("valid_from")),
                violation_error_message="A version cannot end before it starts.",
            ),
            # A one-value range stands in for equality, which would need btree_gist.
            ExclusionConstraint(
                name="versions_do_not_overlap",
                expressions=[
                    (
                        Func(
                            "series",
                            "series",
                            Value("[]"),
                            function="int8range",
                            output_field=BigIntegerRangeField(),
                        ),
                        "&&",
                    ),
                    (
                        Func(
                            "valid_from",
                            "valid_to",
                            Value("[]"),
                            function="daterange",
                            output_field=DateRangeField(),
                        ),
                        "&&",
                    ),
                ],
                condition=Q(adopted=True),
                violation_error_message="Another version of this series covers some of these days.",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.series.code} from {self.valid_from}" + (
            "" if self.adopted else " (proposed)"
        )

    def covers(self, day: date) -> bool:
        return self.valid_from <= day <= (self.valid_to or date.max)

    def limits(self) -> tuple[Limit, ...]:
        every = (
            Limit(name, getattr(self, f"{name}_min", None), getattr(self, f"{name}_max", None))
            for name in LIMITED
        )
        return tuple(limit for limit in every if (limit.minimum, limit.maximum) != (None, None))

    def own_clock(self) -> Clock:
        """The catalogue sets `known_clock`, which saves the query."""
        if self.known_clock is None or self.known_clock.code != self.clock:
            self.known_clock = Clock.objects.get(code=self.clock)
        return self.known_clock

    @property
    def week_starts(self) -> int:
        """A weekly average that names its due day has a week that ends on it."""
        if self.method == "average" and self.due in WEEKDAYS:
            return (WEEKDAYS.index(self.due) + 1) % 7
        return first_working_day(self.calendar.weekend_days)

    def rules(self) -> Rules:
        special = {
            "zone": self.own_clock().zone,
            "places": self.series.places,
            "limits": self.limits(),
            "bases": tuple(self.bases),
            "constants": constants_of(self.constants),
            "edition": EDITION,
        }
        plain = {
            name: getattr(self, name) for name in Rules.__struct_fields__ if name not in special
        }
        return Rules(**special, **plain)  # type: ignore[arg-type]

    def recipe(self) -> Recipe:
        inputs = {role: Ref(*text.split()[:2]) for role, text in sorted(self.inputs.items())}
        return Recipe(self.series.code, self.frequency, self.rules(), inputs, self.settings)
