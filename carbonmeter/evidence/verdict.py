"""What `verify` says of a pack."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from monitoring_plans.errors import explained
from monitoring_plans.messages import Message, msg, placed

DocumentKind = Literal["report", "workbook", "plan", "disclosure"]


class UnderCurrentRules(BaseModel):
    """What the pack's readings give under this program's rules and tables."""

    rules_revision: int
    total_tco2e: float
    complete: bool
    doubted: bool = False
    """Whether a doubt makes it incomplete."""


class CheckedDocument(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    name: str
    kind: DocumentKind
    """A monitoring plan names its pack, and shows no totals."""
    passed: bool = False
    figures: int = 0
    """How many of its figures were compared."""


class MemberVerdict(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    site: str
    group: str
    """The one that holds it directly."""
    revision: int | None
    """Of its closing; null if its year was open."""
    passed: bool
    digest: str
    signer: str | None
    total_tco2e: float | None
    """Of its whole year, before transfers."""
    complete: bool | None


class Verdict(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    passed: bool = False
    digest: str
    """The pack's own, to compare with the one in the report."""
    signed: bool = False
    """Whether it has a signature that holds."""
    signer: str | None = None
    """The fingerprint of that signature's key."""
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
    members: list[MemberVerdict] = []
    """For a group: each pack in its pack, followed by those in that one."""
    documents: list[CheckedDocument] = []
    faults: list[Message] = []
    notes: list[Message] = []
    """Differences of wording, and those that another release may explain. They fail no pack."""

    def fault(self, file: str, cause: Message) -> None:
        self.faults.append(placed(file, cause))

    def note(self, file: str, cause: Message) -> None:
        self.notes.append(placed(file, cause))

    def assurances(self, digest: str, key: str) -> list[Message]:
        """What a pass does and does not show, given the digest and the key that were demanded."""
        said = []
        for document in self.documents:
            shown = msg(
                "belongs to the pack, and shows its figures ({count:,} compared)",
                count=document.figures,
            )
            own = shown if document.figures else msg("belongs to the pack")
            said.append(explained(placed(document.name, own)))
        if key:
            said.append(msg("The key is the one given, so whoever holds it issued this pack."))
        elif self.signed:
            said.append(
                msg(
                    "Anyone can make a key. Compare this one with the fingerprint "
                    "that the plant gave you."
                )
            )
        said.append(
            msg("The digest is the one given, so the pack is as it was when that was taken.")
            if digest
            else msg(
                "Only if the digest is the one in the signed report is this that report's pack."
            )
        )
        limit = msg(
            "It cannot show that the meters and ledgers are true, or that no source is left out."
        )
        return [*said, limit]
