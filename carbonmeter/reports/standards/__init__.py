"""A package for each standard: its report form, and what it asks of a monitoring plan."""

from accounting.standards import Standard
from carbonmeter.reports.entity import LABELS
from carbonmeter.reports.form_parts.form import Form
from carbonmeter.reports.form_parts.general import general_form
from carbonmeter.reports.standards import (
    coal_production,
    ets_power,
    industrial_park,
    other_industry,
    soil_remediation,
)

_FORMS = {
    package.FORM.standard.name: package.FORM
    for package in (other_industry, coal_production, industrial_park, soil_remediation, ets_power)
}
ENTITY_LABELS = LABELS | {
    key: declared.label
    for form in _FORMS.values()
    for key, declared in form.own_entity_keys.items()
}
"""Of the keys of a plan's `entity`, under any standard."""


def form_of(standard: Standard) -> Form:
    """A standard that has no package here gets the general form."""
    return _FORMS.get(standard.name) or general_form(standard)
