"""A verifier's queries as rows, one for each step. The workbook and the pack share them."""

from collections.abc import Iterable, Iterator

from carbonmeter.journal.listing import QUERY_ACTIONS
from carbonmeter.journal.queries import STATE_NAMES, Query
from monitoring_plans.messages import Language, Words

COLUMNS = {
    Words("问询编号", "Query"): 9,
    Words("年度", "Year"): 7,
    Words("问询对象", "About"): 34,
    Words("当前状态", "State"): 16,
    Words("记录", "Entry"): 7,
    Words("步骤", "Step"): 11,
    Words("时间", "Time"): 17,
    Words("经办人", "Author"): 12,
    Words("内容", "Text"): 52,
    Words("附件", "Files"): 22,
    Words("更正", "Correction"): 34,
}
"""Each with its width."""


def query_rows(queries: Iterable[Query], language: Language) -> Iterator[list[str]]:
    for query in queries:
        about, state = query.told.of(language), STATE_NAMES[query.state].of(language)
        for step in query.steps:
            cited = step.correction_in_words
            yield [
                *(str(query.id), str(query.year), about, state, str(step.entry)),
                QUERY_ACTIONS[step.action].of(language),
                f"{step.at:%Y-%m-%d %H:%M}",
                step.author,
                step.text,
                "; ".join(file.name for file in step.files),
                cited.of(language) if cited else "",
            ]
