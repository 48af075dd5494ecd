"""Sound requests with one value spoilt at a time, which get further than random ones do."""

import json
import os
from random import Random

from tests.support.api import MARKUP, PASSWORD, answer
from tests.support.sites import PLAN, Mill

S = "/sites/mill"
SHARE = min(int(os.environ.get("CARBONMETER_TEST_EXAMPLES", "3")) / 50, 1)
ODD = [
    *("", " ", "\0", "\ud800", "n" * 5000, MARKUP, "²", "1e999", "nan", None, True, [], {}, [[]]),
    *(0, -1, 2**63, 10**400, 1e17, 1e308, 5e-324, float("nan"), float("inf")),
    *("1990-01-01T00:00+23:59", "2100-12-31T23:59:59.999999-23:59", "0001-01-01", "2100-12-31"),
]
SIGNED = {"reason": "why", "author": "li", "seen": 2}
SPAN = {"from": "2025-01-01", "to": "2025-02-01"}
AT = SIGNED | {"point": "grid", "time": "2025-01-01"}
BILL = {"point": "bills", "time": "2025-03-01", "end": "2025-03-31", "value": 1, "unit": "GJ"}
SAMPLE = {"point": "carbon", "time": "2025-03-01", "value": 0.5, "weight": 9}
WRITES = {
    f"{S}/corrections": AT | {"value": 2, "attachment": {"name": "a.pdf", "content": "YQ=="}},
    f"{S}/exclusions": SIGNED | SPAN | {"point": "grid"},
    f"{S}/overrides": SIGNED | SPAN | {"point": "grid", "value": 2},
    f"{S}/replacements": AT | dict.fromkeys(["old_final", "new_first", "new_multiplier"], 1),
    f"{S}/calibrations": AT | {"due": "2026-01-01", "passed": False, "error_percent": 1},
    f"{S}/entries": SIGNED | {"entries": [BILL, SAMPLE]},
    f"{S}/journal/2/withdrawal": SIGNED,
    f"{S}/years/2025/closing": SIGNED | {"accept_incomplete": True},
    "/plans": SIGNED | {"text": PLAN.replace("V1", "V2"), "profiles": {"own": "a: 1"}},
}
ACCOUNTS = {
    "/tokens": {"label": "a program", "days": 1},
    "/users": {"name": "wu", "password": PASSWORD, "role": "viewer", "sites": ["mill"]},
    "/session": {"name": "li", "password": PASSWORD},
}
READS = {
    f"{S}/statement": SPAN | {"as_of": "2025-06-01"},
    f"{S}/points/grid/readings": SPAN | {"limit": 5},
    f"{S}/points/grid/chart": SPAN,
    f"{S}/journal": SPAN | {"before": 5, "point": "grid", "kind": "entry"},
    f"{S}/emissions": SPAN | {"source": "heat"},
    f"{S}/sources/power": SPAN,
    f"{S}/export": SPAN | {"point": "grid", "resolution": "raw"},
    f"{S}/plan": {"at": "2025-01-01"},
    f"{S}/alerts": {"before": 5},
    f"{S}/years/2025/tables": {"language": "en"},
}


def spoilt(sound):
    """Each way of putting an odd value in the place of one sound one."""
    for key, value in sound.items() if isinstance(sound, dict) else enumerate(sound):
        for odd in (*ODD, *(spoilt(value) if isinstance(value, dict | list) else ())):
            changed = sound.copy()
            changed[key] = odd
            yield changed


def test_an_odd_value_never_gets_a_500(server, database):
    Mill(database).enter(("grid", "2025-01-01", 1), ("grid", "2025-01-02", 5))
    client, random = server.logged_in("li", "admin"), Random(1)
    client._transport.raise_server_exceptions = False

    def ask(path, values):
        if path in READS:
            query = {key: str(v).encode(errors="replace").decode() for key, v in values.items()}
            return client.get(path, params=query)
        address, headers = (
            path + "?preview=true" * (path in WRITES),
            {"Content-Type": "application/json"},
        )
        return client.post(address, content=json.dumps(values), headers=headers)

    faults = []
    for path, sound in (WRITES | READS | ACCOUNTS).items():
        assert ask(path, sound).status_code == 200, path
        for values in spoilt(sound):
            if random.random() < SHARE and ask(path, values).status_code >= 500:
                odd = {key: value for key, value in values.items() if value != sound[key]}
                faults.append(f"{path} {odd!a:.300}")
    assert faults == []
    assert len(answer(client.get(f"{S}/journal"))["entries"]) == 2
