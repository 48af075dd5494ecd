// A mine's methane as its sensors measure it, beside the figure that rests on the appraisal.
import { h } from "../lib/dom.js";
import { NONE, coverage, fixed, signed, tonnes } from "../lib/format.js";
import { monthOf } from "../lib/phrases.js";
import { axis, chart, colour, themed } from "../lib/plot.js";
import { badge, card, notice, table, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { labelled, statCard, why } from "./figures.js";
import { balanceCard } from "./gas-balance.js";
import { findingsOf, formButton, howToBegin } from "./page.js";

/** @import {Figure, Page} from "./types.js" */
/** @import {Column} from "./figures.js" */

/** @typedef {{name: string, kind: string, methane_t: Figure, capture: Figure}} Station */
/** @typedef {{name: string, kind: string, m3_per_min: number | null, basis: string}} StationNow */
/**
 * @typedef {object} Mine
 * @property {string} name
 * @property {Figure} ventilation_t
 * @property {Figure} drainage_t
 * @property {Figure} appraised_t
 * @property {Figure} appraisal_above
 * @property {Station[]} stations
 */

const TONNES = "t CH₄";
/** @type {["ventilation_t" | "drainage_t" | "appraised_t", string, string][]} */
const FIGURES = [
  ["ventilation_t", "风排甲烷", "Ventilation"],
  ["drainage_t", "抽采甲烷", "Drainage"],
  ["appraised_t", "按鉴定值核算", "By the appraisal"],
];

/** @type {(page: Page) => boolean} */
export const isMine = ({ sources }) => Object.values(sources).some((own) => own.takes_stations);

/** @type {(page: Page, id: string, station: Station) => HTMLElement} */
function rateNow({ view }, id, station) {
  const cell = h("span.live", NONE);
  view.onLive((/** @type {{methane: Record<string, {stations: StationNow[]}>} | null} */ live) => {
    const isOwn = (/** @type {StationNow} */ own) =>
      own.name === station.name && own.kind === station.kind;
    const now = live?.methane[id]?.stations.find(isOwn);
    const mark = {
      stale: badge("plain", say("无实时数据", "No live data")),
      estimated: badge("estimated", say("估算", "Estimated")),
    }[now?.basis ?? ""];
    update(cell, mark, " ", fixed(now?.m3_per_min, 2));
  });
  return cell;
}

/** @type {(page: Page, mine: Mine) => HTMLElement} */
function monthsChart({ view, analysis: { months } }, mine) {
  const traces = FIGURES.map(([key, zh, en], index) => ({
    name: say(zh, en),
    x: months.map(monthOf),
    y: months.map((month) => mine[key].months?.[month] ?? null),
    hovertemplate: `%{y:,.1f} ${TONNES}`,
    ...(key === "appraised_t"
      ? { type: "scatter", mode: "lines+markers", line: { color: themed("ink"), dash: "dash" } }
      : { type: "bar", marker: { color: colour(2 * index) } }),
  }));
  const layout = {
    barmode: "stack",
    showlegend: true,
    legend: { orientation: "h", y: 1.15, traceorder: "normal" },
    xaxis: axis({ type: "category", categoryarray: months.map(monthOf), showgrid: false }),
    yaxis: axis({ title: { text: TONNES }, tickformat: ",~f", rangemode: "tozero" }),
  };
  return chart(view, 280, say("逐月甲烷", "Methane in each month")).draw(traces, layout);
}

/** @type {(page: Page, id: string, mine: Mine) => unknown[]} */
function mineCards(page, id, mine) {
  /** @type {Column<Station>[]} */
  const columns = [
    [say("测点", "Station"), (own) => labelled(own.name, own.methane_t), "lead"],
    [
      say("类型", "Kind"),
      ({ kind }) => (kind === "drainage" ? say("抽采", "Drainage") : say("风排", "Ventilation")),
    ],
    [
      say("当前纯量（m³/min）", "Methane now (m³/min)"),
      (own) => rateNow(page, id, own),
      "number",
    ],
    [say("甲烷（t）", "Methane (t)"), (own) => tonnes(own.methane_t.value), "number"],
    [say("数据有效率", "Data capture"), (own) => coverage(own.capture.value), "number"],
  ];
  const above = statCard(say("鉴定值较实测", "Appraisal against measurement"), mine.appraisal_above, "", {
    format: (share) => (share === null ? NONE : `${signed(share * 100, 1)}%`),
    below:
      mine.appraisal_above.value !== null &&
      why(say("按各测点都有数据的小时比较。", "Over the hours that every station measured.")),
  });
  const edit = formButton(page.view, `sources.${id}.ventilation`, say("修改测点", "Edit stations"));
  return [
    h("div.stats.fitted", [
      ...FIGURES.map(([key, zh, en]) => statCard(say(zh, en), mine[key], TONNES)),
      above,
    ]),
    card(
      mine.name,
      edit,
      table(columns, mine.stations, { stack: true }),
      page.analysis.months.length > 1 && monthsChart(page, mine),
    ),
  ];
}

/** @type {(page: Page, id: string) => HTMLElement} */
const withoutStations = ({ view, sources }, id) =>
  card(
    sources[id].name,
    null,
    howToBegin(
      view,
      say(
        "该时段没有回风井或抽采泵站的测点。给出它们的流量和甲烷浓度（在线仪表或导入的报表均可），即可与鉴定值对照，并得到瓦斯平衡。",
        "No shaft or pump station is measured in this period. Give their flow and methane, from sensors or files, to compare them with the appraisal and to see the gas balance.",
      ),
      formButton(view, `sources.${id}.ventilation`, say("添加测点", "Add stations"), "primary"),
    ),
  );

/** @type {(page: Page) => unknown[]} */
export function mineGasTab(page) {
  const { methane, gas_balances: balances, sources } = page.analysis;
  const mines = Object.keys(sources).filter((id) => page.sources[id].takes_stations);
  return [
    notice(
      "info",
      say(
        "实测值仅供对照，不计入排放总量，缺测的时间不作填补。本软件不是安全监控系统，不能代替矿井的安全监控。",
        "What is measured stands beside the total and is not in it, and no gap is filled. carbonmeter is not a safety monitoring system, and does not replace the mine's own.",
      ),
    ),
    findingsOf(page, ["out-of-range", "used-above-drained", "methane-vented"]),
    mines.map((id) => (methane[id] ? mineCards(page, id, methane[id]) : withoutStations(page, id))),
    Object.entries(balances).map(([name, balance]) => balanceCard(page, name, balance)),
  ];
}
