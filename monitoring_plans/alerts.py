"""What a plan says about alerts. Every kind is on by default, and shows on the pages."""

from typing import Annotated, Literal, get_args

from pydantic import AfterValidator, Field

from monitoring_plans.errors import Invalid
from monitoring_plans.fields import (
    SCALAR_SCHEMA,
    DurationField,
    Id,
    Model,
    QuantityField,
    Secret,
    parsed_by,
)
from monitoring_plans.times import DAY, HOUR, MINUTE, Duration
from monitoring_plans.units import Quantity, unit

AlertKind = Literal[
    "unlit-flare",
    "spool-filling",
    "silent-meter",
    "unusual-rate",
    "budget-at-risk",
    "sample-due",
    "calibration-due",
]
ALERT_KINDS: tuple[AlertKind, ...] = get_args(AlertKind)
"""The most urgent first."""


def _destination(text: str) -> Secret:
    try:
        return Secret.parse(text)
    except Invalid:
        raise Invalid(
            "an address for alerts holds a password, and may not stand in the plan",
            'Write "${CARBONMETER_SECRET_NAME}", and set that variable to the URL for the server.',
        ) from None


def _within(unit_text: str, lowest: float, highest: float) -> AfterValidator:
    def check(quantity: Quantity) -> Quantity:
        if not (quantity.unit.fits(unit_text) and lowest <= quantity.to(unit_text) <= highest):
            cure = f"Give {lowest:g} to {highest:g} {unit_text}."
            raise Invalid(f"{quantity} is not usable here", cure)
        return quantity

    return AfterValidator(check)


Destinations = Annotated[
    list[Annotated[Secret, parsed_by(_destination), SCALAR_SCHEMA]], Field(max_length=20)
]


class AlertRule(Model):
    enabled: bool = True
    after: DurationField = Duration(5 * MINUTE)
    """How long its cause must last before it fires."""
    skip: list[Id] = Field(default_factory=list)
    """The devices, points, sources or collectors that it leaves alone."""
    send_to: Destinations | None = None
    """In place of the site's own destinations."""


class UnlitFlare(AlertRule):
    after: DurationField = Duration(2 * MINUTE)
    above: Annotated[QuantityField, _within("Nm3/h", 0, 100_000)] = Field(
        default_factory=lambda: Quantity(1, unit("Nm3/h"))
    )
    """A smaller flow is taken for the meter's noise."""


class SpoolFilling(AlertRule):
    above: Annotated[QuantityField, _within("%", 0, 99)] = Field(
        default_factory=lambda: Quantity(50, unit("%"))
    )
    """Of the spool's limit."""


class UnusualRate(AlertRule):
    after: DurationField = Duration(30 * MINUTE)
    factor: Annotated[float, Field(ge=1, le=100)] = 1.5
    """How many times above or below its usual range a source's rate must be."""


class BudgetAtRisk(AlertRule):
    after: DurationField = Duration(6 * HOUR)
    above: Annotated[QuantityField, _within("%", 10, 1000)] = Field(
        default_factory=lambda: Quantity(100, unit("%"))
    )
    """The year-end forecast, as a share of the budget."""


class SampleDue(AlertRule):
    notice: DurationField = Duration()
    """How long before the date it is told."""


class CalibrationDue(AlertRule):
    notice: DurationField = Duration(30 * DAY)
    """How long before the date it is told."""


class Alerts(Model):
    send_to: Destinations = Field(default_factory=list)
    """Variables that each hold one Apprise URL."""
    language: Literal["both", "zh", "en"] = "both"
    """Of the messages that are sent."""
    clear_after: DurationField = Duration(MINUTE)
    """How long a cause must be gone before its alert clears."""
    unlit_flare: UnlitFlare = Field(default_factory=UnlitFlare)
    spool_filling: SpoolFilling = Field(default_factory=SpoolFilling)
    silent_meter: AlertRule = Field(default_factory=AlertRule)
    unusual_rate: UnusualRate = Field(default_factory=UnusualRate)
    budget_at_risk: BudgetAtRisk = Field(default_factory=BudgetAtRisk)
    sample_due: SampleDue = Field(default_factory=SampleDue)
    calibration_due: CalibrationDue = Field(default_factory=CalibrationDue)

    def rule(self, kind: AlertKind) -> AlertRule:
        rule: AlertRule = getattr(self, kind.replace("-", "_"))
        return rule

    def destinations(self, *kinds: AlertKind) -> list[str]:
        """The variables to which any of these kinds is sent."""
        lists = (self.rule(kind).send_to for kind in kinds)
        secrets = (secret for own in lists for secret in (self.send_to if own is None else own))
        return list(dict.fromkeys(secret.variable for secret in secrets))
