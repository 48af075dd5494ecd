// The members by tonnes or by intensity, and those who are late or incomplete.
import { sitePath } from "../lib/api.js";
import { h, joined } from "../lib/dom.js";
import { NONE, TCO2E, significant, tonnes } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { listed, monthOf } from "../lib/phrases.js";
import { badge, card, table, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { stateBadge } from "../month-end/states.js";
import { state } from "../parts/states.js";

/** @import { Group, GroupView, Member } from "./types.js" */
/** @import { MonthState } from "../month-end/states.js" */

/** @type {(member: Member, year: number) => HTMLElement | string} */
const nameOf = ({ site, name, may_open: open }, year) =>
  open ? h("a", { href: withQuery(sitePath(site), { at: year }) }, name) : name;

/** @type {(view: GroupView, member: Member, month: MonthState) => HTMLElement} */
const monthLink = (view, member, month) =>
  h(
    "a",
    { href: withQuery(view.address("month-end"), { member: member.site, month: month.month }) },
    monthOf(month.month),
    " ",
    stateBadge(month),
  );

/** @param {Member} member */
function intensityOf({ intensities: [first] }) {
  if (first?.tco2e_per_unit == null) return NONE;
  return [
    significant(first.tco2e_per_unit, 4),
    unit(`${TCO2E}/${first.unit}`),
    h("div.soft.small", first.product),
  ];
}

/** Within one unit of output, and those without an intensity last. @param {Member[]} members */
function byIntensity(members) {
  const ranked = members.filter((own) => own.intensities[0]?.rank);
  ranked.sort(
    ({ intensities: [a] }, { intensities: [b] }) =>
      a.unit.localeCompare(b.unit) || Number(a.rank) - Number(b.rank),
  );
  return [...ranked, ...members.filter((own) => !ranked.includes(own))];
}

/** @type {(view: GroupView, group: Group, by: string) => unknown} */
export function rankingTable(view, { members, year }, by) {
  const largest = Math.max(...members.map((own) => Math.abs(own.tco2e ?? 0)), 1e-9);
  const bar = (/** @type {Member} */ { tco2e }) =>
    tco2e !== null &&
    h(
      "div.share",
      h("i", {
        class: tco2e < 0 && "deducted",
        style: { width: `${(Math.abs(tco2e) / largest) * 100}%`, color: "var(--accent)" },
      }),
    );
  /** @type {([string, (member: Member) => unknown, string?] | false)[]} */
  const columns = [
    ["#", (own) => (by === "tonnes" ? own.rank : own.intensities[0]?.rank) ?? NONE],
    [
      say("成员", "Member"),
      (own) =>
        h(
          "div.named",
          h("span", nameOf(own, year)),
          h(
            "span.marks",
            !own.complete && state("partial"),
            own.provisional && state("estimated"),
            own.late && badge("error", say("逾期", "Late")),
            own.revision && badge("good", say("已关账", "Closed")),
          ),
        ),
    ],
    ["", bar, "bar roomy"],
    [TCO2E, (own) => tonnes(own.tco2e), "number"],
    [say("直接排放", "Direct emissions"), (own) => tonnes(own.tco2e === null ? null : own.direct_tco2e), "number roomy"],
    [say("排放强度", "Intensity"), intensityOf, "number"],
    members.some((own) => own.months.length) && [
      say("最近月结", "Latest month"),
      (own) => own.months.slice(-1).map((month) => monthLink(view, own, month)),
      "roomy",
    ],
  ];
  return [
    table(columns, by === "tonnes" ? members : byIntensity(members)),
    h(
      "p.soft.small",
      say(
        "排放量为成员自报数，未抵消内部交易。排放强度按成员监测计划中的第一种产品计算，只在计量单位相同的成员之间排名。",
        "Tonnes are as each member reports them, before transfers. Intensity is for the first product in its plan, and is ranked only among those in the same unit.",
      ),
    ),
  ];
}

/** @type {(view: GroupView, group: Group) => HTMLElement[]} */
function behindItems(view, { members, year }) {
  const waiting = (/** @type {Member} */ own) =>
    own.months.filter((month) => month.late || !["open", "approved"].includes(month.state));
  const behind = members.filter((own) => !own.complete || waiting(own).length);
  const item = (/** @type {Member} */ own) =>
    h(
      "li",
      { class: own.late || !own.complete ? "error" : null },
      h("strong", nameOf(own, year)),
      h("span.soft", say(` · ${year}年`, ` · ${year}`)),
      !own.complete &&
        h("div", say("不完整：", "Incomplete: "), listed(own.lacking)),
      h("div", joined(waiting(own).map((month) => monthLink(view, own, month)), " · ")),
    );
  return behind.map(item);
}

/** @type {(view: GroupView, years: Group[]) => HTMLElement} */
export function behindCard(view, years) {
  const items = years.flatMap((group) => behindItems(view, group));
  return card(
    say("逾期、待审核或不完整", "Late, waiting or incomplete"),
    null,
    items.length
      ? h("ul.matters.tall", items)
      : h("p.all-well", say("各成员的数据都已齐全。", "Every member is up to date.")),
  );
}
