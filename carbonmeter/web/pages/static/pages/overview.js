import { fill, h } from "../lib/dom.js";
import { NONE, TCO2E, ago, fixed, glance, local, percent, rate, signed, significant, tonnes } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { periodName, periodOf, periodPicker } from "../lib/period.js";
import { colour } from "../lib/plot.js";
import { badge, card, choices, empty, heading, table, unit, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { bars, emissionsOf } from "../parts/bars.js";
import { SMALLEST_TONNES, bases, closedNotice, protocolName, state } from "../parts/states.js";

const REFRESH_SECONDS = 20;
const MOST_MATTERS = 6;
const MOST_TILES = 8;
const SPANS = { today: ["今日", "Today"], month: ["本月", "This month"], year: ["本年", "This year"] };

function change(now, before) {
  if (!(before > 0)) return null;
  const share = now / before - 1;
  if (Math.abs(share) < 0.0005) return h("span.change", "±0.0%");
  return h("span.change", { class: share > 0 ? "up" : "down" }, `${share > 0 ? "▲" : "▼"} ${percent(Math.abs(share))}`);
}

function meter(share, mark, over) {
  const width = (part) => `${Math.min(Math.max(part, 0), 1) * 100}%`;
  return h("div.meter", { class: over && "over" }, h("i", { style: { width: width(share) } }), h("b", { style: { left: width(mark) } }));
}

function soFarCard(view, key) {
  const [figure, marks, rest] = [h("span.live", { id: `${key}-total` }), h("span.marks"), h("div")];
  const element = h("section.card.stat", h("header", h("h2", say(...SPANS[key]))), h("p.figure", figure, unit(TCO2E)), rest, marks);
  view.onLive((live) => update(figure, live ? glance(live[`${key}_tco2e`]) : NONE));
  element.show = (own) => {
    const { tco2e, last_year_tco2e: before, budget_tco2e: budget } = own;
    const used = budget && percent(tco2e / budget, 0);
    const ofBudget = key === "year" ? say(`已用预算 ${used}`, `${used} of the budget`) : say(`已用均摊预算 ${used}`, `${used} of its share of the budget`);
    fill(marks, bases(own, true));
    fill(
      rest,
      h("p.soft", before === null ? say("无可比的去年同期数", "No comparable figure for last year") : [change(tco2e, before), say(` 去年同期 ${glance(before)}`, ` last year ${glance(before)}`)]),
      budget > 0 && [meter(tco2e / budget, own.elapsed, tco2e > budget), h("p.soft.small", ofBudget)],
    );
  };
  return element;
}

function rateCard(view, tintOf) {
  const [figure, marks, mix, time] = [h("span.live", { id: "rate" }), h("span.marks"), h("div.mix"), h("p.soft")];
  const split = h("p.soft.small");
  view.onLive((live) => {
    update(figure, live ? rate(live.rate_tco2e_per_h) : NONE);
    update(marks, live && state(live.rate_basis));
    update(time, live ? [h("i.pulse"), say("实时 ", "Live at "), local(live.time).slice(11)] : say("等待数据…", "Waiting for data…"));
    const rates = Object.entries(live?.sources ?? {}).map(([id, source]) => [id, source.name, source.rate_tco2e_per_h ?? 0]);
    const part = ([id, name, own]) => h("i", { title: name, style: { flexGrow: Math.round(own * 1000), background: tintOf(id) } });
    const sum = (sign) => rate(rates.reduce((total, [, , own]) => total + Math.max(sign * own, 0), 0));
    update(mix, rates.filter(([, , own]) => own > 0).map(part));
    update(split, live?.rate_tco2e_per_h != null && say(`排放 ${sum(1)}，扣减 ${sum(-1)}`, `${sum(1)} emitted, ${sum(-1)} deducted`));
  });
  return h("section.card.stat.now", h("header", h("h2", say("当前排放速率", "Rate now"))), h("p.figure", figure, unit(`${TCO2E}/h`)), time, mix, split, marks);
}

function attention(view, matters) {
  if (!matters.length) return h("p.all-well", say("一切正常。", "Nothing needs attention."));
  const address = ({ kind, subject }) =>
    ({
      point: view.address("meters", subject),
      calibration: view.address("meters", subject),
      device: view.address("meters"),
      data: view.address("data"),
      finding: view.address("quality"),
      year: `${view.address("reports")}?at=${subject}`,
    })[kind];
  const item = (matter) => h(`li.${matter.severity}`, h("a", { href: address(matter) }, matter.message));
  const more = matters.length - MOST_MATTERS;
  return [
    h("ul.matters", matters.slice(0, MOST_MATTERS).map(item)),
    more > 0 && h("details", h("summary", say(`另有 ${more} 项`, `${more} more`)), h("ul.matters", matters.slice(MOST_MATTERS).map(item))),
  ];
}

function forecast({ forecast: { tco2e, explanation }, year: { budget_tco2e: budget } }) {
  const over = tco2e - budget;
  const against = over > 0 ? say(`超出预算 ${fixed(over, 0)}`, `${fixed(over, 0)} over budget`) : say(`低于预算 ${fixed(-over, 0)}`, `${fixed(-over, 0)} under budget`);
  return [
    h("p.figure.modest", tco2e === null ? NONE : `≈ ${fixed(tco2e, 0)}`, unit(TCO2E)),
    budget !== null && h("p", tco2e !== null && badge(over > 0 ? "warning" : "good", against), h("span.soft", say(` 年度预算 ${fixed(budget, 0)}`, ` The budget is ${fixed(budget, 0)}`))),
    h("p.soft.small", explanation),
  ];
}

function intensities(found) {
  const one = (own) =>
    h(
      "div.intensity",
      h("p.soft", own.name, own.accounting_unit && ` · ${own.accounting_unit}`),
      h("p.figure.modest", significant(own.tco2e_per_unit, 4), unit(`${TCO2E}/${own.unit || "1"}`)),
      own.tco2e_per_unit !== null && own.last_year_tco2e_per_unit !== null &&
        h("p.soft", change(own.tco2e_per_unit, own.last_year_tco2e_per_unit), say(" 去年 ", " last year "), significant(own.last_year_tco2e_per_unit, 4)),
    );
  if (!found.length) return h("p.soft", say("在监测计划的 products 中列出产量监测点，即可看到单位产品排放。", "Name the points of your output under products in the plan to see tonnes for each unit."));
  return [found.map(one), h("p.soft.small", say("按本年已有产量记录的时段计算。", "Over the part of this year for which output is on record."))];
}

function totalsTable(view, period, emissions, bySource, tintOf, rates) {
  const largest = Math.max(...emissions.totals.map((total) => Math.abs(total.tco2e)), 1e-9);
  const name = (row) => {
    const href = bySource && row.id && withQuery(view.address("sources", row.id), { at: period.at });
    return row.id ? [h("i.swatch", { style: { background: tintOf(row.id) } }), h(href ? "a" : "span", { href }, row.name)] : row.name;
  };
  const bar = (row) => row.id && h("div.share", h("i", { class: row.tco2e < 0 && "deducted", style: { width: `${(Math.abs(row.tco2e) / largest) * 100}%`, color: tintOf(row.id) } }));
  const shift = (row) => Math.abs((row.current_tco2e ?? 0) - (row.tco2e ?? 0)) >= SMALLEST_TONNES && badge("warning", say("现差 ", "now ") + signed(row.current_tco2e - row.tco2e));
  const now = (row) => row.id && rates.set(row.id, rates.get(row.id) ?? h("span.live")).get(row.id);
  const complete = emissions.totals.every((total) => total.complete);
  const columns = [
    [bySource ? say("排放源", "Source") : say("核算单元", "Enterprise"), (row) => h("div.named", h("span", name(row)), h("span.marks", bases(row), row.id && shift(row)))],
    ["", bar, "bar roomy"],
    [say("当前 t/h", "Now, t/h"), now, "number"],
    [periodName(period), (row) => tonnes(row.tco2e), "number"],
  ];
  const rows = [...emissions.totals].sort((a, b) => b.tco2e - a.tco2e);
  return table(columns, rows, { footer: { name: say(`合计（${TCO2E}）`, `Total (${TCO2E})`), tco2e: emissions.total_tco2e, complete } });
}

function showRates(rates, live, bySource) {
  for (const [id, cell] of rates) {
    const own = Object.entries(live?.sources ?? {}).filter(([key, source]) => (bySource ? key : source.accounting_unit) === id).map(([, source]) => source);
    const has = (basis) => own.some((source) => source.rate_basis === basis);
    const text = rate(own.reduce((sum, source) => sum + source.rate_tco2e_per_h, 0));
    const guess = has("estimated") && h("span.guess", { title: say("按台账暂估", "Estimated from the ledger") }, `≈ ${text}`);
    update(cell, !own.length ? NONE : has("stale") ? state("stale") : guess || text);
  }
}

function tiles(view, meters) {
  const units = new Map(meters.map((own) => [own.id, own.unit]));
  const [element, cells] = [h("div.tiles"), new Map()];
  const whole = card(say("仪表读数", "Meters"), h("a", { href: view.address("meters") }, say("全部仪表", "All meters")), element);
  whole.hidden = true;
  view.onLive((live) => {
    if (!live) return;
    const metered = Object.entries(live.points).filter(([, point]) => point.protocol);
    const shown = metered.sort(([, a], [, b]) => (a.quality === "good") - (b.quality === "good")).slice(0, MOST_TILES);
    whole.hidden = !shown.length;
    if (shown.length !== cells.size || shown.some(([id]) => !cells.has(id))) {
      cells.clear();
      for (const [id] of shown) cells.set(id, h("a.tile", { href: view.address("meters", id), "data-point": id }));
      fill(element, [...cells.values()]);
    }
    for (const [id, point] of shown) {
      const cell = cells.get(id);
      if (!cell.firstChild) fill(cell, h("span.soft", point.name), h("span.reading"), h("span.soft.small"));
      update(cell.children[1], h("b.live", { class: point.quality !== "good" && "stale" }, significant(point.value, point.kind === "counter" ? 8 : 4)), unit(units.get(id)));
      update(cell.children[2], point.quality === "good" ? h("i.dot.good") : state(point.quality), ` ${ago(point.time, live.time)} · ${protocolName(point.protocol)}`);
    }
  });
  return whole;
}

export async function show(view) {
  const period = periodOf(view.query.get("at"), ["years", "year", "month", "day"]);
  const [by, grouping] = choices(view, "by", [["source", say("按排放源", "By source")], ["accounting_unit", say("按核算单元", "By enterprise")]]);
  const load = () => Promise.all([view.get("overview"), emissionsOf(view, period, { by })]);
  let [[overview, emissions], { meters }] = await Promise.all([load(), view.get("meters")]);
  const bySource = by === "source";
  const tintOf = (id) => colour(emissions.series.findIndex((series) => series.id === id));
  const spans = Object.keys(SPANS).map((key) => [key, soFarCard(view, key)]);
  const [closed, totals, matters, outlook, perUnit, units] = [0, 1, 2, 3, 4, 5].map(() => h("div"));
  const [plot, rates] = [bars(view, period, 300), new Map()];
  let entry, latest;

  function draw() {
    for (const [key, element] of spans) element.show(overview[key]);
    fill(closed, emissions.closed.map((year) => closedNotice(view, year)));
    plot.show(emissions);
    fill(totals, emissions.totals.length ? totalsTable(view, period, emissions, bySource, tintOf, rates) : empty(say("该时段没有排放源。", "No source ran in this period.")));
    fill(matters, attention(view, overview.attention));
    fill(outlook, forecast(overview));
    fill(perUnit, intensities(overview.intensities));
    fill(units, overview.accounting_units.length > 1 && h("div.units", overview.accounting_units.map(unitCard)));
    showRates(rates, latest, bySource);
  }

  function unitCard(own) {
    const compared = own.last_year_tco2e > 0 && [change(own.tco2e, own.last_year_tco2e), say(" 同比", " on last year")];
    return h("section.card", h("p.soft", own.name, say(" · 本年", " · this year")), h("p.figure.modest", glance(own.tco2e), unit(TCO2E)), h("p.soft.small", compared, !own.complete && state("partial")));
  }

  async function refresh() {
    [overview, emissions] = await load();
    draw();
  }

  draw();
  view.every(REFRESH_SECONDS, refresh);
  view.onLive((live) => {
    showRates(rates, (latest = live), bySource);
    if (live && (entry ??= live.entry) !== live.entry) refresh().catch(() => {});
    entry = live?.entry ?? entry;
  });
  return [
    heading(view.site.name, say(`监测计划 ${view.site.version} · ${view.site.timezone}`, `Plan ${view.site.version} · ${view.site.timezone}`)),
    h("div.stats", rateCard(view, (id) => (bySource ? tintOf(id) : "var(--accent)")), spans.map(([, element]) => element)),
    units,
    h(
      "div.columns",
      card(say("排放量", "Emissions"), [overview.accounting_units.length > 1 && grouping, periodPicker(period)], closed, plot, totals),
      h("div.column", card(say("需要关注", "Needs attention"), null, matters), card(say("年末预测", "Year-end forecast"), null, outlook), card(say("排放强度", "Intensity"), null, perUnit), tiles(view, meters)),
    ),
  ];
}
