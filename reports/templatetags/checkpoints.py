from django import template

from assessments.proofs import proving

register = template.Library()


@register.filter
def checkpoint(release: int) -> str:
    """The signed note that a report's prices are under; empty until there is one."""
    found = proving.covering(release) if release else None
    return found.note if found else ""
