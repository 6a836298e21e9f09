"""Figures as every page and report shows them."""

from datetime import date, datetime, tzinfo
from decimal import Decimal

from django import template
from django.utils import timezone

from assessments.catalogue import wording
from assessments.core import money, periods

register = template.Library()


@register.filter
def price(value: Decimal | None) -> str:
    return "–" if value is None or value == "" else f"{value:,f}".replace("-", "−")


@register.filter
def change(value: Decimal | None) -> str:
    if value is None or value == "":
        return ""
    return price(abs(value)) if not value else f"{value:+,f}".replace("-", "−")


@register.filter
def direction(value: Decimal | None) -> str:
    return "flat" if not value else "up" if value > 0 else "down"


@register.filter
def quantity(value: Decimal | str | None) -> str:
    return "" if value is None or value == "" else money.grouped(Decimal(value))


@register.filter
def working(value: Decimal | None) -> str:
    return "" if value is None else money.working(value)


@register.filter
def period(label: str) -> str:
    return periods.spoken(label)


@register.filter
def day(value: date) -> str:
    """With its year only if that is not this one."""
    return f"{value:%-d %b}" if value.year == timezone.now().year else f"{value:%-d %b %Y}"


@register.filter
def local(moment: datetime, zone: tzinfo) -> str:
    return f"{moment.astimezone(zone):%-d %b %H:%M %Z}"


@register.filter
def countdown(close: datetime) -> str:
    minutes = int((close - timezone.now()).total_seconds() // 60)
    if minutes < 0:
        return "closed"
    if minutes >= 48 * 60:
        return f"in {minutes // 1440} days"
    return f"in {minutes // 60} h {minutes % 60:02} min" if minutes >= 60 else f"in {minutes} min"


@register.filter
def by_name(text: str) -> str:
    return wording.by_name(text)


@register.filter
def percentage(move: Decimal) -> str:
    return f"{change(money.rounded(move, 1))}%"
