"""What `verify` says of a pack."""

from pydantic import BaseModel, ConfigDict

from monitoring_plans.messages import Message, placed


class UnderCurrentRules(BaseModel):
    """What the pack's readings give under this program's rules and tables."""

    rules_revision: int
    total_tco2e: float
    complete: bool
    doubted: bool = False
    """Whether a doubt makes it incomplete."""


class Verdict(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    passed: bool = False
    digest: str
    """The pack's own, to compare with the one in the report."""
    site: str | None = None
    year: int | None = None
    program: str | None = None
    """The version that wrote the pack."""
    rules_revision: int | None = None
    """Of the accounting rules under which it was written, and is recomputed."""
    files: int
    readings: int = 0
    originals_read: int = 0
    """How many imported files were read again, and held against the readings."""
    total_tco2e: float | None = None
    """As recomputed; null if that could not be done."""
    complete: bool | None = None
    doubted: bool = False
    """Whether a doubt makes it incomplete."""
    under_current_rules: UnderCurrentRules | None = None
    """Null where the pack has this program's rules and tables."""
    faults: list[Message] = []
    notes: list[Message] = []
    """Differences of wording, and those that another release may explain. They fail no pack."""

    def fault(self, file: str, cause: Message) -> None:
        self.faults.append(placed(file, cause))

    def note(self, file: str, cause: Message) -> None:
        self.notes.append(placed(file, cause))
