"""The stored hours of each channel, in blocks. A block of which nothing is known has no row."""

from collections.abc import Collection, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from accounting.hours.channel import Hours
from accounting.hours.grid import Grid
from accounting.rules import Rules
from carbonmeter.store.columns import Column, copy_columns, numbers_in
from carbonmeter.store.session import Session
from monitoring_plans.times import HOUR, Instant

BLOCK_HOURS = 96
"""A block then fits into its row, without being compressed or stored apart."""
_HOUR = np.dtype([("value", "<f8"), ("covered", "<f8"), ("flags", "<i2")])
_BLOCKS_AT_ONCE = 5000


def channel_ids(session: Session, site: str, rules: Rules) -> dict[str, int]:
    """By key: the channels whose hours were made under these rules."""
    query, prefix = "SELECT key, id FROM channels WHERE site = %s", _prefix(rules)
    rows = session.execute(query, [site])
    return {key.removeprefix(prefix): id_ for key, id_ in rows if key.startswith(f"{prefix}[")}


def add_channel(session: Session, site: str, key: str, rules: Rules) -> int:
    query = "INSERT INTO channels (site, key) VALUES (%s, %s) RETURNING id"
    return int(session.execute(query, [site, _prefix(rules) + key]).fetchall()[0][0])


def keep_channels(session: Session, site: str, kept: Collection[int]) -> None:
    """The site's other channels go, with their hours."""
    query = "SELECT id FROM channels WHERE site = %s AND id <> ALL(%s::integer[])"
    if ids := [id_ for (id_,) in session.execute(query, [site, list(kept)])]:
        session.execute("DELETE FROM hour_blocks WHERE channel_id = ANY(%s::integer[])", [ids])
        session.execute("DELETE FROM channels WHERE id = ANY(%s::integer[])", [ids])


def _prefix(rules: Rules) -> str:
    """Stands before a channel's key, which is a JSON array. The first revision has none."""
    return "" if rules.revision == 1 else str(rules.revision)


def a_first_hour(session: Session, site: str) -> Instant:
    """About where the hours of one of the site's channels begin, or 0."""
    query = """
    SELECT min(block) FROM hour_blocks
    WHERE channel_id = (SELECT min(id) FROM channels WHERE site = %s)
    """
    return int(session.execute(query, [site]).fetchall()[0][0] or 0) * BLOCK_HOURS * HOUR


def stored_hours(session: Session, channel_id: int, grid: Grid) -> Hours:
    rows = _rows(session, channel_id, grid.start // HOUR, len(grid))
    return Hours(grid, rows["value"].copy(), rows["covered"].copy(), rows["flags"].copy())


def flags_between(session: Session, channel_id: int, start: Instant, end: Instant) -> int:
    """Both times are on the channel's hours."""
    rows = _rows(session, channel_id, start // HOUR, (end - start) // HOUR)
    return int(np.bitwise_or.reduce(rows["flags"]))


def _rows(session: Session, channel_id: int, first: int, count: int) -> NDArray[np.void]:
    """An hour has the number of the UTC hour in which it begins. A channel has one zone."""
    query = """
    SELECT array_send(array_agg(block)), string_agg(content, '') FROM hour_blocks
    WHERE channel_id = %s AND block >= %s AND block < %s
    """
    start, end = first // BLOCK_HOURS, -(-(first + count) // BLOCK_HOURS)
    numbers, content = session.execute(query, [channel_id, start, end], binary=True).fetchall()[0]
    blocks = np.zeros((end - start, BLOCK_HOURS * _HOUR.itemsize), np.uint8)
    found = np.frombuffer(content or b"", np.uint8).reshape(-1, blocks.shape[1])
    blocks[numbers_in(numbers, np.int32) - start] = found
    return blocks.reshape(-1).view(_HOUR)[first % BLOCK_HOURS :][:count]


def replace_hours(session: Session, remade: Sequence[tuple[int, Hours]]) -> None:
    """The grids of one channel must not overlap. Only under the site's lock on its hours."""
    pieces = [(own, *piece) for own, hours in remade for piece in _by_block(hours)]
    for first in range(0, len(pieces), _BLOCKS_AT_ONCE):
        _write(session, pieces[first : first + _BLOCKS_AT_ONCE])


def _by_block(hours: Hours) -> Iterator[tuple[int, int, NDArray[np.void]]]:
    """Each block's number, the place in it at which its part of the hours begins, and that part."""
    rows, first = np.zeros(len(hours.grid), _HOUR), hours.grid.start // HOUR
    rows["value"], rows["covered"], rows["flags"] = hours.value, hours.covered, hours.flags
    while len(rows):
        block, place = divmod(first, BLOCK_HOURS)
        yield block, place, rows[: BLOCK_HOURS - place]
        rows, first = rows[BLOCK_HOURS - place :], (block + 1) * BLOCK_HOURS


def _write(session: Session, pieces: Sequence[tuple[int, int, int, NDArray[np.void]]]) -> None:
    places = {key: n for n, key in enumerate(dict.fromkeys(piece[:2] for piece in pieces))}
    keys, blocks = np.array(list(places)), np.zeros((len(places), BLOCK_HOURS), _HOUR)
    query = """
    DELETE FROM hour_blocks WHERE ctid = ANY(ARRAY(
        SELECT found.ctid FROM unnest(%s::integer[], %s::integer[]) AS old (id, number), LATERAL (
            SELECT ctid FROM hour_blocks WHERE channel_id = old.id AND block = old.number OFFSET 0
        ) found
    )) RETURNING channel_id, block, content
    """
    for channel_id, block, content in session.execute(query, keys.T.tolist(), binary=True):
        blocks[places[channel_id, block]] = np.frombuffer(content, _HOUR)
    for channel_id, block, place, rows in pieces:
        blocks[places[channel_id, block], place : place + len(rows)] = rows
    known = ((blocks["covered"] > 0) | (blocks["flags"] != 0)).any(axis=1)
    whole = f"V{BLOCK_HOURS * _HOUR.itemsize}"
    columns: dict[str, Column] = {
        "channel_id": (">i4", keys[known, 0]),
        "block": (">i4", keys[known, 1]),
        "content": (whole, blocks[known].reshape(-1).view(whole)),
    }
    copy_columns(session, "hour_blocks", columns)
