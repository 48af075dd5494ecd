// One accounting unit, such as a park's enterprise: its sources, and why it moved.
import { groupChange } from "../analysis/change.js";
import * as figures from "../analysis/figures.js";
import {
  addressOf,
  chosenPeriod,
  enterpriseName,
  findingsOf,
  loadPage,
  sourceLink,
} from "../analysis/page.js";
import { monthsCard } from "../analysis/trend.js";
import { h } from "../lib/dom.js";
import { periodPicker } from "../lib/period.js";
import { card, empty, heading } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { unitDownloads } from "../parts/unit-downloads.js";

/** @import {Page, View} from "../analysis/types.js" */

/** @type {(page: Page, name: string) => HTMLElement} */
function sourcesTable(page, name) {
  const { sources } = page.analysis;
  const label = (/** @type {string} */ id) =>
    figures.labelled(sourceLink(page, id), ...figures.MEASURES.map((key) => sources[id][key]));
  return figures.longTable(
    [
      [say("排放源", "Source"), label, "lead"],
      [
        say("实物量", "Amount"),
        (id) => figures.withUnit(sources[id].activity, figures.amount, sources[id].unit),
        "number",
      ],
      ...figures.amountColumns(page, (/** @type {string} */ id) => sources[id]),
    ],
    figures
      .largestFirst(sources, (own) => own.tco2e.value)
      .filter((id) => page.sources[id].accounting_unit === name),
  );
}

/** @param {View} view Its name is in the query, since it is free text and may hold a slash. */
export async function show(view) {
  const [period, name] = [chosenPeriod(view), view.query.get("name") ?? view.site.site];
  const page = await loadPage(view, period);
  const { accounting_units: units, change } = page.analysis;
  const shown = enterpriseName(view, name);
  const top = [
    h("a.back", { href: addressOf(page, ["analysis"]) }, say("‹ 分析", "‹ Analysis")),
    heading(shown, say("核算单元", "Enterprise"), periodPicker(period)),
  ];
  if (!Object.hasOwn(units, name))
    return [top, h("div.card", empty(say("该时段没有排放源。", "No source ran in this period.")))];
  const own = change.accounting_units[name];
  return [
    top,
    findingsOf(page, []),
    figures.amountCards(page, units[name]),
    groupChange(
      page,
      own && { ...own, sentence: own.sentence?.replace(name, () => shown) },
      units[name].tco2e.marks,
    ),
    card(say("排放源", "Sources"), null, sourcesTable(page, name)),
    monthsCard(page, shown, units[name]),
    card(say(`导出${period.year}年`, `Export ${period.year}`), null, unitDownloads(view, period.year, () => name)),
  ];
}
