// What energy cost: by source, and by the bands of a tariff.
import { h } from "../lib/dom.js";
import { NONE } from "../lib/format.js";
import { card, table, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import * as figures from "./figures.js";
import { findingsOf, formButton, howToBegin, sourceLink } from "./page.js";
import { onLastYear, trendCard } from "./trend.js";

/** @import {Figure, Page} from "./types.js" */

/** From the dearest band to the cheapest. */
const TINTS = ["#b5405c", "#d9607a", "#f2a63b", "#62bfe0", "#5fb36b", "#22a596"];

const money = figures.formatOf("cost");

/** @type {(page: Page, cost: Figure, amount: Figure, per: string) => unknown} */
function meanPrice(page, cost, amount, per) {
  if (
    cost.value === null ||
    !amount.value ||
    [cost, amount].some((own) => own.marks.includes("partial"))
  )
    return NONE;
  // Power is priced by the kWh, and gas by the cubic metre.
  const small = per.replace(/^MWh$/, "kWh").replace(/^(万|10⁴ )/, "");
  const scale = small === per ? 1 : per === "MWh" ? 1000 : 10_000;
  const price = Math.abs(cost.value / amount.value) / scale;
  return [figures.ratio(price), unit(`${figures.currencyOf(page)}/${small}`)];
}

/** @type {(page: Page) => HTMLElement} */
function sourcesTable(page) {
  const { cost, sources } = page.analysis;
  const whole = figures.gross(Object.values(cost.sources));
  const price = (/** @type {string} */ id) =>
    (cost.sources[id].value === null &&
      sources[id].activity.value !== null &&
      formButton(page.view, `sources.${id}.price`, say("填写单价", "Give a price"))) ||
    meanPrice(page, cost.sources[id], sources[id].activity, sources[id].unit);
  return figures.longTable(
    [
      [
        say("排放源", "Source"),
        (id) => figures.labelled(sourceLink(page, id), cost.sources[id], sources[id].activity),
        "lead",
      ],
      [
        say("实物量", "Amount"),
        (id) => figures.withUnit(sources[id].activity, figures.amount, sources[id].unit),
        "number",
      ],
      [say("平均单价", "Mean price"), price, "number"],
      [
        figures.inUnit(say("费用", "Cost"), figures.currencyOf(page)),
        (id) => money(cost.sources[id].value),
        "number",
      ],
      [
        say("占支出", "Share of spending"),
        (id) => figures.shareOf(cost.sources[id], whole),
        "number",
      ],
    ],
    figures.largestFirst(cost.sources, (own) => own.value),
  );
}

/** @type {(page: Page, id: string) => HTMLElement} */
function bandsOf(page, id) {
  const bands = Object.entries(page.analysis.cost.bands[id])
    .map(([name, own]) => ({
      ...own,
      name,
      price: (own.cost.value ?? 0) / (own.energy.value || 1),
    }))
    .sort((a, b) => b.price - a.price)
    .map((own, index, all) => ({
      ...own,
      tint: TINTS[Math.round((index * (TINTS.length - 1)) / Math.max(all.length - 1, 1))],
    }));
  const rest = page.analysis.cost.outside_bands[id];
  const size = (/** @type {Figure} */ figure) => ({
    ...figure,
    value: figure.value && Math.abs(figure.value),
  });
  const share = (/** @type {(typeof bands)[0]} */ band, /** @type {"energy" | "cost"} */ key) =>
    figures.shareOf(size(band[key]), figures.gross(bands.map((own) => size(own[key]))));
  const mix = (/** @type {"energy" | "cost"} */ key, /** @type {string} */ title) => [
    h("span.soft.small", title),
    h(
      "div.mix.thick",
      bands.map((own) =>
        h("i", {
          title: own.name,
          style: { flexGrow: Math.abs(own[key].value ?? 0) * 1000, background: own.tint },
        }),
      ),
    ),
  ];
  /** @type {figures.Column<(typeof bands)[0]>[]} */
  const columns = [
    [
      say("时段", "Band"),
      (own) => [h("i.swatch", { style: { background: own.tint } }), own.name],
      "tight",
    ],
    [
      say("用量", "Energy"),
      (own) => figures.withUnit(own.energy, figures.amount, own.unit),
      "number",
    ],
    [say("用量占比", "Share"), (own) => share(own, "energy"), "number"],
    [
      say("平均单价", "Mean price"),
      (own) => meanPrice(page, own.cost, own.energy, own.unit),
      "number roomy",
    ],
    [
      figures.inUnit(say("费用", "Cost"), figures.currencyOf(page)),
      (own) => money(own.cost.value),
      "number",
    ],
    [say("费用占比", "Share"), (own) => share(own, "cost"), "number roomy"],
  ];
  const outside = `${money(rest.value)} ${figures.currencyOf(page)}`;
  return h(
    "article.planned",
    h("div", figures.labelled(sourceLink(page, id), ...bands.map((own) => own.cost))),
    h("div.band-mix", mix("energy", say("用量", "Energy")), mix("cost", say("费用", "Cost"))),
    table(columns, bands),
    Math.abs(rest.value ?? 0) >= 0.5 &&
      h(
        "p.soft",
        say(
          `账单与分时电费之差（如基本电费）：${outside}`,
          `The bills less these bands, such as demand charges: ${outside}`,
        ),
      ),
  );
}

/** @type {(page: Page) => HTMLElement | false} */
function bandsCard(page) {
  const { view, analysis } = page;
  const banded = Object.keys(analysis.cost.bands);
  const power = Object.keys(analysis.scopes.power)[0];
  const begin = howToBegin(
    view,
    say(
      "电费分峰谷计价的，先添加分时电价，再在购入电力的单价中选用它。",
      "If power is priced by the time of day, add the tariff, and then choose it as the source's price.",
    ),
    formButton(view, "tariffs", say("添加分时电价", "Add a tariff"), ""),
    formButton(view, `sources.${power}.price`, say("选用分时电价", "Choose the tariff"), ""),
  );
  const content = banded.length ? banded.map((id) => bandsOf(page, id)) : power && begin;
  return Boolean(content) && card(say("峰谷用量与费用", "By band"), null, content);
}

/** @type {(page: Page) => unknown[]} */
export function costTab(page) {
  const { cost } = page.analysis;
  const isPriced = Object.values(cost.sources).some(({ value }) => value !== null);
  const begin = howToBegin(
    page.view,
    say(
      "还没有费用。给每个排放源填上单价，或指定记录账单金额的监测点，即可算出。",
      "There is no cost yet. Give each source its price, or the point that holds the money on its bills.",
    ),
  );
  return [
    findingsOf(page, []),
    isPriced &&
      h(
        "div.stats.fitted",
        figures.statCard(say("费用合计", "Total cost"), cost.total, figures.currencyOf(page), {
          format: money,
          below: onLastYear(page, "cost"),
        }),
        figures.intensityCards(page, "cost"),
      ),
    card(
      say("各排放源的费用", "Cost by source"),
      null,
      !isPriced && begin,
      sourcesTable(page),
      isPriced &&
        h(
          "p.soft.small",
          say(
            "有账单金额的按账单，其余按用量乘单价。输出的电力和热力是收入，记为负数。",
            "Bills go before prices. Exports are income, and so are negative.",
          ),
        ),
    ),
    bandsCard(page),
    isPriced && trendCard(page, "cost"),
  ];
}
