"""Taking an entry out of the calculation."""

import numpy as np

from accounting.plans.screening import overlaps
from carbonmeter.changes.effects import track_effects
from carbonmeter.changes.plan_edits import withdraw_version
from carbonmeter.changes.plan_storing import governed_times
from carbonmeter.changes.recording import Recorded, mark_between
from carbonmeter.changes.storing import mark_changed
from carbonmeter.clock import now
from carbonmeter.errors import Conflict
from carbonmeter.journal import entries
from carbonmeter.journal.naming import named_point
from carbonmeter.site_data.snapshot import Authorship, SiteData
from carbonmeter.site_data.value_changes import with_neighbours
from monitoring_plans.messages import msg, sentences
from monitoring_plans.times import Instant, when

_PERMANENT = {
    "withdrawal": msg("A withdrawal cannot be withdrawn."),
    "closing": msg("A closing cannot be withdrawn."),
    **dict.fromkeys(
        ("submission", "approval", "return"), msg("A step of month-end cannot be withdrawn.")
    ),
    "archiving": msg("The archiving of a site cannot be withdrawn."),
    "matching": msg("The remembering of a matching cannot be withdrawn."),
    "folder": msg("The watching of a folder cannot be withdrawn."),
    "skip": msg("The skipping of a file cannot be withdrawn."),
    "query": msg("A step of a query cannot be withdrawn."),
    "move": msg("The move of an accounting unit cannot be withdrawn."),
    "note": msg("A note cannot be withdrawn."),
}


def withdraw(site_data: SiteData, number: int, authorship: Authorship) -> Recorded:
    """Take an entry out of the calculation. It stays in the journal, with its readings."""
    authorship.require_reason()
    journal = site_data.journal
    change = journal.entry(number).change
    if number in journal.withdrawn:
        later = journal.withdrawn[number].number
        raise Conflict(
            msg("Entry {number} was withdrawn by entry {later}.", number=number, later=later)
        )
    if change.kind in _PERMANENT:
        raise Conflict(sentences(_PERMANENT[change.kind], msg("Make the change again, or revise.")))
    moves = (e.change for e in journal.entries if isinstance(e.change, entries.UnitMoved))
    if any(number in move.versions for move in moves):
        raise Conflict(_PERMANENT["move"])
    if change.kind == "plan":
        return withdraw_version(site_data, number, authorship)
    touched = list(change.touches())
    times = [time for _, *both in touched for time in both]
    lasting = change.kind in ("replacement", "calibration", "conversion")
    effects = track_effects(site_data, [*times, *[now()] * lasting] or governed_times(site_data))
    for name, first, last in touched:
        mark_between(site_data, name, first, last)
        for part in site_data.readings.walk(name, first, last + 1):
            mark_changed(site_data, name, part.readings[np.abs(part.layer) == number])
    entry = site_data.append(
        entries.EntryWithdrawn(number=number),
        authorship,
        compared=[with_neighbours(site_data.readings, journal, touch) for touch in touched],
        overridden=[
            own.model_copy(update={"before": own.after, "after": own.before})
            for own in journal.entry(number).values_changed
            if own.multiplied
        ],
    )
    for name, first, last in touched if isinstance(change, entries.ReadingsAdded) else ():
        _refuse_overlap(site_data, name, first, last)
    _refuse_orphans(site_data, number, touched)
    return Recorded(entry=entry.number, **dict(effects(entry)))


def _refuse_overlap(site_data: SiteData, name: str, first: Instant, last: Instant) -> None:
    point = site_data.journal.points.get(name)
    if point and point.kind == "amount" and not point.repeats_times:
        near = site_data.history.around(site_data.journal.plain_channel(name), first, last + 1, 1)
        for time, _ in overlaps(point, near[near.good], site_data.journal.zone):
            raise Conflict(
                msg(
                    "That would bring back an amount of point {point!r} that overlaps another at "
                    "{time}. Withdraw the later entry first.",
                    point=named_point(site_data.journal, name),
                    time=when(time, site_data.journal.zone),
                )
            )


def _refuse_orphans(site_data: SiteData, number: int, touched: list[entries.Touch]) -> None:
    """A correction of a withdrawn row would otherwise live on as a reading of its own."""
    journal = site_data.journal
    corrections = [e for e in journal.standing if isinstance(e.change, entries.ValueCorrected)]
    ignored = [*journal.withdrawn, *(entry.number for entry in corrections)]
    for entry in corrections:
        for name, time, _ in entry.change.touches():
            if any(name == point and first <= time <= last for point, first, last in touched):
                layers = site_data.readings.layers(name, time, time + 1)
                if len(layers.effective(journal.withdrawn)) > len(layers.effective(ignored)):
                    raise Conflict(
                        msg(
                            "Entry {later} corrects a value of entry {number}. "
                            "Withdraw the correction first.",
                            later=entry.number,
                            number=number,
                        )
                    )
