// Where a mine's methane went, as a diagram and a table.
import { h } from "../lib/dom.js";
import { coverage, fixed, percent, tonnes } from "../lib/format.js";
import { chart, colour, themed } from "../lib/plot.js";
import { card, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { labelled, longTable, why } from "./figures.js";
import { enterpriseName } from "./page.js";

/** @import {Figure, Page} from "./types.js" */
/** @import {Column} from "./figures.js" */

/** @typedef {"ventilated" | "drained" | "used" | "flared" | "vented" | "unlit_flare"} Stream */
/**
 * @typedef {object} VentingDay
 * @property {string} day
 * @property {number} methane
 * @property {number} drained_m3_per_min
 * @property {number} vented_m3_per_min
 */
/**
 * @typedef {Record<`${Stream}_t` | "capture" | "ventilated_capture", Figure>
 *   & Partial<Record<`${Stream}_share`, Figure>> & {venting_days: VentingDay[]}} Balance
 */

/** @type {Record<Stream, [string, string]>} */
const STREAMS = {
  ventilated: ["风排", "Ventilated"],
  drained: ["抽采", "Drained"],
  used: ["利用", "Used"],
  flared: ["火炬燃烧", "Flared"],
  vented: ["放空", "Vented"],
  unlit_flare: ["其中经未点燃的火炬", "Of that, through an unlit flare"],
};

/** @type {(page: Page, balance: Balance) => unknown} */
function diagram({ view }, balance) {
  // Flows of different hours would be drawn out of proportion.
  const isLike = Number(balance.ventilated_capture.value) >= 0.99 * Number(balance.capture.value);
  /** @type {[Stream | "all", Stream, string][]} */
  const wanted = [
    ["all", "ventilated", colour(0)],
    ["all", "drained", colour(2)],
    ["drained", "used", colour(2)],
    ["drained", "flared", colour(3)],
    ["drained", "vented", colour(1)],
  ];
  const size = (/** @type {Stream} */ stream) => balance[`${stream}_t`].value ?? 0;
  const links = wanted.filter(([from, to]) => size(to) > 0 && (isLike || from !== "all"));
  const nodes = [...new Set(links.flatMap((link) => [link[0], link[1]]))];
  const label = (/** @type {Stream | "all"} */ node) =>
    node === "all"
      ? `${say("矿井涌出", "Released")}  ${tonnes(size("ventilated") + size("drained"))}`
      : `${say(...STREAMS[node])}  ${tonnes(size(node))}`;
  const trace = {
    type: "sankey",
    arrangement: "fixed",
    hoverinfo: "skip",
    textfont: { color: themed("ink"), size: 12, shadow: "none" },
    node: {
      label: nodes.map(label),
      color: nodes.map((node) => links.find(([, to]) => to === node)?.[2] ?? themed("soft")),
      align: "left",
      pad: 18,
      thickness: 14,
      line: { width: 0 },
    },
    link: {
      source: links.map(([from]) => nodes.indexOf(from)),
      target: links.map(([, to]) => nodes.indexOf(to)),
      value: links.map(([, to]) => size(to)),
      color: links.map(([, , tint]) => `${tint}55`),
    },
  };
  return links.length > 0 && chart(view, 280, say("瓦斯流向图", "The flows of gas")).draw([trace], {});
}

/** @type {(days: VentingDay[]) => HTMLElement | false} */
function ventingDays(days) {
  /** @type {Column<VentingDay>[]} */
  const columns = [
    [say("日期", "Day"), (own) => own.day, "lead"],
    [say("日均浓度", "Mean methane"), (own) => percent(own.methane), "number"],
    [
      say("抽采纯量（m³/min）", "Drained (m³/min)"),
      (own) => fixed(own.drained_m3_per_min, 1),
      "number",
    ],
    [
      say("放空纯量（m³/min）", "Vented (m³/min)"),
      (own) => fixed(own.vented_m3_per_min, 1),
      "number",
    ],
  ];
  const title = say(
    `达到限值的抽采瓦斯被放空的日期（${days.length}）`,
    `Days on which gas of the stated strength and flow was vented (${days.length})`,
  );
  return days.length > 0 && h("details", h("summary", title), longTable(columns, days));
}

/** @type {(page: Page, name: string, balance: Balance) => HTMLElement} */
export function balanceCard(page, name, balance) {
  const within = ["used", "flared", "vented", "unlit_flare"];
  const title = (/** @type {Stream} */ own) =>
    h(within.includes(own) ? "div.inner" : "div", labelled(say(...STREAMS[own]), figure(own)));
  // The rows of the drained gas share their reasons, which are given once.
  const figure = (/** @type {Stream} */ own) => {
    const stated = balance[`${own}_t`];
    const isTold = own !== "drained" && stated.reason === balance.drained_t.reason;
    return isTold ? { ...stated, reason: null } : stated;
  };
  /** @type {Column<Stream>[]} */
  const columns = [
    ["", title],
    [say("甲烷（t）", "Methane (t)"), (own) => tonnes(figure(own).value), "number"],
    [say("占比", "Share"), (own) => percent(balance[`${own}_share`]?.value ?? null), "number"],
    [
      say("数据有效率", "Data capture"),
      (own) => coverage(balance[own === "ventilated" ? "ventilated_capture" : "capture"].value),
      "number",
    ],
  ];
  const mine = enterpriseName(page.view, name);
  return card(
    say(`${mine}：瓦斯平衡`, `${mine}: gas balance`),
    null,
    diagram(page, balance),
    table(columns, Object.keys(STREAMS)),
    why(
      say(
        "只计抽采、利用和火炬各表计都有数据的小时。放空为抽采减去利用和火炬燃烧，含各表计的误差。抽采的占比为抽采率；其余为占抽采量的比例。",
        "It holds only the hours in which the meters of drainage, use and flares all have data. Vented is drained less used and flared, and holds their errors. The drained share is of all the methane, and the others are of the drained.",
      ),
    ),
    ventingDays(balance.venting_days),
  );
}
