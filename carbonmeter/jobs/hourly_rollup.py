"""Bringing the stored hours up to date. Statements are right without it, only slower."""

from collections.abc import Iterator

from accounting.hours.channel import Channel, Hours
from accounting.hours.grid import Stretch
from accounting.hours.rework import rework
from carbonmeter.clock import LAST_INSTANT
from carbonmeter.jobs.forwarding import forward_readings
from carbonmeter.progress import OnProgress, no_progress
from carbonmeter.site_data.snapshot import load_journal
from carbonmeter.site_data.stored_history import StoredHistory
from carbonmeter.store import hours as stored
from carbonmeter.store import marks
from carbonmeter.store.database import Database
from monitoring_plans.messages import msg

_CHANNELS_AT_ONCE = 100


def hours_lock(site: str) -> str:
    return f"hours/{site}"


def roll_up_hours(database: Database, site: str, step: OnProgress = no_progress) -> int:
    """Returns how many hours were made again."""
    with database.exclusive(hours_lock(site)) as session:
        journal = load_journal(session, site)
        history, wanted = StoredHistory(session, journal), journal.dense_channels
        known = history.channel_ids
        stored.keep_channels(session, site, [known[key] for key in known.keys() & wanted.keys()])
        count = 0
        stale = [c for key, c in wanted.items() if key not in known or history.marked(c)]
        for first in range(0, len(stale), _CHANNELS_AT_ONCE):
            channels = stale[first : first + _CHANNELS_AT_ONCE]
            history.prefetch_recent(channels)
            remade: list[tuple[int, Hours]] = []
            for done, channel in enumerate(channels, first):
                step(msg("Making hours"), done, len(stale))
                channel_id = known.get(channel.key) or stored.add_channel(
                    session, site, channel.key, history.rules
                )
                changed = (
                    history.marked(channel) if channel.key in known else _all(history, channel)
                )
                parts = rework(channel, history, list(changed))
                remade += ((channel_id, hours) for hours in parts)
            stored.replace_hours(session, remade)
            count += sum(len(hours.grid) for _, hours in remade)
            history.stored_readings.forget_recent()
        forward_readings(session, journal)
        marks.clear(session, site)
        return count


def _all(history: StoredHistory, channel: Channel) -> Iterator[Stretch]:
    """The whole time of a channel that has no hours yet."""
    times = [
        history.stored_readings.time_from(channel.point_id, 0),
        history.stored_readings.time_before(channel.point_id, LAST_INSTANT),
        *(swap.time for swap in history.records.replacements(channel.point_id)),
    ]
    if known := [time for time in times if time is not None]:
        yield min(known), max(known)
