"""Errors in Chinese, sentence by sentence. A sentence that is not listed stays in English.

Each line of the lists beside this file is `English => Chinese`, without the full stop. In the
English, `{}` is any text, which is kept; `{#}` a number; and `{*}` a phrase or sentence to
translate in turn. The Chinese takes them in order as `{}`, or by their place as `{2}`.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from itertools import count

from accounting.standards import STANDARDS
from carbonmeter.vocabulary.names import input_name

SENTENCE_LISTS = ("plans", "files", "records", "devices", "libraries")
LONGEST_LINE = 2000
HOLE = re.compile(r"(\{[*#]?\})")

_DEEPEST = 8
_MOST_PLACES = 6
_QUOTED = re.compile(r"""(?<![\w'"])(?:'(?:[^'\\]|\\.)*'|"[^"]*'[^"]*")(?!\w)""")
_STOPS = {".": "。", "?": "？", "": ""}


@dataclass(frozen=True)
class Wording:
    english: str
    chinese: str
    longest_words: str
    pattern: re.Pattern[str]

    @classmethod
    def of(cls, english: str, chinese: str) -> "Wording":
        first, *rest = HOLE.split(_masked(english))
        pattern = re.escape(first)
        for index in range(0, len(rest), 2):
            hole = r"(-?\d[\d.,e+-]*?)" if rest[index] == "{#}" else "(.*?)"
            end = "$" * (index == len(rest) - 2)
            # Atomic, so that no text makes the matching slow.
            pattern += f"(?>{hole}{re.escape(rest[index + 1])}{end})"
        longest = max((first, *rest[1::2]), key=len)
        return cls(english, chinese, longest.lower(), re.compile(pattern, re.IGNORECASE))

    def fill(self, text: str, masked: str, depth: int) -> str | None:
        if not (match := self.pattern.fullmatch(masked)):
            return None
        parts = []
        for group, hole in enumerate(HOLE.findall(self.english), 1):
            part = text[slice(*match.span(group))]
            parts.append(_phrase(part, depth + 1) if hole == "{*}" else part)
        order = count(1)
        return re.sub(r"\{(\d?)\}", lambda m: parts[int(m[1] or next(order)) - 1], self.chinese)


def listed(name: str) -> list[tuple[str, str]]:
    lines = files(__name__).joinpath(f"{name}.txt").read_text(encoding="utf-8").splitlines()
    return [(english, chinese) for english, _, chinese in (s.partition(" => ") for s in lines)]


def error_in_chinese(message: str) -> str:
    return "\n".join(
        _line(line) if len(line) <= LONGEST_LINE else line for line in message.split("\n")
    )


def sentences(line: str) -> Iterator[tuple[str, str]]:
    """Each without its stop, and the stop. One inside a user's quoted text ends nothing."""
    for match in re.finditer(r"(\S.*?)(?:([.?])(?= |$)|(?<=…)(?= [A-Z])|$)", _masked(line)):
        yield line[slice(*match.span(1))], match[2] or ""


@lru_cache(1024)
def _line(line: str) -> str:
    told = [
        chinese + _STOPS[stop] if (chinese := _sentence(text)) else f"{text}{stop} "
        for text, stop in sentences(line)
    ]
    return line[: len(line) - len(line.lstrip())] + "".join(told).rstrip()


def _sentence(text: str) -> str | None:
    """Places may lead it, each with a colon: a file's row, a key, a point."""
    colons = [match.start() for match in re.finditer(": ", _masked(text))][:_MOST_PLACES]
    for colon in reversed(colons):
        if told := _worded(text[colon + 2 :], _sentences()):
            return f"{_places(text[:colon])}：{told}"
    if told := _worded(text, _sentences()):
        return told
    if colons and (told := _places(text[: colons[0]])) != text[: colons[0]]:
        return f"{told}：{text[colons[0] + 2 :]}"
    return None


def _places(text: str) -> str:
    return "：".join(
        _worded(place, _sentences())
        or "，".join(_worded(part, _phrases()) or part for part in _split(place, ", "))
        for place in _split(text, ": ")
    )


def _split(text: str, separator: str) -> Iterator[str]:
    start = 0
    for piece in _masked(text).split(separator):
        yield text[start : start + len(piece)]
        start += len(piece) + len(separator)


def _phrase(text: str, depth: int) -> str:
    return _worded(text, _phrases(), depth) or _worded(text, _sentences(), depth) or text


def _worded(text: str, wordings: Sequence[Wording], depth: int = 0) -> str | None:
    masked = _masked(text)
    lower = masked.lower()
    likely = (w for w in wordings if w.longest_words in lower and depth < _DEEPEST)
    return next(filter(None, (wording.fill(text, masked, depth) for wording in likely)), None)


def _masked(text: str) -> str:
    """With quoted text blanked, so that a user's words are never taken for ours."""
    return _QUOTED.sub(lambda quoted: "\0" * len(quoted[0]), text)


@cache
def _sentences() -> list[Wording]:
    return _closest_first([pair for name in SENTENCE_LISTS for pair in listed(name)])


@cache
def _phrases() -> list[Wording]:
    methods = [use.method for standard in STANDARDS.values() for use in standard.uses.values()]
    meanings = {
        key.meaning: input_name(key.name, "zh", method.name)
        for method in methods
        for key in method.keys
    }
    return _closest_first([*listed("phrases"), *meanings.items()])


def _closest_first(pairs: list[tuple[str, str]]) -> list[Wording]:
    pairs.sort(key=lambda pair: -len(HOLE.sub("", pair[0])))
    return [Wording.of(*pair) for pair in pairs]
