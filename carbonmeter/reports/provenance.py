"""Where a year's entered figures came from, as the documents tell it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from carbonmeter.journal.entries import Entry, YearClosed
from collector.files.origins import CellPlace
from monitoring_plans.messages import Message
from monitoring_plans.points import Point
from monitoring_plans.readings import Mask, Readings


@dataclass(frozen=True, slots=True)
class Origin:
    entry: Entry
    """The import, the entry by hand or the correction that gave the figure."""
    cell: CellPlace | None = None
    """None unless it was imported, and its file still reads as it did."""


@dataclass(frozen=True)
class EnteredFigures:
    """The readings of a ledger's point that count for the year, and that people supplied."""

    point_id: str
    point: Point
    readings: Readings
    excluded: Mask
    origins: Sequence[Origin]


class Provenance:
    """This one has no journal behind it, and knows nothing."""

    seed: str = ""
    """The digest of the journal's last entry."""
    closed_before: YearClosed | None = None
    """The latest closing of the year before."""

    @cached_property
    def imports(self) -> Sequence[Entry]:
        """Those that stand, and bear on the year."""
        return ()

    @cached_property
    def departures(self) -> Sequence[Message]:
        """The columns that were matched by hand, or passed over although the plan names them."""
        return ()

    @cached_property
    def figures(self) -> Sequence[EnteredFigures]:
        return ()
