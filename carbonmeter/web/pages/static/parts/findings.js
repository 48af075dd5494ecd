import { h, joined } from "../lib/dom.js";
import { TCO2E, stretch, tonnes } from "../lib/format.js";
import { badge, empty, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { doubtBadge } from "./doubt-notice.js";
import { doubtButtons } from "./doubts.js";
import { convertButton } from "./old-records.js";
import { proposalButton, shutdownButton } from "./plan-cures.js";
import { queryButton } from "./raise-query.js";

const TONES = {
  "not-yet-due": "estimated",
  gap: "substituted",
  "sample-missing": "substituted",
  overridden: "substituted",
  corrected: "info",
  excluded: "info",
  "meter-replaced": "info",
  shutdown: "info",
  "no-entries": "plain",
};

export function findingsTable(view, findings, { withSource = true } = {}) {
  if (!findings.length) return empty(say("没有需要说明的问题。", "There is nothing to report."));
  const link = (page, id, name, finding) =>
    id &&
    h(
      "a",
      {
        href: `${view.address(page, id)}?at=${finding.from.slice(0, finding.hours > 24 * 31 ? 4 : finding.hours > 24 ? 7 : 10)}`,
      },
      name,
    );
  const where = (f) =>
    joined(
      [
        withSource && link("sources", f.source, f.source_name, f),
        link("meters", f.point, f.point_name, f),
      ],
      " · ",
    );
  const query = (f) =>
    queryButton(view, { finding: f.code, source: f.source, point: f.point, from: f.from, to: f.to }, [f.name, f.message]);
  function atStake(f) {
    if (f.code === "shutdown") return h("span.soft", say("不计排放", "none counted"));
    if (f.estimated_tco2e !== null)
      return say(`约 ${tonnes(f.estimated_tco2e)}`, `about ${tonnes(f.estimated_tco2e)}`);
    return f.leaves_incomplete && !f.doubt ? h("span.soft", say("未知", "unknown")) : tonnes(f.tco2e);
  }
  return table(
    [
      [
        say("问题", "Finding"),
        (f) =>
          f.doubt?.confirmed
            ? doubtBadge(f.doubt)
            : badge(f.leaves_incomplete ? "error" : (TONES[f.code] ?? "warning"), f.name),
      ],
      [
        say("位置与说明", "Where and what"),
        (f) => [h("div", where(f)), h("div.soft", f.message), f.doubt && doubtButtons(view, f), convertButton(view, f), shutdownButton(view, f), proposalButton(view, f), query(f)],
        "lead",
      ],
      [say("时段", "When"), (f) => stretch(f.from, f.to), withSource ? "time" : "small"],
      [say(`涉及 ${TCO2E}`, `${TCO2E} at stake`), atStake, "number"],
    ],
    findings,
    { stack: true },
  );
}
