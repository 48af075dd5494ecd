"""Sending messages through Apprise. A URL holds a password, so it is never stored or logged."""

import logging
import os
import re
import time
from datetime import datetime, timedelta

from carbonmeter.store import alerts as stored
from carbonmeter.store.database import Database
from collector.trouble import log

FIRST_RETRY = timedelta(seconds=30)
LONGEST_RETRY = timedelta(minutes=15)
GIVEN_UP_AFTER = timedelta(days=1)
_SENDING_SECONDS = 10
"""No further message is begun after this long, so that checks go on while a service hangs."""

_ON_THIS_MACHINE = re.compile(r"(blink1|dbus|gio|glib|gnome|kde|macosx|qt|syslog|windows):", re.I)
_NAMES_A_FILE = re.compile(r"[?&;](template|\w*file|pgp(key|pub|prv))=", re.I)

for _name in ("apprise", "urllib3"):
    logging.getLogger(_name).setLevel(logging.CRITICAL + 1)


def deliver_due(database: Database, moment: datetime) -> None:
    """A message is locked while it is sent, so one server of many sends it."""
    deadline = time.monotonic() + _SENDING_SECONDS
    while time.monotonic() < deadline:
        with database.writing() as session:
            if (notice := stored.take_notice(session, moment)) is None:
                return
            about = f"{notice.site}: an alert to {notice.destination}"
            error = send(notice.destination, notice.title, notice.body)
            if error and moment - notice.created < GIVEN_UP_AFTER:
                wait = min(FIRST_RETRY * 2 ** min(notice.tries, 10), LONGEST_RETRY)
                stored.postpone_notice(session, notice, error, moment + wait)
                if not notice.tries:
                    log.warning("%s will be tried again. %s", about, error)
                continue
            stored.drop_notice(session, notice)
            if error:
                log.warning("%s was given up after a day. %s", about, error)
            elif notice.tries:
                log.info("%s has now been sent.", about)


def send(variable: str, title: str, body: str) -> str | None:
    """Why it failed, or None."""
    import apprise

    url = os.environ.get(variable, "").strip()
    if not url:
        return f"{variable} is not set. Set it to an Apprise URL, and start the server again."
    if _ON_THIS_MACHINE.match(url) or _NAMES_A_FILE.search(url):
        return f"{variable} names a file or the server's own desktop. Use a service on the network."
    asset = apprise.AppriseAsset(app_id="carbonmeter", app_desc="carbonmeter", async_mode=False)
    service = apprise.Apprise.instantiate(url, asset=asset)
    if service is None:
        return f"{variable} does not hold an Apprise URL. Check its form in docs/alerts.md."
    sent = apprise.Apprise(service, asset=asset).notify(
        body, title, apprise.NotifyType.WARNING, apprise.NotifyFormat.TEXT
    )
    return None if sent else f"{service.service_name} could not be reached, or refused the message."
