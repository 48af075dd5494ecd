// The areas side by side: their flows, their shares, and their targets.
import { h, joined } from "../lib/dom.js";
import { NONE, significant } from "../lib/format.js";
import { monthOf } from "../lib/phrases.js";
import { badge, card } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import * as figures from "./figures.js";
import { areaLink, findingsOf, formButton, howToBegin } from "./page.js";
import { sankey } from "./sankey.js";

/** @import {Amounts, Measure, Page, Target} from "./types.js" */
/** @typedef {{id?: string, name: unknown, depth: number, amounts: Amounts}} Row */

/** @type {(page: Page, measure: Measure, outer: string | null) => Row[]} Each before its parts. */
export function nestedRows(page, measure, outer) {
  const { areas } = page.analysis;
  /** @type {Map<string | null, string[]>} */
  const inner = new Map();
  for (const id of figures.largestFirst(areas, (own) => own[measure].value))
    inner.set(areas[id].within, [...(inner.get(areas[id].within) ?? []), id]);
  /** @type {(within: string | null, depth: number) => Row[]} */
  const below = (within, depth) =>
    (inner.get(within) ?? []).flatMap((id) => [
      { id, name: areaLink(page, id), depth, amounts: areas[id] },
      ...below(id, depth + 1),
    ]);
  return below(outer, 0);
}

/** @type {(whole: Amounts, rows: Row[]) => Row} What the areas within one leave of it. */
export function restRow(whole, rows) {
  const rest = (/** @type {Measure} */ measure) => {
    const parts = rows.filter(({ depth }) => depth === 0).map(({ amounts }) => amounts[measure]);
    const taken = parts.reduce((sum, own) => sum + (own.value ?? 0), 0);
    const { value, marks } = whole[measure];
    return {
      value: value === null ? null : value - taken,
      marks: [...new Set([...marks, ...parts.flatMap((own) => own.marks)])],
      reason: null,
    };
  };
  return {
    name: say("其余", "The rest"),
    depth: 0,
    amounts: { tco2e: rest("tco2e"), tce: rest("tce"), cost: rest("cost") },
  };
}

/** @type {(page: Page, measure: Measure, rows: Row[], whole: Amounts) => HTMLElement} The last row is the remainder. */
export function areasTable(page, measure, rows, whole) {
  const { areas } = page.analysis;
  const name = (/** @type {Row} */ row) =>
    h(
      "div",
      {
        class: row.depth > 0 && "inner",
        style: { marginLeft: `${Math.max(row.depth - 1, 0) * 18}px` },
      },
      figures.labelled(
        row.name,
        ...figures.MEASURES.filter((key) => key === measure || row.amounts[key].value !== null).map(
          (key) => row.amounts[key],
        ),
      ),
    );
  const intensity = (/** @type {Row} */ { id }) => {
    const known = Object.values(id === undefined ? {} : areas[id].intensity).filter(
      (own) => own[measure].value !== null,
    );
    return known.length
      ? known.map((own) => h("div", figures.intensityOf(page, own, measure)))
      : NONE;
  };
  const base = whole[measure].marks.includes("partial") ? null : whole[measure].value;
  const title = figures.titleOf(measure);
  return figures.longTable(
    [
      [say("区域", "Area"), name, "lead"],
      ...figures.amountColumns(page, (/** @type {Row} */ row) => row.amounts, measure),
      [
        say(`${title}占比`, "Share"),
        (row) => figures.shareOf(row.amounts[measure], base),
        "number",
      ],
      [say(`单位产品${title}`, "For each unit"), intensity, "number roomy"],
    ],
    rows.slice(0, -1),
    { last: rows.at(-1), footer: { name: say("合计", "Total"), depth: 0, amounts: whole } },
  );
}

/** @type {(page: Page, targets: Target[], withArea: boolean) => HTMLElement} */
export function targetsTable(page, targets, withArea) {
  const verdict = (/** @type {Target} */ { met, missed_months: missed }) => [
    met === null
      ? badge("plain", say("无法判定", "No verdict"))
      : met
        ? badge("good", say("达标", "Met"))
        : badge("error", say("超标", "Missed")),
    page.period.level === "year" &&
      missed.length > 0 &&
      h("p.why", say("超标月份：", "Missed in "), joined(missed.map(monthOf), say("、", ", "))),
  ];
  /** @type {(key: "target" | "actual") => (own: Target) => unknown} */
  const amount = (key) => (own) =>
    figures.withUnit(
      own[key],
      (value) => significant(value, 5),
      own.unit.replace("kgce", say("千克标准煤", "kgce")).replace("tce", say("吨标准煤", "tce")),
    );
  return figures.longTable(
    [
      [
        say("指标", "Target"),
        (own) =>
          figures.labelled([withArea && [areaLink(page, own.area), " · "], own.label], own.actual),
        "lead",
      ],
      [say("上限", "Limit"), amount("target"), "number"],
      [say("实际", "Actual"), amount("actual"), "number"],
      [say("结果", "Outcome"), verdict, "action"],
    ],
    targets.toSorted((a, b) => Number(b.met === false) - Number(a.met === false)),
  );
}

/** @type {(page: Page) => unknown[]} */
export function areasTab(page) {
  const { view, analysis } = page;
  const add = formButton(view, "areas", say("添加区域", "Add an area"), "");
  const begin = say(
    "区域是车间、生产线或租户。按分表或固定比例把排放源分给它们，就能看到各自的排放、能耗、费用和单耗。这不改变总量。",
    "An area is a workshop, a line or a tenant. Share the sources out by sub-meter or by a fixed share, to see each one's emissions, energy and cost. The total stays the same.",
  );
  if (!Object.keys(analysis.areas).length)
    return [card(say("区域", "Areas"), null, howToBegin(view, begin, add))];
  const [measure, switcher] = figures.chosenMeasure(view);
  const rest = { name: say("未分摊", "Unallocated"), depth: 0, amounts: analysis.unallocated };
  const about = say(
    "缩进的区域已含在上级区域中。未分摊是没有分给任何区域的部分，含公用设施、损耗和扣减项。",
    "An indented area is part of the one above it. Unallocated is what no area takes: shared services, losses and deductions.",
  );
  return [
    findingsOf(page, ["negative-remainder"]),
    card(
      figures.inUnit(say("流向图", "Flows"), figures.unitOf(measure, analysis.cost.currency)),
      switcher,
      sankey(page, measure),
    ),
    card(
      say("区域", "Areas"),
      add,
      areasTable(page, measure, [...nestedRows(page, measure, null), rest], analysis.total),
      h("p.soft.small", about),
      measure !== "cost" &&
        analysis.total.cost.value === null &&
        figures.why(analysis.total.cost.reason),
    ),
    analysis.targets.length > 0 &&
      card(say("目标", "Targets"), null, targetsTable(page, analysis.targets, true)),
  ];
}
