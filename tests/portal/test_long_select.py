import pytest
from django import forms
from pytest_django.asserts import assertHTMLEqual

from portal.histories.widgets import LongSelect

CHOICES = [("", "Nothing"), ('Steam & "coal"', [("a", "<b>A</b>"), ('b"', "B")]), ("c", "C")]


@pytest.mark.parametrize("value", [None, "", 'b"', "c", "unknown"])
def test_it_is_the_list_that_django_would_draw(value):
    ours, theirs = (
        kind(choices=CHOICES).render("compare", value, {"id": "x", "aria-invalid": "true"})
        for kind in (LongSelect, forms.Select)
    )
    assertHTMLEqual(ours, theirs)
    assert "<b>" not in ours
