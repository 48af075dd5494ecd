"""Which reading was taken where the copy of the guideline is garbled, or a form is silent."""

from accounting.standards.ets_power import READINGS
from carbonmeter.reports.departures import STEAM_TABLES, Remark
from monitoring_plans.messages import Words

COPY = Words(
    "本表格式依据取自PDF文件的指南文本，未与正式文本核对。",
    "These tables follow a copy of the guideline that was taken from a PDF file, and have not been "
    "compared with the official text.",
)
_OF_THE_FORMS = (
    Words(
        "附表C.3的B行列出实际计入的元素碳含量：未实测的部分按C×D折算，因此各月排放量均等于A×B×E×44/12。"
        "D行只在用到它的月份列出。气体燃料的B行按公式（1）以tC/10⁴Nm³计。",
        "Row B of table C.3 is the carbon that counted, with C × D for any fuel that was not "
        "tested, so every month's tonnes are A × B × E × 44/12. Row D shows only in months that "
        "took it. For a gas, row B is in tC/10⁴Nm³, as in formula 1.",
    ),
    Words(
        "附表C.6未规定小数位，也未给出煤炭购入量的单位，此处以吨计，并补列全年数。"
        "第11.1条要求的排污许可证编号补列于附表C.1之末；第12条列出而附录D没有的信息项补列于D.2。",
        "Table C.6 prescribes no decimals, and no unit for the coal bought, which is in tonnes "
        "here. Its column for the year is added. The discharge permit's number, which 11.1 asks "
        "for, is added to table C.1. Items that clause 12 lists and annex D lacks are added to "
        "D.2.",
    ),
)
MISPRINTS = (
    *(Remark(("any",), words) for words in (*READINGS, *_OF_THE_FORMS)),
    STEAM_TABLES,
)
