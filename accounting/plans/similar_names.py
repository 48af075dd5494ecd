"""Accounting units whose names look like one name, misspelt."""

import re
import unicodedata
from collections import defaultdict
from itertools import combinations

from monitoring_plans.plan import Plan

_SHORTEST_WITH_A_TYPO = 3
_DIGITS = str.maketrans("〇一二三四五六七八九", "0123456789")
_COMPANY_FORM = re.compile(r"(股份|有限|责任|公司)+$|(\W+(co|company|ltd|limited|inc))+\W*$")
_SERIAL = re.compile(
    r"[\d十]+|[甲乙丙丁戊己庚辛东西南北中上下新老]|(?<![a-z])(?:[a-z]|[ivx]+|east|west)(?![a-z])"
)
"""What tells apart the members of a series, such as 一号井 and 二号井, or Plant A and Plant B."""


def similar_accounting_units(plan: Plan) -> list[tuple[str, str]]:
    """Pairs that differ by one character, or only in case, spacing or the form of company."""
    units = dict.fromkeys(s.accounting_unit for s in plan.sources.values() if s.accounting_unit)
    folded = {unit: _folded(unit) for unit in units}
    alike: dict[str, list[str]] = defaultdict(list)
    for unit, name in folded.items():
        letters = re.sub(r"[\W_]", "", name)
        # Two names that are one typo apart become equal when each loses at most one character.
        places = range(len(letters)) if len(letters) >= _SHORTEST_WITH_A_TYPO else ()
        for variant in dict.fromkeys([letters, *(letters[:n] + letters[n + 1 :] for n in places)]):
            alike[variant].append(unit)
    pairs = dict.fromkeys(pair for names in alike.values() for pair in combinations(names, 2))
    return [(one, other) for one, other in pairs if not _in_series(folded[one], folded[other])]


def _folded(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).casefold().translate(_DIGITS).strip()
    return _COMPANY_FORM.sub("", plain) or plain


def _in_series(one: str, other: str) -> bool:
    ours, theirs = _SERIAL.findall(one), _SERIAL.findall(other)
    return len(ours) == len(theirs) and ours != theirs
