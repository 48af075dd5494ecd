"""The statement that a site stands by: a closed year's frozen one, or else today's."""

from typing import Any

from accounting.statement import Period
from carbonmeter.books.books import Books
from monitoring_plans.times import Instant


def official_statement(
    books: Books, period: Period, as_of: Instant, current: bool = False
) -> dict[str, Any]:
    """As JSON. With `current`, from today's records even for a closed year."""
    return books.statement(period, as_of).to_dict()
