"""Past a stated limit, the refusal comes under a cap on memory and on processor time."""

import os
import subprocess
import sys
import zipfile

import pytest

from tests.support.needs import ROOT
from tests.support.sample_files import cells_of, save_book

MEGABYTE = 1024 * 1024
CAPPED = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_AS, (600 * 2**20,) * 2)
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
from monitoring_plans.errors import InputError
from monitoring_plans.loader import PlanText, parse_plan
from tests.support.sample_files import read
for path in sorted(Path(sys.argv[1]).iterdir()):
    try:
        found = parse_plan(PlanText.read(path)) if path.suffix == ".yaml" else read(path)
    except InputError as error:
        found = str(error).splitlines()[0][-300:]
    print(path.name, found, sep="\\t")
"""
HEAD = "月份,原煤\n2025-01,1\n".encode()
PLAN = b"format: 1\nsite: a\nstandard: other-industry\n"
ROW = b'<row r="3"><c r="%s3"><v>1</v></c></row>'


def sparse(start, megabytes):
    def write(path):
        path.write_bytes(start)
        os.truncate(path, megabytes * MEGABYTE + 1)

    return write


def content(make):
    return lambda path: path.write_bytes(make())


def workbook(rows=lambda: b"", claimed=()):
    """A sound workbook with more rows, or with a part that claims another unpacked size."""

    def write(path):
        sound = save_book(path.parent.parent, {"a": cells_of("月份,原煤|2025-01,1")}, "xlsx")
        with (
            zipfile.ZipFile(sound) as source,
            zipfile.ZipFile(path, "w", 8, compresslevel=1) as book,
        ):
            for name in source.namelist():
                part = source.read(name)
                if b"</sheetData>" in part:
                    part = part.replace(b"</sheetData>", rows() + b"</sheetData>")
                book.writestr(name, part)
            if claimed:
                book.getinfo(claimed[0]).file_size = claimed[1] * MEGABYTE + 1

    return write


def aliases():
    levels = [b"  a%d: &a%d [%s]\n" % (n, n, b"*a%d," % (n - 1) * 9) for n in range(1, 12)]
    return PLAN + b"entity:\n  a0: &a0 x\n" + b"".join(levels)


CASES = {
    "size.csv": (sparse(HEAD, 1024), "larger than the limit of 1024 MB"),
    "size.xlsx": (sparse(b"PK\x03\x04", 100), "larger than the limit of 100 MB"),
    "rows.csv": (content(lambda: HEAD + b"\n" * 30_000_000), "limit of 30,000,000 rows"),
    "rows-cr.csv": (content(lambda: HEAD + b"\r" * 30_000_001), "limit of 30,000,000 rows"),
    "columns.csv": (content(lambda: HEAD + b"1," * 4001), "4,000 columns"),
    "line.csv": (content(lambda: HEAD + b"x" * 2_000_000), "longer than 1,000,000 characters"),
    "cell.csv": (content(lambda: HEAD + b'2025-02,"' + b"1" * 99_999 + b'\nx"'), "not a number"),
    "stamp.csv": (content(lambda: HEAD + b"2" + b" " * 99_999 + b"x,1"), "not a date"),
    "span.csv": (content(lambda: HEAD + b"2099-01,1"), "span more than 40 years"),
    "unpacked.xlsx": (workbook(claimed=("xl/worksheets/sheet1.xml", 1500)), "limit of 1500 MB"),
    "strings.xlsx": (workbook(claimed=("xl/sharedStrings.xml", 100)), "limit of 100 MB"),
    "styles.xlsx": (workbook(claimed=("xl/styles.xml", 20)), "limit of 20 MB"),
    "rows.xlsx": (workbook(lambda: b"<row/>" * 1_100_000), "1,048,576 rows"),
    "far-row.xlsx": (workbook(lambda: b'<row r="2000000000"/>'), "1,048,576 rows"),
    "far-column.xlsx": (workbook(lambda: ROW % b"XFD"), "4,000 columns"),
    "one-row.xlsx": (workbook(lambda: b"<row>" + b"<c/>" * 5_000_000 + b"</row>"), "4,000 columns"),
    "formatted.xlsx": (
        workbook(lambda: b"".join(b'<row><c r="XFD%d" s="0"/></row>' % n for n in range(3, 9000))),
        "coal 2025-01-01..2025-02-01 1",
    ),
    "size.yaml": (sparse(PLAN, 4), "larger than the limit of 4 MB"),
    "nested.yaml": (content(lambda: PLAN + b"entity: " + b"[" * 1_000_000), "nested more than 20"),
    "nested-21.yaml": (content(lambda: PLAN + b"x: " + b"[" * 21 + b"]" * 21), "nested more than"),
    "aliases.yaml": (content(aliases), "over 200,000 values"),
    "values.yaml": (content(lambda: PLAN + b"x: [" + b"1," * 2_000_000 + b"]"), "200,000 values"),
    "cycle.yaml": (content(lambda: PLAN + b"entity: &a {x: *a}"), "nested more than 20"),
}


@pytest.mark.parametrize("suffix", [".csv", ".xlsx", ".yaml"])
def test_limits(tmp_path, suffix):
    (folder := tmp_path / "files").mkdir()
    cases = {name: case for name, case in CASES.items() if name.endswith(suffix)}
    for name, (write, _) in cases.items():
        write(folder / name)
    result = subprocess.run(
        [sys.executable, "-c", CAPPED, folder],
        capture_output=True,
        text=True,
        cwd=ROOT,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1", "PYTHONUTF8": "1"},
    )
    assert result.returncode == 0, result.stdout + result.stderr[-2000:]
    answers = dict(line.split("\t") for line in result.stdout.splitlines())
    for name, (_, expected) in cases.items():
        assert expected in answers[name], name
