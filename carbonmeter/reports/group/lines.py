"""Everything that enters a group's total, as figures that its tables and its workbook share."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import fsum, isclose, nan

from accounting.groups.summing import Entered, GroupBooks
from carbonmeter.reports.figures import Figure, cell, mean, total
from carbonmeter.reports.pool import Key, Pool
from carbonmeter.reports.workings import Working


@dataclass(frozen=True, eq=False)
class GroupLine:
    entered: Entered
    category: str
    tco2e: Figure
    """Signed as it enters the total, as are the twelve `months`."""
    months: list[Figure]
    inputs: dict[str, Figure]
    """As the source has them, also where the line takes a transfer out."""

    @property
    def site_name(self) -> str:
        return self.entered.holding.site.name

    @property
    def is_transfer(self) -> bool:
        return self.entered.sign < 0

    @property
    def is_own(self) -> bool:
        """Whether it is a source of the group itself, which the workbook works out in full."""
        return self.entered.holding.holder is None and not self.is_transfer

    def amount(self, name: str) -> Figure:
        return self.entered.sign * self.inputs[name]


@dataclass(frozen=True)
class Lines:
    lines: Sequence[GroupLine]

    def __iter__(self) -> Iterator[GroupLine]:
        return iter(self.lines)

    def __len__(self) -> int:
        return len(self.lines)

    def where(self, test: Callable[[GroupLine], object]) -> "Lines":
        return Lines([line for line in self if test(line)])

    def of_category(self, *categories: str) -> "Lines":
        return self.where(lambda line: line.category in categories)

    def by(self, key: Callable[[GroupLine], Key]) -> dict[Key, "Lines"]:
        groups: dict[Key, list[GroupLine]] = defaultdict(list)
        for line in self:
            groups[key(line)].append(line)
        return {name: Lines(group) for name, group in groups.items()}

    @property
    def direct(self) -> "Lines":
        return self.where(lambda line: line.entered.method.direct)

    @property
    def across_the_boundary(self) -> "Lines":
        """Without the sources that transfers take out altogether."""
        sources = self.by(lambda line: (line.entered.holding, line.entered.source_id)).values()
        return Lines([line for own in sources if not _cancels(own) for line in own])

    @property
    def complete(self) -> bool:
        return all(line.entered.source.complete for line in self)

    @property
    def tco2e(self) -> Figure:
        return total(line.tco2e for line in self)

    @property
    def activity(self) -> Figure:
        names = ((line, line.entered.source.main_input) for line in self)
        return total(line.amount(name) for line, name in names if name in line.inputs)

    def mean(self, name: str, *weights: str) -> Figure:
        """A factor, weighted by the product of other inputs, so that its row multiplies out."""
        lines = [own for own in self if all(own.inputs[key].known for key in (name, *weights))]
        if len(lines) < 2:
            return lines[0].inputs[name] if lines else cell(nan)
        products = [
            _product([own.amount(weights[0]), *(own.inputs[k] for k in weights[1:])])
            for own in lines
        ]
        return mean([own.inputs[name] for own in lines], products)


def lines_of(books: GroupBooks, workings: Sequence[Working], year: int) -> Lines:
    own = Pool(workings).by(lambda working: working.source.id)
    labels = [f"{year}-{month:02}" for month in range(1, 13)]
    lines = []
    for entered in books.entered:
        category, source = entered.category_under(books.group.latest.standard), entered.source
        if entered.holding.holder is None and entered.sign > 0:
            if pool := own.get(entered.source_id):
                months = [cell(total(w.tco2e_months[index] for w in pool)) for index in range(12)]
                inputs = {name: pool.value(name) for name in source.inputs}
                lines.append(GroupLine(entered, category, cell(pool.tco2e), months, inputs))
            continue
        by_month = entered.months
        months = [cell(by_month.get(label, nan)) for label in labels]
        tco2e = cell(total(months)) if by_month else _cell(source.tco2e)
        inputs = {name: _cell(given.value) for name, given in source.inputs.items()}
        lines.append(GroupLine(entered, category, tco2e, months, inputs))
    return Lines(lines)


def _cell(value: float | None) -> Figure:
    return cell(nan if value is None else value)


def _product(factors: Iterable[Figure]) -> Figure:
    first, *rest = factors
    return first * _product(rest) if rest else first


def _cancels(lines: Lines) -> bool:
    whole, taken = (
        fsum(line.entered.source.activity or 0.0 for line in lines if line.is_transfer == out)
        for out in (False, True)
    )
    return any(line.is_transfer for line in lines) and isclose(whole, taken, rel_tol=1e-9)
