// What the pages of the analysis share: their period, their data and the links between them.
import { h } from "../lib/dom.js";
import { local } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { periodOf } from "../lib/period.js";
import { button, choices, notice } from "../lib/widgets.js";
import { say } from "../lib/words.js";

/** @import {NamedPoint, Page, Period, View} from "./types.js" */

/** @type {(view: View) => Period} By default last month, which is the one that is asked about. */
export function chosenPeriod(view) {
  const [year, month] = local().split("-").map(Number);
  const lastMonth = new Date(Date.UTC(year, month - 2)).toISOString().slice(0, 7);
  // A group's account sees its members' sources by the month alone.
  const { sites } = view.session;
  const byDay = !sites || view.site.members.every((member) => sites.includes(member));
  const asked = view.query.get("at")?.replace("years", String(year));
  const at = asked?.slice(0, byDay ? 10 : 7);
  // Allowances are asked about by the year.
  const usual = view.query.get("tab") === "units" ? lastMonth.slice(0, 4) : lastMonth;
  return periodOf(at ?? usual, ["year", "month", ...(byDay ? ["day"] : [])], "month");
}

/** @type {(view: View, period: Period) => [string, HTMLElement | false]} */
export function chosenAgainst(view, { level }) {
  if (level === "year") return ["year", false];
  const previous = {
    month: say("比上月", "On last month"),
    day: say("比前一日", "On the day before"),
  }[level];
  return choices(view, "against", [
    ["year", say("比去年同期", "On last year")],
    ["previous", previous ?? say("比前一小时", "On the hour before")],
  ]);
}

/** @type {(view: View, period: Period) => Promise<Page>} */
export async function loadPage(view, period) {
  const [against] = chosenAgainst(view, period);
  const gwp = view.query.get("tab") === "scopes" ? view.query.get("gwp") : null;
  const found = await view.get(["analysis", "page"], {
    from: period.from,
    to: period.to,
    against,
    gwp,
  });
  return { ...found, view, period, against };
}

/** @type {(page: Page, path: string[], more?: object) => string} For the same two periods. */
export const addressOf = ({ view, period, against }, path, more = {}) =>
  withQuery(view.address(...path), {
    at: period.at,
    against: against === "year" ? null : against,
    ...more,
  });

/** @type {(page: Page, id: string) => HTMLElement} A member's source, `site/source`, has no page here. */
export const sourceLink = (page, id) =>
  id.includes("/")
    ? h("span", page.sources[id].name)
    : h("a", { href: addressOf(page, ["sources", id]) }, page.sources[id].name);

/** @type {(page: Page, id: string) => HTMLElement} */
export const areaLink = (page, id) =>
  h("a", { href: addressOf(page, ["areas", id]) }, page.analysis.areas[id].name);

/** @type {(view: View, name: string) => string} Sources that name none have the site's id. */
export const enterpriseName = (view, name) => (name === view.site.site ? view.site.name : name);

/** @type {(page: Page, name: string) => HTMLElement} */
export const enterpriseLink = (page, name) =>
  h("a", { href: addressOf(page, ["enterprise"], { name }) }, enterpriseName(page.view, name));

/** @type {(page: Page, point: NamedPoint) => HTMLElement} */
export const pointLink = ({ view, period }, { id, name, has_page }) =>
  h("a", { href: has_page && withQuery(view.address("meters", id), { at: period.at }) }, name);

/**
 * Opens the plan's form at a key, over this page, which is drawn anew once that is saved.
 * @type {(view: View, key: string, text: string, kind?: string) => HTMLElement | false}
 */
export function formButton(view, key, text, kind = "link") {
  const open = async () => (await import("../parts/plan-forms.js")).editKey(view, key);
  return view.can("admin") && button(text, open, kind);
}

/** @type {(view: View, text: string, ...buttons: unknown[]) => HTMLElement} */
export const howToBegin = (view, text, ...buttons) =>
  h(
    "div.begin",
    h("p", text),
    view.can("admin")
      ? h("div.tools", buttons)
      : h("p.soft", say("请管理员在监测计划中设置。", "Ask an admin to set this in the plan.")),
  );

/** @type {(page: Page, codes: string[]) => HTMLElement[]} With those that bear on every page. */
export function findingsOf({ analysis }, codes) {
  const found = analysis.findings.filter(({ code }) =>
    ["closed-differs", "unlikely-value", ...codes].includes(code),
  );
  const shown = found.map(({ message }) => notice("warning", message));
  const more = say(`另有 ${found.length - 3} 项`, `${found.length - 3} more`);
  const rest = h("details", h("summary", more), h("div.column", shown.slice(3)));
  return found.length > 3 ? [...shown.slice(0, 3), rest] : shown;
}
