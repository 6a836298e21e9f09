"""A choice among every series."""

from typing import Any

from django import forms
from django.forms.utils import flatatt
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString


class LongSelect(forms.Select):
    """Django renders two templates for each option, which for a thousand is most of a page's time."""

    def render(self, name: str, value: Any, attrs: Any = None, renderer: Any = None) -> SafeString:
        chosen = self.format_value(value) or [""]

        def listed(choices: Any) -> SafeString:
            return format_html_join("\n", "{}", ([entry(*each)] for each in choices))

        def entry(key: str, label: Any) -> SafeString:
            if isinstance(label, list | tuple):
                return format_html('<optgroup label="{}">{}</optgroup>', key, listed(label))
            mark = " selected" * (key in chosen)
            return format_html('<option value="{}"{}>{}</option>', key, mark, label)

        named = flatatt(self.build_attrs(self.attrs, attrs))
        return format_html('<select name="{}"{}>{}</select>', name, named, listed(self.choices))
