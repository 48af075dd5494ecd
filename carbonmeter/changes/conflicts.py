"""What becomes of each new row, once the user's choices are applied to its conflicts."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, ConfigDict

from carbonmeter.changes.displacing import overrides_under
from carbonmeter.changes.matching import Match, Places, StoredPoint, match
from carbonmeter.changes.matching_lists import match_list
from carbonmeter.journal.entries import Value
from carbonmeter.journal.layers import Layers
from monitoring_plans.readings import NO_END, Mask, Quality, Readings
from monitoring_plans.times import to_datetime

RowChoice = Literal["replace", "keep", "add"]
OnConflict = Literal["refuse", "replace", "keep", "add"]
"""`add` makes every row new. It keeps both for samples and deliveries, and brings back a row that
was imported before and mended since."""


class ValueConflict(BaseModel):
    model_config = ConfigDict(use_attribute_docstrings=True)

    id: str
    """Its key in `choices`. A row that overlaps several stored values is listed with each."""
    point: str
    stored: Value | None
    """Null where nothing counts for its time, because the row was excluded or replaced."""
    new: Value | None
    """Null where a new copy of a list no longer has the stored row."""
    choices: list[RowChoice]
    choice: RowChoice | None
    """Null while it is not settled."""
    unseen_entry: int | None = None
    """The entry that changed it since `seen`, if one did. Only its own choice settles it then."""


@dataclass(frozen=True)
class Answers:
    """What the user has said of conflicts: for all of them, and for single ones by their id."""

    on_conflict: OnConflict = "refuse"
    choices: Mapping[str, RowChoice] = field(default_factory=dict)
    seen: int | None = None
    assume: bool = False
    """For a preview: what is left open is taken as replaced."""


class Settlement:
    """One point's new rows. Masks, not objects, since a logger's file has millions."""

    def __init__(self, new: Readings, stored: StoredPoint, typed: bool, answers: Answers) -> None:
        self.stored, self._answers, self._typed = stored, answers, typed
        found = (match_list if stored.point.repeats_times else match)(new, stored, typed)
        self._match, self._written = found, new
        self._overrides = overrides_under(stored.journal, stored.name, new)
        overridden = self._overrides.hours
        self.agreeing = found.agreeing & ~(overridden & typed)
        self.passed_over = found.known & ~self.agreeing
        """Imported before, and mended since."""
        self.conflicting = self._marked(found.clashes[0][~stored.excluded[found.clashes[1]]])
        if stored.point.holds_deliveries:
            self.conflicting |= overridden & ~self.agreeing
        self.conflicting &= ~self.passed_over
        self._partner = self._partners(found)
        self.unseen = self._entry_of(self._partner) > (
            np.inf if answers.seen is None else answers.seen
        )
        self.unseen &= self.conflicting | (self.agreeing & self._adds_all)
        self.conflicting |= self.unseen
        self.agreeing &= ~self.unseen
        self.answered = {*map(self._dropped_id, found.dropped.tolist())} & answers.choices.keys()
        """The ids among the choices that are of this point."""
        self.choice = self._choices()
        self._dropping = [self._choice_for_dropped(place) for place in found.dropped.tolist()]

    @property
    def open(self) -> int:
        """How many conflicts wait for an answer."""
        return int((self.conflicting & (self.choice == "")).sum()) + self._dropping.count(None)

    @property
    def count_conflicting(self) -> int:
        return int(self.conflicting.sum()) + len(self._dropping)

    @property
    def taken(self) -> Mask:
        """The rows that count from now on, and did not before."""
        asked = self.conflicting | self.passed_over | self.agreeing
        assumed = self.conflicting & (self.choice == "") & ~self.unseen & self._answers.assume
        return np.asarray(~asked | assumed | np.isin(self.choice, ["replace", "add"]))

    @property
    def needs_reason(self) -> bool:
        return bool((self.choice == "replace").any()) or "replace" in self._dropping

    @property
    def worth_an_entry(self) -> bool:
        """A file that agrees with a typed value is news: it stands if that one is withdrawn."""
        confirms = self.agreeing & ~self._match.known & (not self._typed)
        remembered = (self.conflicting & (not self._typed)).any() or len(self._dropping) > 0
        return bool(self.taken.any() or confirms.any() or remembered)

    @property
    def readings(self) -> Readings:
        """Each row under the time at which it is stored."""
        found, further = self._match.readings, self._match.further_times
        if further is None:
            return found
        return replace(found, time=np.where(self.choice == "add", further, found.time))

    @property
    def replacing(self) -> tuple[Places, Places]:
        """The rows that take the place of stored ones, and those."""
        ours, theirs = self._match.clashes
        replaces = (self.taken & (self.choice != "add"))[ours]
        return ours[replaces], theirs[replaces]

    @property
    def ousted(self) -> Readings:
        """The stored readings that stop counting, with no new one at their very time."""
        assumed = "replace" if self._answers.assume else None
        dropped = [(choice or assumed) == "replace" for choice in self._dropping]
        places = np.union1d(self.replacing[1], self._match.dropped[np.array(dropped, bool)])
        gone = self.stored.readings[places.astype(np.intp)]
        return gone[~np.isin(gone.time, self.readings.time[self.taken])] if len(gone) else gone

    def layers(self, number: int) -> Layers:
        """What entry `number` stores. Rows that are passed over are kept, to know them again."""
        readings, stands = self.readings, self.taken | self.agreeing
        if not stands.all():
            hidden = stands | np.isin(readings.time, self.stored.occupied)
            quality = np.where(hidden, readings.quality, Quality.SUPERSEDED).astype(np.int16)
            readings = replace(readings, quality=quality)
        own = Layers.of(readings, np.where(stands, number, -number).astype(np.int32))
        if not len(ousted := self.ousted):
            return own
        markers = Readings.of(ousted.time, 0.0, Quality.SUPERSEDED, ousted.end)
        return Layers.join([Layers.of(markers, number), own])

    def conflicts(self, most: int) -> list[ValueConflict]:
        ours, theirs = self._match.clashes
        found: list[ValueConflict] = []
        for row in np.flatnonzero(self.conflicting)[:most].tolist():
            own = theirs[(ours == row) & ~self.stored.excluded[theirs]][:most].tolist()
            found += (self._described(row, place) for place in own or [int(self._partner[row])])
        for place, choice in zip(self._match.dropped.tolist(), self._dropping, strict=True):
            stored = value_of(self.stored, self.stored.readings, place)
            choices: list[RowChoice] = ["replace", "keep"]
            key = self._dropped_id(place)
            found.append(
                ValueConflict(
                    id=key,
                    point=stored.point,
                    stored=stored,
                    new=None,
                    choices=choices,
                    choice=choice,
                )
            )
        return found[:most]

    def rows_passed_over(self, most: int) -> list[ValueConflict]:
        rows = np.flatnonzero(self.passed_over)[:most].tolist()
        return [self._described(row, int(self._partner[row])) for row in rows]

    @property
    def _adds_all(self) -> bool:
        return self._answers.on_conflict == "add" and self.stored.point.repeats_times

    def _choices(self) -> NDArray[np.str_]:
        general, asked = self._answers.on_conflict, self.conflicting | self.passed_over
        if not (asked.any() or self._adds_all):
            return np.broadcast_to(np.str_(""), len(asked))
        choice = np.full(len(asked), "", dtype="U7")
        choice[self.passed_over] = "keep"
        if self._adds_all:
            choice[~self._overrides.hours | (self.stored.point.kind == "sample")] = "add"
        elif general == "add":
            choice[self.passed_over] = "replace"
        elif general != "refuse":
            choice[self.conflicting] = general
        choice[self.unseen] = ""
        for key, own in self._answers.choices.items():
            for row in self._rows_at(key):
                if asked[row] and self._id(row) == key and own in self._possible(row):
                    choice[row] = own
                    self.answered.add(key)
        return choice

    def _choice_for_dropped(self, place: int) -> RowChoice | None:
        general = self._answers.on_conflict
        chosen = self._answers.choices.get(self._dropped_id(place), general)
        return None if chosen == "refuse" else "replace" if chosen == "replace" else "keep"

    def _possible(self, row: int) -> list[RowChoice]:
        point = self.stored.point
        beside = point.repeats_times and not (point.holds_deliveries and self._overrides.hours[row])
        return (
            ["replace", "keep", "add"]
            if beside and self._partner[row] >= 0
            else ["replace", "keep"]
        )

    def _described(self, row: int, place: int) -> ValueConflict:
        old, stored = self.stored.readings, self._overrides.value_for(row)
        changed_by = int(self._entry_of(self._partner[row : row + 1])[0])
        if place >= 0 and not self.stored.excluded[place] and stored is None:
            stored = value_of(self.stored, old, place)
        return ValueConflict.model_validate(
            {
                "id": self._id(row),
                "point": self.stored.name,
                "stored": stored,
                "new": value_of(self.stored, self._written, row),
                "choices": self._possible(row),
                "choice": str(self.choice[row]) or None,
                "unseen_entry": changed_by if self.unseen[row] else None,
            }
        )

    def _id(self, row: int) -> str:
        """It names the stored entry, so that an answer does not outlive what it was about."""
        entry = self._entry_of(self._partner[row : row + 1])[0]
        return f"{self.stored.name}:{row + 1}:{entry}"

    def _rows_at(self, key: str) -> list[int]:
        name, _, row = key.rpartition(":")[0].rpartition(":")
        is_own = name == self.stored.name and row.isascii() and row.isdigit() and len(row) < 10
        return [int(row) - 1] if is_own and 0 < int(row) <= len(self._written) else []

    def _dropped_id(self, place: int) -> str:
        return f"{self.stored.name}:stored-{place + 1}:{self.stored.changed_by[place]}"

    def _partners(self, found: Match) -> Places:
        """For each row, the newest stored reading that it repeats or clashes with; or else -1."""
        old, (ours, theirs) = self.stored.readings, found.clashes
        partner = np.full(len(found.readings), -1)
        partner[found.agreeing] = np.searchsorted(old.time, found.readings.time[found.agreeing])
        order = np.lexsort((self.stored.changed_by[theirs], ~self.stored.excluded[theirs]))
        partner[ours[order]] = theirs[order]
        return partner

    def _entry_of(self, places: Places) -> NDArray[np.int32]:
        return np.append(self.stored.changed_by, np.int32(0))[places]

    def _marked(self, rows: Places) -> Mask:
        marked = np.zeros(len(self._written), dtype=bool)
        marked[rows] = True
        return marked


def value_of(stored: StoredPoint, readings: Readings, place: int) -> Value:
    zone, end, weight = stored.journal.zone, readings.end[place], readings.weight[place]
    return Value(
        point=stored.name,
        time=to_datetime(readings.time[place], zone),
        end=None if end == NO_END else to_datetime(end, zone),
        value=readings.value[place],
        weight=None if np.isnan(weight) else weight,
    )
