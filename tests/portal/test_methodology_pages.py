from copy import copy
from datetime import date
from decimal import Decimal

import pytest
from django.db import models
from django.test import Client

from assessments.catalogue.markets import catalogue
from assessments.catalogue.method_fields import unused_by
from assessments.catalogue.models import Version
from assessments.core import derived
from assessments.governance.methodology import describe
from freight.models import Constant
from portal.methodology import sentences
from portal.methodology.statement import stated

pytestmark = pytest.mark.django_db
DAY = date(2024, 3, 15)


def page(code):
    return Client().get(f"/methodology/{code}/").text


def one_of_each_shape():
    versions = (version for market in catalogue().markets for version in market.versions)
    return {(v.method, *describe(v)): v for v in versions}.values()


def test_every_setting_input_and_constant_has_its_sentence():
    for name, method in derived.METHODS.items():
        assert set(sentences.SETTINGS.get(name, ())) == set(method.settings.__struct_fields__), name
        assert {role.rstrip("*?") for role in method.takes} - {""} <= sentences.ROLES.keys(), name
    assert set(Constant.Name.values) == sentences.CONSTANTS.keys()
    for version in one_of_each_shape():
        assert {name for name in describe(version) if ": " not in name} <= sentences.TERMS.keys()
        for heading, text in stated(version, catalogue(), DAY).items():
            assert text[0].isupper() or heading == "Specification", text
            assert text.endswith(".")
            assert "None" not in text


def test_a_change_to_any_figure_or_switch_that_a_method_uses_changes_its_page():
    silent = set()
    for version in {each.method: each for each in one_of_each_shape()}.values():
        version = copy(version)
        # Some settings mean nothing without these.
        version.heat_value, version.min_size = Decimal(6000), Decimal(1000)
        before = stated(version, catalogue(), DAY)
        for field in Version._meta.fields:
            value = getattr(version, field.attname)
            if field.is_relation or field.primary_key or not field.editable:
                continue
            if field.name in unused_by(version.method) or not isinstance(value, int | Decimal):
                continue
            changed = copy(version)
            is_switch = isinstance(field, models.BooleanField)
            setattr(changed, field.name, not value if is_switch else value + 1)
            if stated(changed, catalogue(), DAY) == before:
                silent.add((version.method, field.name))
    assert silent == set()


def test_a_curve_says_how_many_prices_a_fit_needs():
    text = page("curve-baltic")
    assert "A correlation needs at least 26 dates" in text
    assert "fit least" not in text


def test_a_spread_gives_the_efficiency_and_heat_content_now_in_force():
    assert "turns 38% of the coal" in page("spread-germany-coal-month")
    assert "holds 6.978 MWh" in page("spread-germany-coal-month")
    assert "turns 50% of the gas" in page("spread-germany-gas-month")
    assert "A therm is 0.0293071 MWh" in page("spread-uk-gas-month")
    Constant.objects.create(name="coal-efficiency", value=41, valid_from=date(2025, 1, 1))
    assert "turns 41% of the coal" in page("spread-germany-coal-month")
