"""Errors that are the user's to mend, and the words that help them do it."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

KeyPath = tuple[str | int, ...]
MOST_NAMES_LISTED = 12
MOST_REFUSALS = 50


class InputError(Exception):
    """Bad input or a bad environment. The message is complete and needs no traceback."""


class Invalid(ValueError):
    """One unusable value. Whoever knows where it stands adds the place."""

    def __init__(self, cause: str, cure: str = "") -> None:
        super().__init__(f"{cause}. {cure}".strip())
        self.cause = cause
        self.cure = cure


@dataclass(frozen=True)
class Problem:
    """A fault in a plan. `about` is the id of the point or device that could not be found."""

    path: KeyPath
    cause: str
    cure: str
    about: str | None = None
    file: str = ""
    line: int = 0

    @property
    def key(self) -> str:
        return ".".join(map(str, self.path))

    def __str__(self) -> str:
        place = f"{self.file}:{self.line}" if self.file else ""
        return ": ".join(filter(None, (place, self.key, self.cause))) + f".\n  {self.cure}"


class PlanError(InputError):
    """Every problem of one plan."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(problems)
        super().__init__("\n".join(map(str, self.problems)))


@dataclass(frozen=True)
class Refusal:
    """Why a reading or a row cannot be taken. Point and time lead back to its place in a file."""

    message: str
    point: str | None = None
    time: int | None = None
    entry: int | None = None
    """Of typed entries, the index of the one at fault."""
    field: str | None = None


class ReadingsError(InputError):
    def __init__(self, refusals: Iterable[Refusal]) -> None:
        found = tuple(refusals)
        self.refusals = found
        more = [f"… and more; these are the first {MOST_REFUSALS}."] * (len(found) > MOST_REFUSALS)
        super().__init__(
            "\n".join([*(refusal.message for refusal in found[:MOST_REFUSALS]), *more])
        )


def suggest(name: str, known: Iterable[str]) -> str:
    """A cure for an unknown name: the nearest known ones, or else a list to choose from."""
    names = {candidate.casefold(): candidate for candidate in known}
    nearest = get_close_matches(name.casefold(), names, n=3, cutoff=0.6 if name.isascii() else 0.4)
    if nearest:
        return f"Did you mean {' or '.join(repr(names[match]) for match in nearest)}?"
    if not names:
        return "There is none to choose from yet; add it."
    more = ", …" if len(names) > MOST_NAMES_LISTED else "."
    return f"Choose from: {', '.join(list(names.values())[:MOST_NAMES_LISTED])}{more}"
