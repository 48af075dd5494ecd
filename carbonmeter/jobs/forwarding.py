"""Readings that reach a park for an accounting unit that has since moved into a member."""

import numpy as np

from carbonmeter.clock import LAST_INSTANT, now
from carbonmeter.journal.entries import UnitMoved
from carbonmeter.journal.journal import Journal
from carbonmeter.store import marks
from carbonmeter.store.moving import copy_polled
from carbonmeter.store.readings import point_ids
from carbonmeter.store.session import Session
from monitoring_plans.times import to_instant


def forward_readings(session: Session, journal: Journal) -> None:
    """A collector's spool still names the park, and may drain days after the move.

    Call it in the snapshot that clears the park's marks, which tell of every reading that is new.
    """
    moves = [
        (to_instant(entry.at), entry.change)
        for entry in journal.entries
        if isinstance(entry.change, UnitMoved) and entry.change.group == journal.site
    ]
    if not moves:
        return
    marked, ids = marks.pending(session, journal.site), point_ids(session, journal.site)
    for moved_at, move in moves:
        theirs = point_ids(session, move.member)
        for name in ids.keys() & theirs.keys() & set(move.points):
            # A point that the park still has is read by both from the move on.
            end = moved_at if name in journal.plan_at(now()).points else LAST_INSTANT
            for first, last in marked.get(ids[name], ()):
                if copy_polled(session, ids[name], theirs[name], first, min(last + 1, end)):
                    stretch = marks.stretches_of(theirs[name], np.array([first]), np.array([last]))
                    marks.mark(session, move.member, [stretch])
