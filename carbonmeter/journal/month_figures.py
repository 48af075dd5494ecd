"""A month's figures as a submission or an approval records them. Their JSON is a stored format."""

from pydantic import AwareDatetime, BaseModel, ConfigDict


class _Stored(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False, use_attribute_docstrings=True)


class SourceFigure(_Stored):
    name: str
    tco2e: float | None
    """Signed as it enters the total; null where nothing is known."""
    complete: bool = True
    activity: float | None = None
    unit: str = ""
    without_later_samples: float | None = None
    """Its tCO2e by the samples up to the month's end alone. Null for a source that has none."""


class OutputFigure(_Stored):
    name: str
    value: float | None
    unit: str


class MonthFigures(_Stored):
    as_of: AwareDatetime
    total_tco2e: float
    complete: bool
    provisional: bool
    sources: dict[str, SourceFigure]
    outputs: dict[str, OutputFigure]
    """Of the plan's products, and what its generating units file: power, heat and hours."""


class MonthRemark(_Stored):
    """A line of a month's checklist."""

    code: str
    """ledger, incomplete, provisional, doubt, or the code of findings."""
    state: str
    """done, due, blocking or note. Something that is blocking is submitted only with a comment."""
    message: str
    message_zh: str
    point: str | None = None
