"""A site's pack: its parts against each other, and its figures from its readings."""

import csv
import json
from collections.abc import Sequence
from typing import Any

import numpy as np
from pydantic import ValidationError

from accounting import tables
from accounting.engine import make_statement
from accounting.groups import GroupSite, group_statement
from accounting.rules import CURRENT_RULES, Rules
from accounting.statement import Period, Statement
from carbonmeter import __version__
from carbonmeter.evidence import contents
from carbonmeter.evidence.archive import PackFile
from carbonmeter.evidence.basis import bearing_entries, whole_layers, within
from carbonmeter.evidence.comparison import Mismatch, mismatches
from carbonmeter.evidence.contents import CONTENTS, JOURNAL, STATEMENT, Contents
from carbonmeter.evidence.counted_members import CountedMembers
from carbonmeter.evidence.derived_files import (
    TABLES,
    plan_files,
    program_files,
    program_tables,
    table_file,
)
from carbonmeter.evidence.plain_readings import PlainHistory
from carbonmeter.evidence.recomputed import HeldPacks, Recomputed
from carbonmeter.evidence.rereading import Rereading
from carbonmeter.evidence.rows import RowDigest, read_rows
from carbonmeter.evidence.verdict import UnderCurrentRules, Verdict
from carbonmeter.journal.chain import breaks
from carbonmeter.journal.entries import ReadingsAdded, ValueCorrected
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.layers import FROM_DEVICE, NO_LAYERS, Layers
from collector.files.spill import ArraySpill
from monitoring_plans.errors import InputError, Invalid
from monitoring_plans.messages import Message, msg, placed
from monitoring_plans.readings import Mask
from monitoring_plans.times import to_instant

UNREADABLE = msg("cannot be read")
MISSING = msg("is missing")
_NO_PART = msg("is no part of this year's evidence")


class Unusable(Exception):
    """A fault after which nothing can be recomputed."""

    def __init__(self, file: str, cause: Message) -> None:
        self.message = msg(
            "{fault}, so the year could not be recomputed", fault=placed(file, cause)
        )


class Examination:
    """All that can be found without trusting the manifest."""

    def __init__(
        self,
        pack: PackFile,
        described: Contents,
        verdict: Verdict,
        held: HeldPacks,
        spill: ArraySpill,
    ) -> None:
        self._held, self._spill = held, spill
        self._pack, self._described, self._verdict = pack, described, verdict
        self._rules = Rules(described.rules_revision)
        self._period, self._as_of = Period.year(described.year), to_instant(described.as_of)
        written_by = (described.program, described.format, self._rules)
        self._is_ours = written_by == (__version__, contents.FORMAT, CURRENT_RULES)
        self._unclaimed = set(pack.names) - set(contents.OWN_FILES)
        self._unclaimed -= {
            p.file for p in (*described.members.values(), *described.current.values())
        }
        self._numbered = {"-".join([*name.split("-")[:2], ""]): name for name in pack.names}

    def run(self) -> Recomputed:
        own_tables = {
            name: packed
            for name, content in program_tables().items()
            if table_file(name) in self._pack
            and (packed := self._pack.read(table_file(name))) != content
        }
        try:
            with tables.replaced_by(own_tables):
                journal, history = self._examine()
                own, stated = self._recompute(journal, history)
        except (LookupError, TypeError, ValueError, AttributeError, csv.Error):
            # A table without a column or a number fails wherever a method asks for that.
            if not own_tables:
                raise
            raise Unusable(", ".join(map(table_file, own_tables)), UNREADABLE) from None
        recomputed = Recomputed(
            self._described, journal, history, own_tables, self._is_ours, self._held, own, stated
        )
        if own_tables or self._rules != CURRENT_RULES:
            self._add_current_figures(recomputed)
        return recomputed

    def _doubt(self, file: str, cause: Message) -> None:
        """A fault only in a pack that this very program would have written."""
        (self._verdict.fault if self._is_ours else self._verdict.note)(file, cause)

    def _examine(self) -> tuple[Journal, PlainHistory]:
        journal = self._journal()
        self._check_companions(journal)
        originals = self._check_originals(journal)
        rereading = Rereading(self._pack, journal, self._verdict)
        history = PlainHistory(journal, self._rules, self._spill)
        if self._described.points.keys() != journal.points.keys():
            self._verdict.fault(CONTENTS, msg("its points are not those of the plan"))
        for point in self._described.points:
            self._load_readings(journal, point, history, rereading)
        rereading.run(originals)
        for name in sorted(self._unclaimed):
            self._doubt(name, _NO_PART)
        return journal, history

    def _journal(self) -> Journal:
        try:
            lines = contents.parse_journal(self._pack.read(JOURNAL))
            for fault in breaks(lines):
                self._verdict.fault(JOURNAL, fault)
            journal = Journal(self._described.site).extended(lines)
            if [entry.number for entry in journal.entries] != [*range(1, len(lines) + 1)]:
                raise Invalid(msg("its entries are out of order"))
            if not journal.bound_plans:
                raise Invalid(msg("it holds no plan"))
            for number in journal.withdrawn:
                journal.entry(number)
        except ValidationError:
            raise Unusable(JOURNAL, msg("an entry cannot be read")) from None
        except Invalid as error:
            raise Unusable(JOURNAL, error.cause) from None
        except InputError as error:
            self._verdict.fault(JOURNAL, error.message)
            raise Unusable(JOURNAL, UNREADABLE) from None
        if journal.digest != self._described.journal_digest:
            self._verdict.fault(JOURNAL, msg("does not end with the entry that pack.json names"))
        if {entry.site for entry in journal.entries} | {journal.plans[-1].site} != {journal.site}:
            self._verdict.fault(JOURNAL, msg("is not of the site that pack.json names"))
        return journal

    def _claim(self, prefix: str) -> str | None:
        """A numbered file is found by its numbers, so the rest of its name may be anything."""
        name = self._numbered.get(prefix)
        self._unclaimed.discard(name or "")
        return name

    def _check_companions(self, journal: Journal) -> None:
        for prefix, rest, content in plan_files(journal):
            name = self._claim(prefix)
            if name is None or self._pack.read(name) != content:
                self._verdict.fault(
                    name or prefix + rest, msg("is not the plan that the journal holds")
                )
        for name, content in program_files(journal).items():
            self._unclaimed.discard(name)
            if name not in self._pack:
                self._doubt(name, MISSING)
            elif (packed := self._pack.read(name)) != content:
                line = _first_differing_line(packed, content)
                self._doubt(
                    name,
                    msg("differs from the program's table, from line {line}", line=line)
                    if name.startswith(TABLES)
                    else msg("differs from the program's text, from line {line}", line=line),
                )

    def _check_originals(self, journal: Journal) -> dict[int, list[str | None]]:
        """By entry, the names of its files in the pack."""
        found: dict[int, list[str | None]] = {}
        year = [self._period.bounds(journal.zone)]
        stretches = dict.fromkeys(journal.points, year)
        due = {e.number for e in bearing_entries(journal, self._described.year, stretches)}
        due.update(self._described.entries_with_files)
        for entry in (entry for entry in journal.entries if entry.number in due):
            for place, file in enumerate(entry.files, 1):
                name = self._claim(contents.original_prefix(entry, place))
                found.setdefault(entry.number, []).append(name)
                if name is None:
                    self._verdict.fault(
                        "originals",
                        msg(
                            "the file {file} of entry {entry} is missing",
                            file=file.name,
                            entry=entry.number,
                        ),
                    )
                elif self._pack.sha256(name) != file.sha256:
                    self._verdict.fault(
                        name, msg("is not the file that entry {entry} holds", entry=entry.number)
                    )
        return found

    def _load_readings(
        self, journal: Journal, point: str, history: PlainHistory, rereading: Rereading
    ) -> None:
        packed = self._described.points[point]
        name, stretches = packed.file, packed.instants
        if name not in self._pack:
            raise Unusable(name, MISSING)
        self._unclaimed.discard(name)
        start, end = self._period.bounds(journal.zone)
        if not any(first <= start and end <= last for first, last in stretches):
            self._verdict.fault(name, msg("does not cover the year"))
        digest = RowDigest(self._as_of)
        entered: dict[int, list[Layers]] = {
            number: [] for number in whole_layers(journal.entries, point, stretches)
        }
        try:
            for part in read_rows(self._pack.blocks(name)):
                digest.add(part)
                for number in np.unique(np.abs(part.layer)).tolist():
                    if number != FROM_DEVICE:
                        entered.setdefault(number, []).append(
                            _only(part, np.abs(part.layer) == number)
                        )
                history.add(point, _only(part, within(part.readings.time, stretches)))
        except Invalid as error:
            raise Unusable(name, error.cause) from None
        self._verdict.readings += digest.rows
        if (digest.rows, digest.from_devices, digest.digest) != (
            packed.rows,
            packed.from_devices,
            packed.digest,
        ):
            self._verdict.fault(name, msg("its readings are not those that pack.json describes"))
        for number, parts in sorted(entered.items()):
            rereading.keep(number, point, layers := Layers.join([NO_LAYERS, *parts]))
            if layers.digest() != _vouched(journal, number, point):
                self._verdict.fault(
                    name, msg("its readings from entry {entry} are not the journal's", entry=number)
                )

    def _recompute(
        self, journal: Journal, history: PlainHistory
    ) -> tuple[Statement, dict[str, Any]]:
        """The statement of its own sources, and the whole one as a group may count it."""
        try:
            own = make_statement(journal.bound_plans, history, self._period, self._as_of)
        except (ArithmeticError, ValueError):
            raise Unusable(JOURNAL, msg("holds a record that cannot be true")) from None
        computed = self._with_members(own, journal, history)
        self._verdict.total_tco2e, self._verdict.complete = computed.total_tco2e, computed.complete
        self._verdict.doubted = computed.doubted
        try:
            stated = json.loads(self._pack.read(STATEMENT))
            found = mismatches(stated, computed.to_dict())
        except (ValueError, RecursionError):
            self._verdict.fault(STATEMENT, UNREADABLE)
            return own, computed.to_dict()
        self._tell(found)
        return own, computed.to_dict() if any(m.of_tonnes for m in found) else stated

    def _with_members(self, own: Statement, journal: Journal, history: PlainHistory) -> Statement:
        group = GroupSite.of(journal.bound_plans, history, self._as_of, self._held.finder())
        try:
            counted = CountedMembers(own, group)
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            # A frozen statement may lack what its own check passes over, as a later release's.
            raise Unusable("members", msg("a member's statement cannot be read")) from None
        for site in self._held.members.keys() - counted.revisions.keys():
            self._doubt(self._described.members[site].file, _NO_PART)
        return counted.statement

    def _tell(self, found: Sequence[Mismatch]) -> None:
        if reworded := [".".join(mismatch.name) for mismatch in found if mismatch.of_wording]:
            keys: Message | str = reworded[0]
            if reworded[1:]:
                keys = msg("{key} and {count:,} more", key=keys, count=len(reworded) - 1)
            self._verdict.note(STATEMENT, msg("is worded otherwise in {keys}", keys=keys))
        for mismatch in (mismatch for mismatch in found if not mismatch.of_wording):
            cause = msg(
                "{key} is {stated}, and the readings give {computed}",
                key=".".join(mismatch.name),
                stated=_shown(mismatch.stated),
                computed=_shown(mismatch.computed),
            )
            (self._verdict.fault if mismatch.of_tonnes else self._doubt)(STATEMENT, cause)

    def _add_current_figures(self, recomputed: Recomputed) -> None:
        try:
            own = recomputed.calculate(True, self._period, None)
            today = group_statement(own, recomputed.as_site(today=True))
        except InputError as error:
            self._verdict.notes.append(placed(msg("today's rules give no figure"), error.message))
        else:
            self._verdict.under_current_rules = UnderCurrentRules(
                rules_revision=CURRENT_RULES.revision,
                total_tco2e=today.total_tco2e,
                complete=today.complete,
                doubted=today.doubted,
            )


def _only(part: Layers, chosen: Mask) -> Layers:
    """Choosing all of them keeps a column of one value as small as it is."""
    return part if chosen.all() else part[chosen]


def _vouched(journal: Journal, number: int, point: str) -> str | None:
    change = journal.entry(number).change if 0 < number <= journal.number else None
    if isinstance(change, ReadingsAdded) and point in change.points:
        return change.points[point].digest
    return change.digest if isinstance(change, ValueCorrected) and change.point == point else None


def _first_differing_line(one: bytes, other: bytes) -> int:
    pairs = zip([*one.split(b"\n"), None], other.split(b"\n"), strict=False)
    return next((n for n, (a, b) in enumerate(pairs, 1) if a != b), other.count(b"\n") + 1)


def _shown(value: object) -> Message | str:
    if isinstance(value, Message):
        return value
    if isinstance(value, float):
        return f"{value:.12g}"
    return (value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))[:100]
