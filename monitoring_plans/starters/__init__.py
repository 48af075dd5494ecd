"""For each standard: a commented plan to start from, and the plan of a simulated site."""

from pathlib import Path

from monitoring_plans.errors import InputError, suggest
from monitoring_plans.messages import msg, sentences

DEFAULT_STANDARD = "other-industry"

_FOLDER = Path(__file__).parent
_AFTER_THE_ENTITY = "\n# Add these keys"


def starter_standards() -> list[str]:
    """The standards that have a starter, with the default first."""
    names = (path.stem for path in _FOLDER.glob("*.yaml"))
    return sorted(names, key=lambda name: (name != DEFAULT_STANDARD, name))


def starter(standard: str) -> str:
    """The text of a plan that needs ledgers only, with hints on the forms and on meters."""
    opening, forms, closing = (_FOLDER / f"{name}.txt" for name in ("opening", "forms", "closing"))
    parts = (opening, own := _path(_FOLDER, standard), forms, closing)
    text = "\n".join(part.read_text(encoding="utf-8") for part in parts)
    if (further := own.with_suffix(".entity.txt")).exists():
        # The keys of the entity that only this standard has follow those of every standard.
        return text.replace(_AFTER_THE_ENTITY, further.read_text("utf-8") + _AFTER_THE_ENTITY)
    return text


def demo_plan(standard: str) -> str:
    """The text of a fictitious site's plan, whose devices are all on this machine."""
    return _path(_FOLDER / "demos", standard).read_text(encoding="utf-8")


def demo_group(standard: str) -> tuple[str, list[str]]:
    """Where the demo is a group: a merge patch for its plan, and its members' plans."""
    paths = sorted((_FOLDER / "demos" / standard).glob("*.yaml"))
    texts = {path.stem: path.read_text(encoding="utf-8") for path in paths}
    return texts.pop("group", ""), list(texts.values())


def _path(folder: Path, standard: str) -> Path:
    known = {path.stem: path for path in sorted(folder.glob("*.yaml"))}
    if standard not in known:
        unknown = msg("There is no standard {standard!r}.", standard=standard)
        raise InputError(sentences(unknown, suggest(standard, known)))
    return known[standard]
