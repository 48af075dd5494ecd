"""Connecting as a role that can do one thing."""

import secrets

from psycopg.conninfo import make_conninfo

from carbonmeter.store.database import Database
from carbonmeter.store.roles import add_role


def url_as(kind, url):
    """Roles belong to the whole server, so each gets a name of its own."""
    name, password = f"{kind}_{secrets.token_hex(4)}", f"it's {secrets.token_hex(8)} 碳%"
    with Database(url) as database, database.writing() as session:
        add_role(session, name, kind, password)
    return make_conninfo(url, user=name, password=password)
