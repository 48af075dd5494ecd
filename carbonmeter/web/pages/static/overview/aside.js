// What stands beside the chart.
import { fill, h } from "../lib/dom.js";
import { NONE, TCO2E, ago, fixed, significant } from "../lib/format.js";
import { badge, card, unit, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { lastValue } from "../parts/readings.js";
import { protocolName, state } from "../parts/states.js";
import { change } from "./headline.js";

const MOST_MATTERS = 6;
const MOST_TILES = 8;

export function attention(view, matters) {
  if (!matters.length) return h("p.all-well", say("一切正常。", "Nothing needs attention."));
  const address = ({ kind, subject, year }) =>
    ({
      point: view.address("meters", subject),
      calibration: view.address("meters", subject),
      device: view.address("meters"),
      data: `${view.address("data")}?at=${year}`,
      finding: `${view.address("quality")}?at=${year}`,
      year: `${view.address("reports")}?at=${subject}`,
    })[kind];
  const item = (matter) =>
    h(`li.${matter.severity}`, h("a", { href: address(matter) }, matter.message));
  const more = matters.length - MOST_MATTERS;
  return [
    h("ul.matters", matters.slice(0, MOST_MATTERS).map(item)),
    more > 0 &&
      h(
        "details",
        h("summary", say(`另有 ${more} 项`, `${more} more`)),
        h("ul.matters", matters.slice(MOST_MATTERS).map(item)),
      ),
  ];
}

export function forecast({ forecast: { tco2e, explanation }, year: { budget_tco2e: budget } }) {
  const over = tco2e - budget;
  const against =
    over > 0
      ? say(`超出预算 ${fixed(over, 0)}`, `${fixed(over, 0)} over budget`)
      : say(`低于预算 ${fixed(-over, 0)}`, `${fixed(-over, 0)} under budget`);
  return [
    h("p.figure.modest", tco2e === null ? NONE : `≈ ${fixed(tco2e, 0)}`, unit(TCO2E)),
    budget !== null &&
      h(
        "p",
        tco2e !== null && badge(over > 0 ? "warning" : "good", against),
        h("span.soft", say(` 年度预算 ${fixed(budget, 0)}`, ` The budget is ${fixed(budget, 0)}`)),
      ),
    h("p.soft.small", explanation),
  ];
}

export function intensities(found) {
  const one = (own) =>
    h(
      "div.intensity",
      h(
        "p.soft",
        own.name,
        own.accounting_unit && ` · ${own.accounting_unit}`,
        own.own_sources && say(" · 不含成员", " · without members"),
      ),
      h("p.figure.modest", significant(own.tco2e_per_unit, 4), unit(`${TCO2E}/${own.unit || "1"}`)),
      own.provisional && state("estimated"),
      own.tco2e_per_unit !== null &&
        own.last_year_tco2e_per_unit !== null &&
        h(
          "p.soft",
          !own.mostly_estimated && change(own.tco2e_per_unit, own.last_year_tco2e_per_unit),
          say(" 去年 ", " last year "),
          significant(own.last_year_tco2e_per_unit, 4),
        ),
    );
  if (!found.length)
    return h(
      "p.soft",
      say(
        "在监测计划的“产品产量”中列出产量监测点，即可看到单位产品排放。",
        "Name the points of your output under products in the plan to see tonnes for each unit.",
      ),
    );
  return [
    found.map(one),
    h(
      "p.soft.small",
      say(
        "按本年已有产量记录的时段计算。",
        "Over the part of this year for which output is on record.",
      ),
    ),
  ];
}

export function tiles(view, meters) {
  const byId = new Map(meters.map((own) => [own.id, own]));
  const [element, cells] = [h("div.tiles"), new Map()];
  const whole = card(
    say("仪表读数", "Meters"),
    h("a", { href: view.address("meters") }, say("全部仪表", "All meters")),
    element,
  );
  whole.hidden = true;
  view.onLive((live) => {
    if (!live) return;
    const metered = Object.entries(live.points).filter(([, point]) => point.protocol);
    const shown = metered
      .sort(([, a], [, b]) => (a.quality === "good") - (b.quality === "good"))
      .slice(0, MOST_TILES);
    whole.hidden = !shown.length;
    if (shown.length !== cells.size || shown.some(([id]) => !cells.has(id))) {
      cells.clear();
      for (const [id] of shown)
        cells.set(id, h("a.tile", { href: view.address("meters", id), "data-point": id }));
      fill(element, [...cells.values()]);
    }
    for (const [id, point] of shown) {
      const cell = cells.get(id);
      if (!cell.firstChild)
        fill(cell, h("span.soft", point.name), h("span.reading.live"), h("span.soft.small"));
      update(cell.children[1], lastValue(point, byId.get(id), [8, 4]));
      update(
        cell.children[2],
        point.quality === "good" ? h("i.dot.good") : state(point.quality),
        ` ${ago(point.time, live.time)} · ${protocolName(point.protocol)}`,
      );
    }
  });
  return whole;
}
