// A park or group: its members side by side, its transfers and its gate meter.
import { h } from "../lib/dom.js";
import { TCO2E, local, tonnes } from "../lib/format.js";
import { periodOf, periodPicker } from "../lib/period.js";
import { button, card, choices, empty, heading, notice, unit, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { addMember, joinMember, membershipsCard } from "../members/membership.js";
import { moveUnit } from "../members/moving.js";
import { behindCard, rankingTable } from "../members/ranking.js";
import { gateCard, transfersCard } from "../members/transfers.js";
import { state } from "../parts/states.js";

/** @import { Group, GroupView } from "../members/types.js" */

const REFRESH_SECONDS = 20;

/** @param {Group} group */
function sums(group) {
  /** @type {(id: string, title: string, value: number, ...more: unknown[]) => HTMLElement} */
  const stat = (id, title, value, ...more) =>
    h(
      "section.card.stat",
      h("header", h("h2", title)),
      h("p.figure.modest", h("span", { id: `group-${id}` }, tonnes(value)), unit(TCO2E)),
      more,
    );
  const told = (/** @type {string} */ zh, /** @type {string} */ en) => h("p.soft.small", say(zh, en));
  return [
    stat(
      "total",
      say(`${group.year}年合计`, `Total for ${group.year}`),
      group.total_tco2e,
      h("span.marks", !group.complete && state("partial"), group.provisional && state("estimated")),
    ),
    stat("members", say("成员", "Members"), group.members_tco2e, told("各成员自报数之和", "As each reports it")),
    stat("own", say("本级排放源", "Own sources"), group.own_tco2e, told("含关口表和代管的企业", "With the gate meter and any accounting units")),
    stat("transfers", say("内部交易抵消", "Transfers left out"), group.transfers_tco2e, told("使电力和热力只计一次", "So that power and heat count once")),
  ];
}

/** @param {Group} group */
const closedNotice = ({ year, closed_tco2e: closed, total_tco2e: today }) =>
  closed !== null &&
  tonnes(closed) !== tonnes(today) &&
  notice(
    "warning",
    say(
      `${year}年度的关账数为 ${tonnes(closed)} ${TCO2E}。此后记录有变动，本页按当前记录显示。`,
      `${year} was closed at ${tonnes(closed)} ${TCO2E}. The records have changed since, and this page shows today's.`,
    ),
  );

/** @param {GroupView} view */
export async function show(view) {
  const period = periodOf(view.query.get("at"), ["year"]);
  const [by, ordering] = choices(view, "by", [
    ["tonnes", say("按排放量", "By tonnes")],
    ["intensity", say("按排放强度", "By intensity")],
  ]);
  // In January, all that is late belongs to last year.
  const years = period.year === Number(local().slice(0, 4)) ? [period.year, period.year - 1] : [period.year];
  const load = () => Promise.all(years.map((year) => view.get("members", { year })));
  /** @type {[Group[], {accounting_units: string[]}]} */
  const [loaded, { accounting_units: all }] = await Promise.all([load(), view.get("accounting-units")]);
  const [stats, body] = [h("div.stats"), h("div.column")];
  const none = say(
    "这一年没有成员。成员是自行管理数据的企业或工厂：各有自己的监测计划和账户，互相看不到对方，排放量计入本站点。",
    "This year has no member. A member is an enterprise or plant that keeps its own data, with its own plan and accounts. Members do not see each other, and their tonnes add to this site's.",
  );
  function draw(/** @type {Group[]} */ [group, ...earlier]) {
    const open = earlier.filter((own) => own.closed_tco2e === null);
    const any = group.members.length > 0;
    update(stats, any && sums(group));
    update(
      body,
      closedNotice(group),
      group.findings.map((text) => notice("warning", text)),
      card(say("成员排名", "Ranking"), any && ordering.cloneNode(true), any ? rankingTable(view, group, by) : empty(none)),
      any && h("div.columns.even", behindCard(view, [group, ...open]), gateCard(group)),
      group.transfers.length > 0 && transfersCard(group),
    );
  }
  const [first] = loaded;
  draw(loaded);
  view.every(REFRESH_SECONDS, async () => draw(await load()));
  const units = all.filter((name) => name !== view.site.site);
  const tools = view.can("admin") &&
    !view.site.trial_of && [
      button(say("添加成员", "Add a member"), () => addMember(view, first), "primary"),
      button(say("加入已有站点", "Add an existing site"), () => joinMember(view, first)),
      units.length > 0 &&
        button(say("核算单元转为成员", "Move an accounting unit"), () => moveUnit(view, units)),
    ];
  return [
    heading(say("成员", "Members"), view.site.name, tools, periodPicker(period)),
    first.members.length > 0 && stats,
    body,
    first.memberships.length > 0 && membershipsCard(view, first),
  ];
}
