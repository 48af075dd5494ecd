"""What commands and documents call the figures of a mine's methane."""

from monitoring_plans.messages import Words

BESIDE_THE_TOTAL = Words(
    "实测值仅供对照，不计入排放总量。缺测的时间不作填补。",
    "What is measured stands beside the total, and is not in it. No gap is filled.",
)
AGAINST_APPRAISAL = {
    "ventilation_t": Words("风排甲烷", "Ventilation"),
    "drainage_t": Words("抽采甲烷", "Drainage"),
    "measured_t": Words("实测合计", "Measured in all"),
    "appraised_t": Words("按鉴定值核算", "By the appraisal"),
}
APPRAISAL_ABOVE = Words("鉴定值较实测", "The appraisal against the measurement")
CAPTURE = Words("数据有效率", "Data capture")
BALANCE = {
    "ventilated_t": (Words("风排", "Ventilated"), None),
    "drained_t": (Words("抽采", "Drained"), "drained_share"),
    "used_t": (Words("利用", "Used"), "used_share"),
    "flared_t": (Words("火炬燃烧", "Flared"), "flared_share"),
    "vented_t": (Words("放空", "Vented"), "vented_share"),
    "unlit_flare_t": (Words("其中经未点燃的火炬", "Of that, through an unlit flare"), None),
}
"""Each figure of a balance with its label, and the name of its share."""
BALANCE_NOTE = Words(
    "只计抽采、利用和火炬各表计都有数据的小时。放空为抽采减去利用和火炬燃烧，含各表计的误差。"
    "抽采的占比为抽采率；其余为占抽采量的比例。",
    "It holds only the hours in which the meters of drainage, use and flares all have data. Vented "
    "is drained less used and flared, and holds their errors. The drained share is of all the "
    "methane, and the others are of the drained.",
)
