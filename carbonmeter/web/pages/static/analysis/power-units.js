// A power station: its allowance position, what missing tests cost, and each unit by month.
import { h } from "../lib/dom.js";
import { fixed, NONE, signed } from "../lib/format.js";
import { monthOf } from "../lib/phrases.js";
import { badge, card, empty, notice, table, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import * as figures from "./figures.js";
import { addressOf, findingsOf, formButton, howToBegin, sourceLink } from "./page.js";

/** @import {Figure, Page} from "./types.js" */

/**
 * @typedef {object} Unit
 * @property {number | null} capacity_mw
 * @property {Figure} tco2
 * @property {Figure} generation_mwh
 * @property {Figure} heat_gj
 * @property {Figure} running_hours
 * @property {Figure} load_factor
 * @property {{share: Figure} | null} biomass
 * @property {{tco2_per_mwh: Figure}} auxiliary
 */

/**
 * @typedef {object} Test
 * @property {string} source
 * @property {string} point
 * @property {string} point_name
 * @property {"default" | "awaited"} state
 * @property {string} first_day
 * @property {string} last_day
 * @property {number} count
 * @property {string} due
 * @property {number | null} tco2
 * @property {number | null} cost
 */

/**
 * @typedef {Record<"tco2" | "cost" | "awaited_tco2" | "awaited_cost" | "carbon_price", number | null>} TestSums
 * @typedef {TestSums & {tests: Test[]}} MissingTests
 * @typedef {{tco2_per_mwh: number, tco2_per_gj: number, source: string}} Benchmark
 * @typedef {Record<"emissions_t" | "correction" | "power_t" | "heat_t" | "top_up_t" | "allowance_t", number | null>} Steps
 * @typedef {Steps & {benchmark: Benchmark | null, reason: string | null}} UnitAllowance
 * @typedef {Record<"top_up_t" | "total_t" | "emissions_t" | "balance_t" | "balance_value", number | null>} Sums
 * @typedef {Sums & {details: Record<string, UnitAllowance>}} Position
 * @typedef {Position & {year: number, provisional: boolean, reason: string | null, year_end: Position | null}} Allowances
 * @typedef {{generating_units: Record<string, Unit>, missing_tests: MissingTests, allowances: Allowances}} Station
 */

const TCO2 = "tCO₂";

/** @type {(page: Page) => boolean} */
export const isPowerStation = ({ analysis }) => "allowances" in analysis;

/** @type {(value: number | null) => string} */
const whole = (value) => fixed(value, 0);

/** @type {(page: Page, title: string, tonnes: string, money: number | null, ...more: unknown[]) => HTMLElement} */
const stat = (page, title, tonnes, money, ...more) =>
  h(
    "section.card.stat",
    h("header", h("h2", title)),
    h("p.figure", tonnes, tonnes !== NONE && unit(TCO2)),
    Boolean(money) && h("p.soft", say("约合 ", "About "), whole(money && Math.abs(money)), unit(figures.currencyOf(page))),
    more,
  );

/** @type {(page: Page, when: string, position: Position, provisional: boolean) => HTMLElement} */
function balanceCard(page, when, { balance_t: balance, balance_value: value }, provisional) {
  const side =
    balance === null
      ? say("配额盈缺", "allowance balance")
      : balance < 0
        ? say("配额缺口", "allowance shortfall")
        : say("配额盈余", "allowance surplus");
  const marks = figures.marksOf(provisional ? ["estimated", "provisional"] : ["estimated"]);
  const title = say(when + side, `${when}: ${side}`);
  return stat(page, title, whole(balance && Math.abs(balance)), value, balance !== null && marks);
}

/** @type {(page: Page, station: Station) => HTMLElement} */
function headline(page, { allowances, missing_tests: missing }) {
  const { level, running } = page.period;
  const year = running ? say("今年至今", "The year so far") : say("全年", "The year");
  const when = level === "year" ? year : say("本期", "This period");
  const ahead = allowances.year_end;
  return h(
    "div.stats.fitted",
    balanceCard(page, when, allowances, allowances.provisional),
    ahead && balanceCard(page, say("预计年末", "At year-end"), ahead, allowances.provisional),
    stat(page, say("缺测已多计", "Added by missing tests"), whole(missing.tco2), missing.cost),
    stat(
      page,
      say("按期检测还可避免", "Still avoidable by testing"),
      whole(missing.awaited_tco2),
      missing.awaited_cost,
    ),
  );
}

/** @type {(page: Page, missing: MissingTests) => HTMLElement} */
function testsCard(page, { tests, tco2, carbon_price: price }) {
  const title = say("缺少的检测", "Missing tests");
  const priced = price === null ? say("填写碳价", "Give a carbon price") : say("修改碳价", "Change the carbon price");
  const tool = formButton(page.view, "analysis.carbon_price", priced, "");
  const none =
    tco2 === null
      ? say("有燃煤未设置元素碳检测，全部按缺省值计。", "Some coal has no carbon test in the plan, and takes the default.")
      : say("该时段没有缺少的检测。", "No test is missing in this period.");
  if (!tests.length) return card(title, tool, empty(none));
  const days = (/** @type {Test} */ own) =>
    own.first_day === own.last_day ? own.first_day : `${own.first_day} ${say("至", "to")} ${own.last_day.slice(5)}`;
  const state = (/** @type {Test} */ own) =>
    own.state === "awaited"
      ? badge("estimated", say(`${own.due} 到期`, `Due ${own.due}`))
      : badge("error", say("已逾期，取缺省值", "Overdue: default"));
  const point = (/** @type {Test} */ own) => [
    h("a", { href: addressOf(page, ["meters", own.point], { at: own.first_day.slice(0, 7) }) }, own.point_name),
    h("div.soft.small", sourceLink(page, own.source)),
  ];
  const rows = figures.longTable(
    [
      [say("检测项目", "Test"), point, "lead"],
      [say("取样日期", "Sampled"), days],
      [say("缺少个数", "Results lacking"), (own) => own.count, "number"],
      [say("状态", "State"), state],
      [figures.inUnit(say("缺省值多计", "The default adds"), TCO2), (own) => whole(own.tco2), "number"],
      price !== null && [figures.inUnit(say("折合", "Worth"), figures.currencyOf(page)), (own) => whole(own.cost), "number"],
    ],
    tests,
  );
  const method = say(
    "多计量是缺省值与本年实测平均值之差，没有实测结果时无法估算。尚未到期的暂按该平均值计。燃煤元素碳须在取样后40天内完成检测。",
    "The default is compared with the mean of the year's results, which stands in until a test is due. Coal's carbon must be tested within 40 days of sampling.",
  );
  const at = price !== null && say(`碳价 ${fixed(price, 2, 0)} ${figures.currencyOf(page)}/t。`, ` A tonne is priced at ${fixed(price, 2, 0)} ${figures.currencyOf(page)}.`);
  return card(title, tool, rows, h("p.soft.small", method, at));
}

/** @type {(position: Position) => HTMLElement} */
function allowanceTable({ details, top_up_t, total_t, emissions_t }) {
  /** @typedef {Partial<UnitAllowance> & {name: string}} Row */
  const rows = Object.entries(details).map(([name, own]) => /** @type {Row} */ ({ ...own, name }));
  if (top_up_t) rows.push({ name: say("缺口率20%上限补发", "Made up to 80 %"), top_up_t, allowance_t: top_up_t });
  /** @type {(title: string, key: keyof Steps, decimals?: number) => figures.Column<Row>} */
  const step = (title, key, decimals = 0) => [title, (own) => (own[key] === undefined ? "" : fixed(own[key], decimals)), "number"];
  const name = (/** @type {Row} */ { name, benchmark, reason, allowance_t }) => [
    name,
    figures.why(allowance_t !== null && reason),
    figures.why(benchmark && `${benchmark.tco2_per_mwh} tCO₂/MWh · ${benchmark.tco2_per_gj} tCO₂/GJ · ${benchmark.source}`),
  ];
  const balance = (/** @type {Row} */ own) =>
    typeof own.allowance_t === "number" ? signed(own.allowance_t - (own.emissions_t ?? 0), 0) : NONE;
  const columns = [
    [say("机组", "Unit"), name, "lead"],
    step(say("调峰修正系数", "Low-load correction"), "correction", 6),
    step(say("发电配额", "For power"), "power_t"),
    step(say("供热配额", "For heat"), "heat_t"),
    step(say("豁免补发", "Made up by"), "top_up_t"),
    step(say("配额", "Allowance"), "allowance_t"),
    step(say("排放量", "Emissions"), "emissions_t"),
    [say("盈缺", "Balance"), balance, "number"],
  ];
  return table(columns, rows, { stack: true, footer: { name: say("合计", "Total"), allowance_t: total_t, emissions_t } });
}

/** @type {(allowances: Allowances) => HTMLElement} */
function allowancesCard(allowances) {
  const caveat = say(
    "这是估算，配额以主管部门按核查结果核定的为准。",
    "This is an estimate: the authority allocates on verified figures.",
  );
  const ahead = say(
    "年末数按今年至今的平均速率推算，未考虑供热季节。",
    " The year's end assumes the mean rate so far, with no heating season.",
  );
  return card(
    figures.inUnit(say(`${allowances.year}年度配额估算`, `Estimated allowances for ${allowances.year}`), TCO2),
    null,
    allowanceTable(allowances),
    h("p.soft.small", caveat, allowances.year_end && ahead),
  );
}

/** @type {(page: Page, name: string, own: Unit) => HTMLElement} */
function unitCard(page, name, own) {
  /** @type {[string, Figure | undefined, number][]} */
  const all = [
    [figures.inUnit(say("排放量", "Emissions"), TCO2), own.tco2, 0],
    [figures.inUnit(say("发电量", "Generation"), "MWh"), own.generation_mwh, 1],
    [figures.inUnit(say("供热量", "Heat"), "GJ"), own.heat_gj, 1],
    [say("运行小时数", "Running hours"), own.running_hours, 1],
    [figures.inUnit(say("负荷系数", "Load factor"), "%"), own.load_factor, 2],
    [figures.inUnit(say("发电碳排放强度", "For power"), "tCO₂/MWh"), own.auxiliary.tco2_per_mwh, 4],
    [figures.inUnit(say("生物质热量占比", "Biomass"), "%"), own.biomass?.share, 1],
  ];
  const shown = all.flatMap(([title, figure, decimals]) =>
    figure && Object.values(figure.months ?? {}).some((value) => value !== null) ? [{ title, figure, decimals }] : [],
  );
  // The whole period has no month.
  const label = (/** @type {string} */ month) => {
    const marks = shown.flatMap(({ figure }) => (month ? (figure.month_marks?.[month] ?? []) : figure.marks));
    return h("div.named", h("span", month ? monthOf(month) : say("本期", "The period")), figures.marksOf([...new Set(marks)]));
  };
  const columns = shown.map(({ title, figure, decimals }) => [
    title,
    (/** @type {{month: string}} */ { month }) => fixed(month ? (figure.months?.[month] ?? null) : figure.value, decimals),
    "number",
  ]);
  const months = page.analysis.months.length > 1 ? page.analysis.months.map((month) => ({ month })) : [];
  const first = [say("月份", "Month"), (/** @type {{month: string}} */ { month }) => label(month), "lead"];
  const rows = table([first, ...columns], months.length ? months : [{ month: "" }], {
    stack: true,
    footer: months.length ? { month: "" } : undefined,
  });
  return card(name, own.capacity_mw !== null && h("span.soft", `${own.capacity_mw} MW`), rows);
}

/** @type {(page: Page) => unknown[]} */
export function powerUnitsTab(page) {
  const station = /** @type {Page["analysis"] & Station} */ (page.analysis);
  const { allowances } = station;
  const hasUnits = Object.keys(allowances.details).length > 0;
  const add = formButton(page.view, "generating_units", say("添加机组", "Add a unit"), "");
  const year = addressOf(page, ["analysis"], { tab: "units", at: allowances.year });
  const toYear = h("a", { href: year }, say("查看全年", "See the whole year"));
  return [
    findingsOf(page, ["beyond-the-unit", "unit-to-check"]),
    page.period.level !== "year" &&
      notice("info", say("配额按年度核定，这里只是本期的数。", "Allowances are for a year, and this is only a part. "), toYear),
    allowances.reason && (hasUnits ? notice("warning", allowances.reason) : howToBegin(page.view, allowances.reason, add)),
    headline(page, station),
    testsCard(page, station.missing_tests),
    hasUnits && allowancesCard(allowances),
    Object.entries(station.generating_units).map(([name, own]) => unitCard(page, name, own)),
  ];
}
