"""CSV for a spreadsheet to open, in any locale and with users' text staying text."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterable, Sequence

BYTE_ORDER_MARK = "\ufeff"
"""Without it, Excel in a Chinese locale reads UTF-8 as GBK."""


def as_text(text: str) -> str:
    """One line that no spreadsheet takes for a formula, even with a full-width sign first."""
    plain = re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]", " ", text)
    leading = unicodedata.normalize("NFKC", plain).lstrip()
    return f"'{plain}" if leading.startswith(("=", "+", "-", "@")) else plain


def csv_text(rows: Iterable[Sequence[str]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()
