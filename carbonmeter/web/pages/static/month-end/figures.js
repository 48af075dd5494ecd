// A month's figures beside earlier ones, and its differences from what was recorded.
import { h } from "../lib/dom.js";
import { NONE, TCO2E, minute, signed, significant, tonnes } from "../lib/format.js";
import { card, notice, table, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { entryInWords } from "../parts/journal.js";

/** @import { Difference, Entry, Figures, Review } from "./types.js" */
/** @typedef {{value: number | null | undefined, complete?: boolean}} Cell */
/** @typedef {{name: unknown, activity?: unknown, of: (figures: Figures) => Cell}} Row */
/** @typedef {(unit: string) => string} UnitName */

const TRANSFERS = "group/transfers";
const LARGE_CHANGE = 0.3;

/** @type {(id: string, name: string) => string} */
const nameOf = (id, name) => (id === TRANSFERS ? say("内部转供抵销", "Transfers left out") : name);

/** @type {(cell: Cell | null) => unknown} */
const shown = (cell) => [tonnes(cell?.value), cell?.value != null && cell.complete === false && "†"];

/**
 * Only whole figures are compared.
 * @type {(now: Cell, then: Cell | null) => unknown}
 */
function change(now, then) {
  if (now.value == null || !then?.value || now.complete === false || then.complete === false) return NONE;
  if (now.value * then.value < 0) return NONE;
  const share = now.value / then.value - 1;
  return h("span", { class: Math.abs(share) >= LARGE_CHANGE && "badge warning" }, `${signed(share * 100, 1)}%`);
}

/** @type {(review: Review, rows: Row[], first: string, footer?: Row) => HTMLElement} */
function compared({ figures, previous, last_year: lastYear }, rows, first, footer) {
  /** @type {(title: string, against: string, earlier: Figures | null) => unknown[][]} */
  const beside = (title, against, earlier) => [
    [title, (/** @type {Row} */ row) => shown(earlier && row.of(earlier)), "number"],
    [against, (/** @type {Row} */ row) => change(row.of(figures), earlier && row.of(earlier)), "number"],
  ];
  const columns = [
    [first, (/** @type {Row} */ row) => [row.name, row.activity && h("div.soft.small", row.activity)], "lead"],
    [say("本月", "This month"), (/** @type {Row} */ row) => h("b", shown(row.of(figures))), "number"],
    ...beside(say("上月", "Last month"), say("环比", "On last month"), previous),
    ...beside(say("去年同月", "Last year"), say("同比", "On last year"), lastYear),
  ];
  return table(columns, rows, { footer, stack: true });
}

/** @type {(review: Review, unitName: UnitName) => HTMLElement} */
export function figuresCard(review, unitName) {
  const periods = [review.figures, review.previous, review.last_year].flatMap((own) => own ?? []);
  // A source that has gone is still in an earlier month's total.
  const ids = [...new Set(periods.flatMap((own) => Object.keys(own.sources)))];
  /** @type {Row[]} */
  const sources = ids.map((id) => {
    const now = review.figures.sources[id];
    return {
      name: nameOf(id, periods.flatMap((own) => own.sources[id] ?? [])[0].name),
      activity: now?.activity != null && `${significant(now.activity, 6)} ${unitName(now.unit)}`,
      of: (own) => ({ value: own.sources[id]?.tco2e, complete: own.sources[id]?.complete }),
    };
  });
  /** @type {Row[]} */
  const outputs = Object.entries(review.figures.outputs).map(([id, output]) => ({
    name: [output.name, unit(unitName(output.unit))],
    of: (own) => ({ value: own.outputs[id]?.value }),
  }));
  /** @type {Row} */
  const total = { name: say("合计", "Total"), of: (own) => ({ value: own.total_tco2e, complete: own.complete }) };
  return card(
    say("与上月、去年同月对比", "Beside last month and last year"),
    null,
    compared(review, sources, say(`排放量（${TCO2E}）`, TCO2E), total),
    outputs.length > 0 && compared(review, outputs, say("产量", "Output")),
    periods.some((own) => !own.complete) &&
      h("p.soft.small", say("† 部分数据缺失或存疑。", "† Some of its data are missing or in doubt.")),
  );
}

/**
 * @param {Review} review
 * @param {UnitName} unitName
 * @param {object | null} names Of the site's points. Null for a group, which does not see its records.
 */
export function differencesCard({ differences, compared_with: entry, steps, changes }, unitName, names) {
  if (!differences.length) return null;
  const approved = steps.some((step) => step.entry === entry && step.kind === "approval");
  const bySamples = say("由此后的化验结果引起，无须重新审核", "Moved by later samples; it needs no approval");
  const columns = [
    [
      "",
      (/** @type {Difference} */ own) => [
        nameOf(own.id, own.name),
        unit(own.kind === "source" ? TCO2E : unitName(own.unit)),
        own.by_later_samples && h("div.soft.small", bySamples),
      ],
      "lead",
    ],
    [approved ? say("审核时", "Approved") : say("提交时", "Submitted"), (/** @type {Difference} */ own) => tonnes(own.before), "number"],
    [say("当前记录", "Today"), (/** @type {Difference} */ own) => tonnes(own.after), "number"],
    [say("差异", "Difference"), (/** @type {Difference} */ own) => signed((own.after ?? 0) - (own.before ?? 0)), "number"],
  ];
  const cause = (/** @type {Entry} */ own) =>
    h("li", h("div", entryInWords(own, names), h("div.soft.prose", `${own.author} · ${minute(own.at)} ${own.reason}`)));
  const unexplained = names && !changes.length && differences.some((own) => !own.by_later_samples);
  const otherwise = say(
    "此后没有人改动该月的记录。差异可能来自仪表补传的读数、相邻月份的数据或已过期的暂估。",
    "Nobody has changed this month's records since. A device's late readings, a neighbouring month or an estimate that fell due may be the cause.",
  );
  return card(
    approved ? say("审核后的差异", "Differences since the approval") : say("提交后的差异", "Differences since the submission"),
    null,
    table(columns, differences, { stack: true }),
    changes.length > 0 && h("ul.checklist", changes.map(cause)),
    unexplained && notice("info", otherwise),
  );
}
