"""Two statements compared figure by figure. Their wording is told apart, since it may change."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from monitoring_plans.messages import msg

_WORDING = ("message", "source", "clause", "edition")
_TOTALS = ("site", "standard", "from", "to", "complete", "total_tco2e", "direct_tco2e")
_OF_A_SOURCE = ("tonnes", "tco2e", "complete", "months")
_NAMING_A_FINDING = ("code", "rule", "source", "point", "from")
_LISTS = ("findings", "points", "transfers")
ABSENT = msg("nothing")

Name = tuple[str, ...]


class Mismatch(NamedTuple):
    name: Name
    stated: object
    computed: object

    @property
    def of_wording(self) -> bool:
        """A source or an accounting unit may be named like such a key, and has numbers."""
        texts = isinstance(self.stated, str) and isinstance(self.computed, str)
        return texts and self.name[-1] in _WORDING

    @property
    def of_tonnes(self) -> bool:
        """Whether it is in the result itself, and not in what is said about the result."""
        if self.name[0] == "sources":
            return len(self.name) < 3 or self.name[2] in _OF_A_SOURCE
        if self.name[0] == "members":
            return self.name[-1] in ("tco2e", "complete") or "months" in self.name[2:]
        if self.name[0] == "transfers_tco2e":
            return (self.stated, self.computed) != (ABSENT, 0)
        # The first release wrote 0.0 for an accounting unit that has no figure.
        if self.name[0] == "accounting_units" and (self.stated, self.computed) == (0, None):
            return False
        return self.name[0] in (*_TOTALS, "categories", "accounting_units")


def mismatches(stated: Mapping[str, Any], computed: Mapping[str, Any]) -> list[Mismatch]:
    """Of two statements as JSON, with the totals first. Raises ValueError if one is malformed.

    A key that only `computed` has may be a later release's, and is no mismatch. Tonnes, a whole
    finding or a whole point that `stated` lacks are one.
    """
    try:
        ours, theirs = (dict(_figures(_with_named_findings(s), ())) for s in (stated, computed))
    except (AttributeError, KeyError, TypeError, RecursionError):
        raise ValueError("it is not a statement") from None
    pairs = ((name, ours.get(name, ABSENT), theirs.get(name, ABSENT)) for name in theirs | ours)
    found = (Mismatch(*pair) for pair in pairs if not agree(pair[1], pair[2]))
    members = {name[:2] for name in ours}
    counted = (m for m in found if m.stated is not ABSENT or _was_left_out(m, members))
    return sorted(counted, key=lambda mismatch: not mismatch.of_tonnes)


def _was_left_out(mismatch: Mismatch, members: set[Name]) -> bool:
    name = mismatch.name
    if name[0] == "categories":
        return mismatch.computed != 0
    if name[0] == "findings" and name[-1] != "tco2e":
        # One line tells of a finding that was left out.
        return False
    return mismatch.of_tonnes or (name[0] in _LISTS and name[:2] not in members)


def agree(one: object, other: object) -> bool:
    """To a part in a billion, or a gram: sums in another order differ in their last bits."""
    if type(one) is float and type(other) is float:
        return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-6)
    return one == other


def _with_named_findings(statement: Mapping[str, Any]) -> dict[str, Any]:
    seen: Counter[str] = Counter()
    findings = {}
    for found in statement["findings"]:
        name = " ".join(found[key] for key in _NAMING_A_FINDING if found[key])
        seen[name] += 1
        findings[name + f" ({seen[name]})" * (seen[name] > 1)] = {
            key: value for key, value in found.items() if key not in _NAMING_A_FINDING
        }
    transfers = dict(enumerate(statement.get("transfers", ()), 1))
    return {
        **statement,
        "findings": findings,
        "transfers": {str(n): t for n, t in transfers.items()},
    }


def _figures(part: object, name: Name) -> Iterator[tuple[Name, object]]:
    if isinstance(part, dict):
        for key, value in part.items():
            yield from _figures(value, (*name, key))
    else:
        yield name, part
