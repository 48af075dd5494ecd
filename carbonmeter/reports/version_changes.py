"""What one version of a plan changed in the one before, for a table of versions."""

from carbonmeter.reports.context import DocumentContext
from monitoring_plans.messages import Words
from monitoring_plans.plan import Plan

_SECTIONS = {
    "sources": Words("排放源", "sources"),
    "points": Words("监测点", "points"),
    "devices": Words("设备", "devices"),
}


def changes_between(context: DocumentContext, earlier: Plan, later: Plan) -> str:
    say, found = context.say, []
    for section, words in _SECTIONS.items():
        old, new = getattr(earlier, section), getattr(later, section)
        for verb, ids in (
            (say("新增", "Added "), [key for key in new if key not in old]),
            (say("删除", "Removed "), [key for key in old if key not in new]),
            (say("修改", "Changed "), [key for key in new if key in old and old[key] != new[key]]),
        ):
            if ids:
                names = say("、".join((old | new)[key].name or key for key in ids), ", ".join(ids))
                found.append(verb + words.of(context.language) + say("：", ": ") + names)
    if moved := sorted({own.site for own in {*earlier.members} ^ {*later.members}}):
        found.append(say("成员变更：", "Changed members: ") + ", ".join(moved))
    return "\n".join(found) or say(
        "排放源、监测点和设备未变", "Sources, points and devices are unchanged"
    )
