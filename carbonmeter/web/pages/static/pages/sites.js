// Several sites side by side. They are asked in turn, since a browser has few streams to give.
import { api, sitePath } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { NONE, TCO2E, glance, rate } from "../lib/format.js";
import { badge, empty, facts, heading, notice, unit, update } from "../lib/widgets.js";
import { language, messageOf, say } from "../lib/words.js";
import { archiveButton, archivedList } from "../parts/archiving.js";
import { showConnection } from "../parts/frame.js";
import { state } from "../parts/states.js";

const REFRESH_SECONDS = 5;

function figures(live) {
  const total = (key) => [live ? glance(live[key]) : NONE, unit(TCO2E)];
  return [
    h(
      "p.figure",
      live ? rate(live.rate_tco2e_per_h) : NONE,
      unit(`${TCO2E}/h`),
      " ",
      live && state(live.rate_basis),
    ),
    facts([
      [say("今日", "Today"), total("today_tco2e")],
      [say("本月", "This month"), total("month_tco2e")],
      [say("本年", "This year"), total("year_tco2e")],
    ]),
    live &&
      h("span.marks", !live.complete && state("partial"), live.provisional && state("estimated")),
  ];
}

/** So that nobody adds a group's figure to those of its members. */
function belonging(view, { site, members }) {
  const groups = view.sites.filter((own) => own.members.includes(site));
  return h(
    "span.marks",
    members.length > 0 &&
      badge("info", say(`含 ${members.length} 家成员`, `Members included: ${members.length}`)),
    groups.map(({ name }) => badge("plain", say(`已计入${name}`, `Counted in ${name}`))),
  );
}

const unloadable = (own) =>
  h(
    "section.card",
    h("h2", own.name),
    notice(
      "error",
      h("strong", say("此站点无法载入。", "This site cannot be loaded.")),
      h("pre", messageOf(own, "error")),
    ),
  );

export async function show(view) {
  const names = await api.get("/names", { language });
  const holders = view.sites.map(() => h("div", figures(null)));
  async function refresh() {
    for (const [index, { site, error }] of view.sites.entries()) {
      if (error) continue;
      const live = await api.get(sitePath(site, "live")).catch((error) => error);
      if (view.signal.aborted) return;
      showConnection(
        live.passing ? (live.code === "unavailable" ? live.code : "unreachable") : null,
      );
      update(holders[index], figures(live instanceof Error ? null : live));
    }
  }
  refresh();
  view.every(REFRESH_SECONDS, refresh);
  const one = (own, index) =>
    h(
      "a.card.choice",
      { href: sitePath(own.site) },
      h("h2", own.name),
      own.trial_of && h("p", badge("warning", say("模拟数据", "Simulated"))),
      h("p.soft.small", names.standards[own.standard]),
      belonging(view, own),
      holders[index],
    );
  return [
    heading(
      say("全部站点", "All sites"),
      null,
      view.can("admin") && h("a.button.primary", { href: "/start" }, say("新建站点", "Add a site")),
    ),
    view.sites.length
      ? h(
          "div.choices",
          view.sites.map((own, index) =>
            h("div.site-card", own.error ? unloadable(own) : one(own, index), archiveButton(view, own)),
          ),
        )
      : h("section.card", empty(say("没有使用中的站点。", "No site is in use."))),
    archivedList(view, view.archived),
  ];
}
