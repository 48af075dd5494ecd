"""The words for a group's transfers."""

from accounting.groups.findings import CARRIERS
from accounting.statement import TransferState
from monitoring_plans.messages import Words

CARRIER_NAMES = {key: Words(own.zh, own.en.capitalize()) for key, own in CARRIERS.items()}
TRANSFERS = Words("内部交易抵消", "Transfers left out")
TRANSFER_STATES: dict[TransferState, Words] = {
    "matched": Words("已抵消：双方互认", "Left out: each names the other"),
    "gate": Words("已抵消：关口已计量", "Left out: counted at the gate"),
    "no-export": Words("已抵消：供方不作扣减", "Left out: the seller deducts none"),
    "one-sided": Words("未抵消：仅一方申报", "Kept: only one side names it"),
    "unsupplied": Words("未抵消：没有关口计量", "Kept: there is no gate meter"),
    "outside": Words("未抵消：对方不是成员", "Kept: the other is no member"),
}
