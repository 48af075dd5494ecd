"""The journal's rows."""

import json

from carbonmeter.journal.chain import ChainLine
from carbonmeter.store.session import Session


def site_names(session: Session) -> list[str]:
    query = "SELECT DISTINCT site FROM journal WHERE kind = 'plan' ORDER BY site"
    return [site for (site,) in session.execute(query)]


def archived_names(session: Session) -> set[str]:
    query = """SELECT DISTINCT ON (site) site, content FROM journal WHERE kind = 'archiving'
        ORDER BY site, number DESC"""
    latest = session.execute(query)
    return {site for site, content in latest if json.loads(content)["change"]["archived"]}


def active_names(session: Session) -> list[str]:
    """The sites that are not archived."""
    archived = archived_names(session)
    return [site for site in site_names(session) if site not in archived]


def journal_names(session: Session) -> list[str]:
    """The sites, and the installation's own journal if it has one."""
    return [site for (site,) in session.execute("SELECT DISTINCT site FROM journal ORDER BY site")]


def lines(session: Session, site: str, first: int = 1) -> list[ChainLine]:
    query = "SELECT content, digest FROM journal WHERE site = %s AND number >= %s ORDER BY number"
    return [ChainLine(*row) for row in session.execute(query, [site, first])]


def head(session: Session, site: str) -> tuple[int, str] | None:
    """The number and the digest of the last entry."""
    query = "SELECT number, digest FROM journal WHERE site = %s ORDER BY number DESC LIMIT 1"
    row = session.execute(query, [site]).fetchone()
    return (row[0], row[1]) if row else None


def head_digests(session: Session, sites: list[str]) -> dict[str, str]:
    """The digest of the last entry, for those of the sites that exist."""
    query = """SELECT name, last.digest FROM unnest(%s::text[]) AS name, LATERAL (
        SELECT digest FROM journal WHERE site = name ORDER BY number DESC LIMIT 1) AS last"""
    return dict(session.execute(query, [sites]).fetchall())


def append(session: Session, site: str, number: int, kind: str, line: ChainLine) -> None:
    session.execute("INSERT INTO journal VALUES (%s, %s, %s, %s, %s)", [site, number, kind, *line])


def plan_digests(session: Session) -> list[str]:
    query = "SELECT digest FROM plan_entries ORDER BY site, number"
    return [digest for (digest,) in session.execute(query)]


def plan_lines(session: Session) -> list[ChainLine]:
    """All that a collector may see of the journals."""
    query = "SELECT content, digest FROM plan_entries ORDER BY site, number"
    return [ChainLine(*row) for row in session.execute(query)]
