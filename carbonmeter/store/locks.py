"""Whether another process is at a piece of work."""

from carbonmeter.store.database import Database, lock_key


def is_held(database: Database, lock: str) -> bool:
    with database.writing() as session:
        query = "SELECT pg_try_advisory_xact_lock(%s)"
        return not session.execute(query, [lock_key(lock)]).fetchall()[0][0]
