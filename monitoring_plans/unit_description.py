"""A generating unit's keys that describe it, for the report's forms."""

from monitoring_plans.fields import Model


class UnitDescription(Model):
    pass
