"""The files of a pack that follow from its journal and from the program."""

from collections.abc import Iterator
from pathlib import Path

from accounting import tables
from carbonmeter.evidence.contents import plan_prefix, safe_name
from carbonmeter.journal.entries import PlanApplied
from carbonmeter.journal.journal import Journal
from carbonmeter.journal.listing import listed
from carbonmeter.journal.queries import queries_of
from carbonmeter.reports.query_rows import COLUMNS, query_rows
from carbonmeter.spreadsheet_csv import BYTE_ORDER_MARK, as_text, csv_text

TABLES = "tables/"


def plan_files(journal: Journal) -> Iterator[tuple[str, str, bytes]]:
    """Each file's prefix, the rest of its name, and its content."""
    for entry in journal.entries:
        if isinstance(change := entry.change, PlanApplied):
            profiles = ((f"profile-{name}", text) for name, text in change.profiles.items())
            for place, (name, text) in enumerate([(change.version, change.text), *profiles]):
                yield plan_prefix(entry, place), f"{safe_name(name)}.yaml", text.encode()


def program_tables() -> dict[str, bytes]:
    """The default values as CSV, by the table's name."""
    paths = sorted(Path(tables.__file__).parent.glob("*.csv"))
    return {path.stem: path.read_bytes() for path in paths}


def table_file(name: str) -> str:
    return f"{TABLES}{name}.csv"


def program_files(journal: Journal) -> dict[str, bytes]:
    """By name: the files that another release may write otherwise."""
    return {
        "README.txt": Path(__file__).with_name("explanation.txt").read_bytes(),
        "audit-log.csv": _audit_log(journal).encode(),
        **_queries(journal),
        **{table_file(name): content for name, content in program_tables().items()},
    }


def _queries(journal: Journal) -> dict[str, bytes]:
    rows = [[*map(as_text, row)] for row in query_rows(queries_of(journal), "en")]
    header = [label.of("en").lower() for label in COLUMNS]
    return {"queries.csv": (BYTE_ORDER_MARK + csv_text([header, *rows])).encode()} if rows else {}


def _audit_log(journal: Journal) -> str:
    header = ["entry", "time", "author", "kind", "what", "reason", "files", "withdrawn_by"]
    rows = (
        [
            str(entry.number),
            f"{entry.at:%Y-%m-%d %H:%M:%S}",
            *map(as_text, (entry.author, entry.change.kind, str(entry.summary), entry.reason)),
            as_text("; ".join(file.name for file in entry.files)),
            str(entry.withdrawn_by or ""),
        ]
        for entry in (listed(journal, entry) for entry in journal.entries)
    )
    return BYTE_ORDER_MARK + csv_text([header, *rows])
