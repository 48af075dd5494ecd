// Month-end: a year's months, and one of them to submit or to review.
import { api, apiAddress, sitePath } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { TCO2E, day, minute, tonnes } from "../lib/format.js";
import { here, withQuery } from "../lib/navigation.js";
import { periodOf, periodPicker } from "../lib/period.js";
import { monthOf } from "../lib/phrases.js";
import { badge, button, card, empty, facts, heading, notice, table, unit } from "../lib/widgets.js";
import { language, messageOf, say } from "../lib/words.js";
import { differencesCard, figuresCard } from "../month-end/figures.js";
import { monthTitle, signerName, stateBadge } from "../month-end/states.js";
import { nextStep, stepButtons, stepsCard } from "../month-end/steps.js";
import { namesOf } from "../parts/changes.js";
import { doubtItem } from "../parts/doubts.js";
import { editKey } from "../parts/plan-forms.js";
import { state } from "../parts/states.js";

/** @import { View } from "../lib/types.js" */
/** @import { MonthState, Signature } from "../month-end/states.js" */
/** @import { Remark, Review } from "../month-end/types.js" */
/** @typedef {{site: string, name: string, month: string, author: string, at: string}} Waiting */

const REMARKS = {
  blocking: ["error", say("须说明", "Explain")],
  due: ["warning", say("待办", "Due")],
  note: ["warning", say("请核对", "Check")],
  done: ["good", "✓"],
};

/** @type {(view: View, waiting: Waiting[]) => unknown} */
function waitingCard(view, waiting) {
  const link = (/** @type {Waiting} */ { site, month }) =>
    h("a.button", { href: withQuery(view.address("month-end"), { member: site, month }) }, say("去审核", "Review"));
  const columns = [
    [say("成员单位", "Member"), (/** @type {Waiting} */ own) => own.name, "lead"],
    [say("月份", "Month"), (/** @type {Waiting} */ own) => monthTitle(own.month)],
    [say("提交", "Submitted"), (/** @type {Waiting} */ own) => `${own.author} · ${minute(own.at)}`],
    ["", link, "action"],
  ];
  return waiting.length > 0 && card(say("成员单位待审核的月份", "Members' months to approve"), null, table(columns, waiting, { stack: true }));
}

/** @type {(months: MonthState[], chosen: string) => HTMLElement} */
function monthStrip(months, chosen) {
  const tile = (/** @type {MonthState} */ own) =>
    h(
      "a",
      { href: here({ month: own.month, at: null }), "aria-current": own.month === chosen && "true" },
      h("b", monthOf(own.month)),
      stateBadge(own),
    );
  return h("nav.months", { "aria-label": say("月份", "Months") }, months.map(tile));
}

/** @type {(view: View, review: Review, ownSite: boolean) => HTMLElement} */
function standingCard(view, review, ownSite) {
  const { figures, due } = review;
  const signed = (/** @type {Signature | null} */ own) => own && `${signerName(own)} · ${day(own.at)}`;
  return card(
    monthTitle(review.month),
    stepButtons(view, review, ownSite),
    h("p.figure", h("span", { id: "month-total" }, tonnes(figures.total_tco2e)), unit(TCO2E)),
    h("span.marks", stateBadge(review), !figures.complete && state("partial"), figures.provisional && state("estimated")),
    facts([
      [say("编制人", "Prepared by"), signed(review.prepared)],
      [say("审核人", "Approved by"), signed(review.approved)],
      [review.state === "submitted" ? say("审核截止日", "Approve by") : say("提交截止日", "Submit by"), due],
    ]),
    nextStep(view, review),
  );
}

/** @type {(view: View, review: Review, atHome: boolean) => HTMLElement} */
function checklistCard(view, { checklist, doubts, month, steps }, atHome) {
  const item = (/** @type {Remark} */ own) => {
    const href = withQuery(view.address("data"), { at: month.slice(0, 4), point: own.point });
    const enter = atHome && own.state === "due" && view.can("editor") && h("a", { href }, say("去填写", "Enter"));
    return h("li", badge(...REMARKS[own.state]), h("div", messageOf(own), " ", enter));
  };
  const items = [
    ...(atHome ? doubts.map((own) => doubtItem(view, own)) : []),
    ...checklist.filter((own) => own.state !== "done" && !(atHome && own.code === "doubt")).map(item),
  ];
  const done = checklist.filter((own) => own.state === "done");
  const none = atHome || steps.length ? say("没有待解决的事项。", "Nothing is unresolved.") : say("提交后可见。", "It shows once the month is submitted.");
  return card(
    say("检查清单", "Checklist"),
    null,
    items.length ? h("ul.checklist", items) : h("p.soft", none),
    done.length > 0 &&
      h("details", h("summary", say(`已录入 ${done.length} 项`, `Entered: ${done.length}`)), h("ul.checklist", done.map(item))),
  );
}

/** @param {Review} review */
function originalsCard({ site, originals }) {
  const links = originals.flatMap(({ number, files }) =>
    files.map(({ name, sha256 }) =>
      h("a.file", { href: apiAddress(sitePath(site, "journal", number, "files", sha256)), download: name }, name),
    ),
  );
  return links.length > 0 && card(say("该月的原始文件", "The month's originals"), null, h("div", links));
}

/** @type {(view: View, site: string, month: string) => Promise<[Review, unknown]>} */
async function reviewOf(view, site, month) {
  const [atHome, ownSite] = [site === view.site.site, view.session.sites?.includes(site) ?? true];
  const get = (/** @type {string[]} */ parts) => api.get(sitePath(site, ...[parts].flat()), { language });
  const [review, names] = await Promise.all([get(["month-end", month]), ownSite ? namesOf({ site, get }) : null]);
  const unitName = (/** @type {string} */ text) => review.units[text] ?? text;
  const content = h(
    "div.columns",
    h("div.column", standingCard(view, review, ownSite), differencesCard(review, unitName, names), figuresCard(review, unitName)),
    h("div.column", checklistCard(view, review, atHome), stepsCard(review), originalsCard(review)),
  );
  return [review, content];
}

/** @param {View} view */
function switchedOff(view) {
  const told = say(
    "启用后，每月的数据由一人提交，另一人或园区审核。审核后的修改须填写原因并重新审核，报告中会注明编制人和审核人。",
    "Once it is on, one person submits each month, and another or the park approves it. A later change needs a reason and another approval, and the reports name who prepared and who approved.",
  );
  const switchOn = say("启用月结审核", "Switch month-end on");
  const action = view.can("admin")
    ? button(switchOn, () => editKey(view, "month_end", switchOn), "primary")
    : h("span.soft", say("请管理员启用。", "Ask an admin to switch it on."));
  return card(say("尚未启用月结审核", "Month-end is off"), null, h("p", told), h("div", action));
}

const withoutAccounts = () =>
  notice(
    "info",
    say(
      "尚未建立账户，编制人和审核人的姓名只能自行填写，报告中会注明这一点。",
      "There are no accounts yet, so names are only typed in, and the reports say so. ",
    ),
    h("a", { href: "/accounts" }, say("建立账户", "Make accounts")),
  );

/** @param {View} view */
export async function show(view) {
  const member = view.query.get("member");
  const [site, asked] = [member ?? view.site.site, view.query.get("month")];
  const year = (view.query.get("at") ?? asked)?.match(/^\d{4}/)?.[0];
  /** @type {{enabled: boolean, year: number, months: MonthState[], waiting: Waiting[]}} */
  const { enabled, months, waiting, ...listed } = await api.get(sitePath(site, "month-end"), { year });
  const chosen =
    months.find((own) => own.month === asked) ?? months.find((own) => own.state !== "approved") ?? months.at(-1);
  // A reload after a step stays on this month, and does not move on to the next one to do.
  if (chosen && chosen.month !== asked) history.replaceState(null, "", here({ month: chosen.month, at: null }));
  const [review, content] = chosen ? await reviewOf(view, site, chosen.month) : [];
  const none = say(`${listed.year}年没有须审核的月份。`, `${listed.year} has no month to approve.`);
  return [
    heading(
      say("月结", "Month-end"),
      member ? (review?.name ?? member) : view.site.name,
      member && h("a.button", { href: view.address("month-end") }, say("全部待审核的月份", "All months to approve")),
      enabled && !member && view.can("admin") && button(say("月结设置", "Settings"), () => editKey(view, "month_end")),
      enabled && periodPicker(periodOf(String(listed.year), ["year"])),
    ),
    enabled && !view.session.accounts && withoutAccounts(),
    !member && waitingCard(view, waiting),
    chosen && [monthStrip(months, chosen.month), content],
    !chosen && (enabled || member ? h("div.card", empty(none)) : switchedOff(view)),
  ];
}
