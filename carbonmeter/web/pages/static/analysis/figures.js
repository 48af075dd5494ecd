// A figure of the analysis with its marks. One that is missing is a dash and a reason, never zero.
import { fill, h } from "../lib/dom.js";
import { NONE, TCO2E, fixed, glance, percent, significant } from "../lib/format.js";
import { badge, button, choices, table, unit } from "../lib/widgets.js";
import { named, say } from "../lib/words.js";

/** @import {Amounts, Figure, Measure, Page, PerOutput, View} from "./types.js" */

const ROWS_AT_ONCE = 30;
/** @type {Measure[]} */
export const MEASURES = ["tco2e", "tce", "cost"];
const TITLES = {
  tco2e: ["排放量", "Emissions"],
  tce: ["能耗", "Energy"],
  cost: ["费用", "Cost"],
};
const CURRENCIES = { CNY: ["元", "CNY"], USD: ["美元", "USD"], EUR: ["欧元", "EUR"] };
/** @type {Record<string, [string, string, string]>} */
const MARKS = {
  partial: ["error", "不完整", "Incomplete"],
  doubted: ["error", "存疑", "In doubt"],
  provisional: ["estimated", "暂估", "Provisional"],
  substituted: ["substituted", "替代", "Substituted"],
  estimated: ["info", "估算", "Estimated"],
};

/** @type {(measure: Measure) => string} */
export const titleOf = (measure) => named(TITLES, measure);

/** @type {(measure: Measure, currency: string) => string} */
export const unitOf = (measure, currency) =>
  ({ tco2e: TCO2E, tce: say("吨标准煤", "tce"), cost: named(CURRENCIES, currency) })[measure];

/** @type {(measure: Measure) => (value: number | null) => string} */
export const formatOf = (measure) => (value) => fixed(value, measure === "cost" ? 0 : 2);

/** @type {(value: number | null) => string} */
export const ratio = (value) => significant(value, 4);

/** @type {(value: number | null) => string} In a physical unit. */
export const amount = (value) => (value && Math.abs(value) < 1 ? ratio(value) : fixed(value, 2));

/** @type {(view: View) => [Measure, HTMLElement]} */
export const chosenMeasure = (view) =>
  choices(
    view,
    "measure",
    MEASURES.map((measure) => [measure, titleOf(measure)]),
  );

/** @type {(marks: string[], reason?: string | null) => HTMLElement} */
export const marksOf = (marks, reason) =>
  h(
    "span.marks",
    marks.map((mark) => badge(MARKS[mark][0], say(MARKS[mark][1], MARKS[mark][2]), reason)),
  );

/** @type {(reason: unknown) => HTMLElement | false} */
export const why = (reason) => Boolean(reason) && h("p.why", reason);

/** @type {(name: unknown, ...figures: Figure[]) => unknown[]} A row's name, marks and reasons. */
export function labelled(name, ...figures) {
  const known = figures.filter(({ value }) => value !== null);
  // Figures of one row share some of their sentences.
  const reasons = new Set(figures.flatMap(({ reason }) => reason?.split(/(?<=。)|(?<=\.) /) ?? []));
  const marks = marksOf([...new Set(known.flatMap((own) => own.marks))]);
  return [h("div.named", h("span", name), marks), why([...reasons].join(say("", " ")))];
}

/** @type {(figure: Figure, format: (value: number | null) => string, text?: string) => unknown[]} */
export const withUnit = ({ value }, format, text) => [format(value), value !== null && unit(text)];

/** @type {(part: Figure, whole: number | null) => string} */
export const shareOf = ({ value }, whole) =>
  value === null || value < 0 || !whole || whole < 0 ? NONE : percent(value / whole);

/**
 * Before deductions, so that shares add up to the whole. Of a part, a share would mislead.
 * @type {(figures: Figure[]) => number | null}
 */
export const gross = (figures) =>
  figures.some(({ marks }) => marks.includes("partial"))
    ? null
    : figures.reduce((sum, own) => sum + Math.max(own.value ?? 0, 0), 0);

/** @type {<T>(items: Record<string, T>, size: (item: T) => number | null) => string[]} */
export const largestFirst = (items, size) =>
  Object.keys(items).sort((a, b) => (size(items[b]) ?? 0) - (size(items[a]) ?? 0));

/**
 * @param {string} title
 * @param {Figure} figure
 * @param {string} text Its unit.
 * @param {{format?: (value: number | null) => string, below?: unknown}} [more]
 * @returns {HTMLElement}
 */
export const statCard = (title, figure, text, { format = glance, below } = {}) =>
  h(
    "section.card.stat",
    h("header", h("h2", title)),
    h("p.figure", withUnit(figure, format, text)),
    why(figure.reason),
    below,
    figure.value !== null && marksOf(figure.marks),
  );

/** @type {(page: Page, own: PerOutput, measure: Measure) => [Figure, string]} With its unit. */
function perUnit({ analysis }, own, measure) {
  const [figure, per] = [own[measure], own.unit || "1"];
  if (measure !== "tce" || own.is_money)
    return [figure, `${unitOf(measure, analysis.cost.currency)}/${per}`];
  // Limits on a product's energy are published in kilograms.
  return [
    { ...figure, value: figure.value && figure.value * 1000 },
    `${say("千克标准煤", "kgce")}/${per}`,
  ];
}

/** @type {(page: Page, own: PerOutput, measure: Measure) => unknown[]} */
export function intensityOf(page, own, measure) {
  const [figure, text] = perUnit(page, own, measure);
  return withUnit(figure, ratio, text);
}

/** @type {(page: Page, measure: Measure) => HTMLElement[]} For each product that bears it all. */
export const intensityCards = (page, measure) =>
  Object.values(page.analysis.energy.intensity)
    .filter((own) => own[measure].value !== null)
    .map((own) => {
      const title = own.is_money
        ? say(`单位产值${titleOf(measure)}`, `${titleOf(measure)} by output value`)
        : say(`单位产品${titleOf(measure)}`, `${titleOf(measure)} for each unit`);
      return statCard(title, ...perUnit(page, own, measure), {
        format: ratio,
        below: h("p.soft", own.name),
      });
    });

/** @type {(page: Page, amounts: Amounts) => HTMLElement} In the three measures, with the shares. */
export function amountCards({ analysis }, amounts) {
  const one = (/** @type {Measure} */ measure) => {
    const whole = analysis.total[measure];
    const share = whole.marks.includes("partial") ? NONE : shareOf(amounts[measure], whole.value);
    return statCard(titleOf(measure), amounts[measure], unitOf(measure, analysis.cost.currency), {
      format: measure === "cost" ? formatOf(measure) : glance,
      below: share !== NONE && h("p.soft", say(`占全站点的 ${share}`, `${share} of the site's`)),
    });
  };
  return h("div.stats.fitted", MEASURES.map(one));
}

/**
 * A column of `table`: its title, its cell for a row, and its class.
 * @template Row
 * @typedef {[string, (row: Row) => unknown, string?] | false} Column
 */

/**
 * A table whose further rows are drawn when they are asked for. `last` is always drawn.
 * @type {<Row>(columns: Column<Row>[], rows: Row[], options?: {stack?: boolean, footer?: Row, last?: Row}) => HTMLElement}
 */
export function longTable(columns, rows, options = { stack: true }) {
  const holder = h("div");
  /** @type {(count: number) => HTMLElement} */
  const draw = (count) => {
    const text = say(`显示全部 ${rows.length} 项`, `Show all ${rows.length}`);
    const all = button(text, () => draw(rows.length), "link");
    const shown = table(columns, rows.slice(0, count).concat(options.last ?? []), options);
    return fill(holder, shown, count < rows.length && h("p.more", all));
  };
  return draw(ROWS_AT_ONCE);
}

/**
 * A column for each measure. With `only`, a phone shows just that one.
 * @type {<Row>(page: Page, amountsOf: (row: Row) => Amounts, only?: Measure) => Column<Row>[]}
 */
export const amountColumns = ({ analysis }, amountsOf, only) =>
  MEASURES.map((measure) => [
    inUnit(titleOf(measure), unitOf(measure, analysis.cost.currency)),
    (row) => {
      const { value, reason, marks } = amountsOf(row)[measure];
      if (value !== null) return formatOf(measure)(value);
      return reason || marks.length
        ? h("span", { title: reason }, NONE)
        : h("span.soft.small", say("不适用", "Not applicable"));
    },
    only && only !== measure ? "number roomy" : "number",
  ]);

/** @type {(title: string, text: string) => string} */
export const inUnit = (title, text) => say(`${title}（${text}）`, `${title} (${text})`);

/** @type {(page: import("./types.js").Page) => string} */
export const currencyOf = (page) => unitOf("cost", page.analysis.cost.currency);
