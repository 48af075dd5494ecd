"""Who prepared and who approved each month, as the documents name them."""

from collections.abc import Sequence

from carbonmeter.journal.month_states import STATE_NAMES, MonthState, Signature
from carbonmeter.reports.context import DocumentContext
from carbonmeter.reports.table import Table, row
from monitoring_plans.messages import Language, Words

TITLE = Words("编制与审核", "Preparation and approval")
_HEADER = (
    Words("月份", "Month"),
    Words("状态", "State"),
    Words("编制人", "Prepared by"),
    Words("审核人", "Approved by"),
)
_FOR_GROUP = Words("（园区或集团）", " (for the group)")
_TYPED_MARK = "*"
_TYPED = Words(
    "* 姓名系自行填写，未经账户登录验证。", "* The name was typed in, with no account behind it."
)


def signed(signature: Signature | None, language: Language) -> str:
    """The name and the day; empty for none."""
    if signature is None:
        return ""
    name = signature.author + _TYPED_MARK * (not signature.logged_in)
    name += _FOR_GROUP.of(language) * signature.for_group
    return f"{name}{Words('，', ', ').of(language)}{signature.at:%Y-%m-%d}"


def months_table(months: Sequence[MonthState], language: Language, name: str = "") -> Table:
    rows = [
        row(
            own.month,
            STATE_NAMES[own.state].of(language),
            *(signed(one, language) or "—" for one in (own.prepared, own.approved)),
        )
        for own in months
    ]
    typed = any(one and not one.logged_in for own in months for one in (own.prepared, own.approved))
    header = [row(*(words.of(language) for words in _HEADER))]
    return Table("", name, header, rows, (12, 24, 32, 32), [_TYPED.of(language)] * typed)


def sign_off_table(context: DocumentContext) -> Table | None:
    """None where month-end is off."""
    months = context.dossier.months
    return months_table(months, context.language) if months else None
