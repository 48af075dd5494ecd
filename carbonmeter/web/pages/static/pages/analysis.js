// The manager's month: why it moved, energy, cost, load, areas and scopes.
import { areasTab } from "../analysis/areas.js";
import { changeTab } from "../analysis/change.js";
import { costTab } from "../analysis/cost.js";
import { energyTab } from "../analysis/energy.js";
import { loadTab } from "../analysis/load.js";
import { isMine, mineGasTab } from "../analysis/mine-gas.js";
import { chosenPeriod, loadPage } from "../analysis/page.js";
import { isPowerStation, powerUnitsTab } from "../analysis/power-units.js";
import { scopesTab } from "../analysis/scopes.js";
import { apiAddress } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { periodPicker } from "../lib/period.js";
import { card, choices, empty, heading } from "../lib/widgets.js";
import { language, say } from "../lib/words.js";

/** @import {Page, View} from "../analysis/types.js" */

/**
 * @typedef {object} Tab
 * @property {[string, string]} title
 * @property {(page: Page) => unknown} draw
 * @property {(page: Page) => boolean} [shown] By default, for every site.
 */

/** @type {Record<string, Tab>} */
const TABS = {
  change: { title: ["变化原因", "Why it moved"], draw: changeTab },
  energy: { title: ["能耗", "Energy"], draw: energyTab },
  cost: { title: ["费用", "Cost"], draw: costTab },
  load: { title: ["负荷", "Load"], draw: ({ view, period }) => loadTab(view, period) },
  areas: { title: ["区域", "Areas"], draw: areasTab },
  scopes: { title: ["范围一、二", "Scopes"], draw: scopesTab },
  "mine-gas": { title: ["瓦斯实测", "Mine gas"], draw: mineGasTab, shown: isMine },
  units: { title: ["机组与配额", "Units and allowances"], draw: powerUnitsTab, shown: isPowerStation },
};

/** @param {View} view */
export async function show(view) {
  const period = chosenPeriod(view);
  const page = await loadPage(view, period);
  const offered = Object.entries(TABS).filter(([, own]) => own.shown?.(page) ?? true);
  const titles = offered.map(([name, { title }]) => [name, say(...title)]);
  const [tab, tabs] = choices(view, "tab", titles, "tabs");
  const asked = { analysis: true, year: period.at.slice(0, 4), titled: true, language };
  const href = apiAddress(view.address("export"), asked);
  const download = h("a.button", { href, download: true }, say("下载全年 CSV", "The year as CSV"));
  const top = [
    heading(say("分析", "Analysis"), view.site.name, periodPicker(period), download),
    tabs,
  ];
  if (tab === "load" || Object.keys(page.analysis.sources).length)
    return [top, await TABS[tab].draw(page)];
  const nothing = empty(say("该时段没有排放源。", "No source ran in this period."));
  return [top, card(say("分析", "Analysis"), null, nothing)];
}
