// A meter's load: its curve, its highest demand in each month, and its draw with nothing made.
import { h } from "../lib/dom.js";
import { fixed, glance, local, minute, percent } from "../lib/format.js";
import { go, here, withQuery } from "../lib/navigation.js";
import { monthOf } from "../lib/phrases.js";
import { axis, chart, colour, plain, timeAxis } from "../lib/plot.js";
import { card, empty, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { inUnit, statCard } from "./figures.js";
import { formButton } from "./page.js";

/** @import {Meter} from "../lib/types.js" */
/** @import {Period, View} from "./types.js" */
/** @typedef {{value: number, time: string, mean: number, hours: number}} Peak */

/**
 * @typedef {object} Load
 * @property {string} unit
 * @property {string} amount_unit
 * @property {string} note
 * @property {string} from
 * @property {(number | null)[]} curve
 * @property {(number | null)[]} day
 * @property {Record<string, Peak>} peaks
 * @property {{hours: number, mean: number | null, amount: number, share: number | null,
 *   reason: string | null}} idle
 * @property {string | null} reason
 */

const HOUR_MS = 3_600_000;

/** @type {(meter: Meter) => boolean} */
export const hasLoad = ({ by_hand, kind }) =>
  !by_hand && ["counter", "rate", "amount"].includes(kind);

/** @type {(view: View, period: Period, load: Load, peak: Peak) => HTMLElement} */
function curveOf(view, period, load, peak) {
  const start = Date.parse(load.from);
  const hovertemplate = `%{y:,.1f} ${plain(load.unit)}<extra></extra>`;
  const curve = {
    type: "scatter",
    mode: "lines",
    x: [...load.curve, null].map((_, index) => local(start + index * HOUR_MS)),
    y: [...load.curve, load.curve.at(-1)],
    line: { color: colour(0), width: 1.4, shape: "hv" },
    hovertemplate,
  };
  const highest = {
    x: local(peak.time),
    y: peak.value,
    text: say("最大", "Highest"),
    ax: load.curve.indexOf(peak.value) < load.curve.length / 2 ? 24 : -24,
    ay: -20,
    arrowcolor: colour(1),
    font: { color: colour(1) },
  };
  return chart(view, 280, say("负荷曲线", "Load curve")).draw([curve], {
    margin: { l: 8, r: 8, t: 30, b: 8 },
    xaxis: timeAxis(period.from, period.to),
    yaxis: axis({ tickformat: ",~r", rangemode: "tozero" }),
    annotations: [highest],
  });
}

/** @type {(view: View, load: Load) => HTMLElement} */
function dayOf(view, load) {
  const x = load.day.map((_, hour) => `${String(hour).padStart(2, "0")}:00`);
  const hovertemplate = `%{y:,.1f} ${plain(load.unit)}<extra></extra>`;
  return chart(view, 240, say("日内平均负荷", "The mean day")).draw(
    [{ type: "bar", x, y: load.day, marker: { color: colour(0) }, hovertemplate }],
    {
      xaxis: axis({ type: "category", categoryarray: x, showgrid: false }),
      yaxis: axis({ tickformat: ",~r" }),
    },
  );
}

/** @type {(view: View, load: Load, peak: Peak) => HTMLElement} */
function stats(view, { unit, amount_unit, idle, peaks }, peak) {
  const all = Object.values(peaks);
  const hours = all.reduce((sum, own) => sum + own.hours, 0);
  const mean = all.reduce((sum, own) => sum + own.mean * own.hours, 0) / hours;
  /** @type {(title: string, value: number | null, below: unknown, reason?: string | null) => HTMLElement} */
  const one = (title, value, below, reason = null) =>
    statCard(title, { value, marks: [], reason }, unit, { below: h("p.soft", below) });
  const [rate, measured] = [percent(peak.value > 0 ? mean / peak.value : null), fixed(hours, 0)];
  const [drawn, share] = [`${glance(idle.amount)} ${amount_unit}`, percent(idle.share)];
  return h(
    "div.stats.fitted",
    one(say("最大小时负荷", "Highest hourly demand"), peak.value, minute(peak.time)),
    one(
      say("平均负荷", "Mean load"),
      mean,
      say(
        `负荷率 ${rate}，实测 ${measured} 小时`,
        `${rate} of the highest, over ${measured} measured hours`,
      ),
    ),
    one(
      say("停产时负荷", "Idle draw"),
      idle.mean,
      idle.hours
        ? say(
            `${idle.hours} 小时共用 ${drawn}，占 ${share}`,
            `${drawn} in ${idle.hours} hours, ${share} of all`,
          )
        : formButton(view, "shutdowns", say("登记停产时段", "Declare a shutdown")),
      idle.reason,
    ),
  );
}

/** @type {(load: Load) => HTMLElement} */
function peaksTable({ peaks }) {
  /** @type {import("./figures.js").Column<[string, Peak]>[]} */
  const columns = [
    [say("月份", "Month"), ([at]) => h("a", { href: here({ at }) }, monthOf(at))],
    [say("最大", "Highest"), ([, own]) => glance(own.value), "number"],
    [say("出现时间", "When"), ([, own]) => minute(own.time).slice(5), "number"],
    [say("平均", "Mean"), ([, own]) => glance(own.mean), "number"],
    [say("实测小时", "Hours measured"), ([, own]) => own.hours, "number"],
  ];
  return table(columns, Object.entries(peaks));
}

/** @type {(view: View, period: Period) => Promise<unknown[]>} */
export async function loadTab(view, period) {
  /** @type {Meter[]} */
  const meters = (await view.get("meters")).meters.filter(hasLoad);
  const title = say("负荷曲线", "Load curve");
  if (!meters.length) {
    const text = say(
      "负荷曲线需要至少每小时一个读数，按月的台账画不出来。",
      "A load curve needs a reading at least every hour, which a monthly ledger does not have.",
    );
    const link = h(
      "a.button",
      { href: view.address("meters") },
      say("去接入仪表", "Connect a meter"),
    );
    return [card(title, null, h("div.begin", h("p", text), h("div.tools", link)))];
  }
  const meter =
    meters.find(({ id }) => id === view.query.get("point")) ??
    meters.find((own) => own.hourly_unit.endsWith("Wh")) ??
    meters[0];
  const path = ["points", meter.id, "load"];
  /** @type {[Load, Load | false]} */
  const [load, ofYear] = await Promise.all([
    view.get(path, { from: period.from, to: period.to }),
    period.level === "month" && view.get(path, { year: period.year }),
  ]);
  const onchange = () => go(here({ point: chooser.value }));
  const chooser = h(
    "select",
    { onchange, "aria-label": say("仪表", "Meter") },
    meters.map((own) => h("option", { value: own.id, selected: own === meter }, own.name)),
  );
  const readings = withQuery(view.address("meters", meter.id), { at: period.at });
  const tools = h(
    "div.tools",
    chooser,
    h("a", { href: readings }, say("查看读数", "See its readings")),
  );
  const [peak] = Object.values(load.peaks).sort((a, b) => b.value - a.value);
  if (!peak) return [tools, card(title, null, empty(load.reason))];
  return [
    tools,
    stats(view, load, peak),
    card(
      inUnit(title, load.unit),
      null,
      curveOf(view, period, load, peak),
      h("p.soft.small", load.note),
    ),
    period.level !== "day" &&
      h(
        "div.columns.even",
        card(inUnit(say("日内平均负荷", "The mean day"), load.unit), null, dayOf(view, load)),
        card(
          inUnit(say("每月最大负荷", "Highest demand in each month"), load.unit),
          null,
          peaksTable(ofYear || load),
        ),
      ),
  ];
}
