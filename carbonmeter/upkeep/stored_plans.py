"""The plans, from as much of the journals as a collector may see."""

import re
from collections.abc import Callable, Iterable

from pydantic import ValidationError

from carbonmeter.errors import Conflict
from carbonmeter.journal.chain import ChainLine
from carbonmeter.journal.entries import Entry, PlanApplied
from carbonmeter.journal.journal import Dated, Journal, governing, plan_of, unreadable_entry
from monitoring_plans.loader import PlanText
from monitoring_plans.messages import Message


class StoredPlans:
    """What cannot be understood is left out, so that all else is still collected.

    Its own site then follows those of its versions that can be understood, if there are any.
    Archived sites are left out too. `read` raises Conflict for a plan that it cannot understand.
    """

    def __init__(
        self, lines: Iterable[ChainLine], read: Callable[[Entry], Dated] = plan_of
    ) -> None:
        self.lines, self._read = list(lines), read
        self.faults: list[Message] = []
        self._entries: dict[str, list[Entry]] = {}
        for line in self.lines:
            try:
                entry = Entry.model_validate_json(line.content)
                self._entries.setdefault(entry.site, []).append(entry)
            except ValidationError:
                named = re.search(r'"site":"([^"]*)"', line.content)
                self.faults.append(unreadable_entry(named[1] if named else "?"))
        journals = (
            self._understood(Journal(site, tuple(own))) for site, own in self._entries.items()
        )
        self.journals = [
            journal
            for journal in journals
            if governing(journal.standing, read) and not journal.archived
        ]

    def holds(self, written: PlanText) -> bool:
        """Whether this very text was accepted once."""
        changes = (entry.change for own in self._entries.values() for entry in own)
        return any(
            (change.text, change.profiles) == (written.text, written.profiles)
            for change in changes
            if isinstance(change, PlanApplied)
        )

    def _understood(self, journal: Journal) -> Journal:
        entries = list(journal.entries)
        for entry in (entry for entry in journal.standing if entry.change.kind == "plan"):
            try:
                self._read(entry)
            except Conflict as error:
                self.faults.append(error.message)
                entries.remove(entry)
        return Journal(journal.site, tuple(entries))
