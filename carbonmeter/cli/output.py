"""Tables, JSON and progress. Users' text is printed as text, never as markup or escapes."""

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from carbonmeter.progress import OnProgress
from monitoring_plans.messages import Message, Verbatim, msg

# Rich is imported where it is used, since a collector prints only its log.
if TYPE_CHECKING:
    from rich.console import Console

_UNLIMITED_WIDTH = 160


@dataclass(frozen=True)
class RightAligned:
    """The header of a column of numbers."""

    title: Message


def _console(stderr: bool = False) -> "Console":
    from rich.console import Console

    on_screen = (sys.stderr if stderr else sys.stdout).isatty()
    width = None if on_screen else _UNLIMITED_WIDTH
    return Console(stderr=stderr, markup=False, highlight=False, emoji=False, width=width)


def printable(content: object) -> str:
    """In the commands' language, and with nothing that could steer a terminal."""
    text = content.for_command() if isinstance(content, Message) else str(content)
    return re.sub("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]", "\ufffd", text)


def say(message: Message, style: str | None = None, indent: int = 0) -> None:
    _console().print(" " * indent + printable(message), style=style, soft_wrap=True)


def warn(message: Message) -> None:
    _console(stderr=True).print(printable(message), soft_wrap=True)


def columns(*cells: tuple[object, int]) -> Message:
    """A line of cells, each padded to its width. A Chinese character is two places wide."""
    from rich.cells import cell_len

    shown = [(printable(cell), width) for cell, width in cells]
    return Verbatim(" ".join(text + " " * (width - cell_len(text)) for text, width in shown))


def print_json(content: Any) -> None:
    """Plain data, or a pydantic model."""
    plain = content.model_dump(mode="json") if hasattr(content, "model_dump") else content
    sys.stdout.flush()
    sys.stdout.buffer.write(
        json.dumps(plain, ensure_ascii=False, indent=2).encode(errors="replace")
    )
    sys.stdout.buffer.write(b"\n")
    sys.stdout.buffer.flush()


def print_table(
    headers: Sequence[Message | RightAligned], rows: Iterable[Sequence[object]]
) -> None:
    """A cell is a message, a user's text, a number, or None for an empty one."""
    from rich import box
    from rich.table import Table
    from rich.text import Text

    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for header in headers:
        right = isinstance(header, RightAligned)
        title = Text(printable(header.title if isinstance(header, RightAligned) else header))
        table.add_column(
            title, justify="right" if right else "left", no_wrap=right, overflow="fold"
        )
    for row in rows:
        table.add_row(*(Text(printable("" if cell is None else cell)) for cell in row))
    _console().print(table)


def tonnes(value: float | None) -> str:
    from carbonmeter.reports.display import rounded

    return "–" if value is None else rounded(value, 2)


@contextmanager
def progress(first: Message) -> Iterator[OnProgress]:
    """A bar on a terminal while long work runs. It fills where a step knows its total."""
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    # Rich fills these in, so its own placeholders are the values.
    count = msg("{done} of {total}", done="{task.completed:,}", total="{task.total:,}")
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(count.for_command()),
        TimeElapsedColumn(),
    )
    shown = sys.stderr.isatty()
    with Progress(*columns, console=_console(True), transient=True, disable=not shown) as bar:
        bar.add_task(printable(first), total=None)
        task = bar.tasks[0]

        def step(doing: Message, done: int = 0, total: int | None = None, /) -> None:
            # Progress.update cannot take a total away again.
            task.total = total
            bar.update(task.id, description=printable(doing), completed=done)

        yield step
