// Adding a member, new or existing, and ending a membership. Each is previewed in tonnes.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { NONE, local, moment } from "../lib/format.js";
import { field } from "../lib/forms.js";
import { button, notice, table } from "../lib/widgets.js";
import { language, say } from "../lib/words.js";
import { changeDialog, signatureFields } from "../parts/changes.js";

/** @import { Group, GroupView, Membership } from "./types.js" */
/**
 * @typedef {Record<string, any>} Values
 * @typedef {{id: string, label: string, common: boolean, units: string[]}} Offered
 * @typedef {{standard: string, province: string | null, provinces: {id: string, label: string}[], sources: Offered[]}} Template
 */

const SOURCE = "source/";

const accountFields = () => [
  field("account.name", say("企业管理员的账户名（可不填）", "Its admin's account (optional)"), {
    maxlength: 100,
    hint: say("该账户只能看到这个成员。", "This account sees only the new member."),
  }),
  field("account.password", say("该账户的密码", "That account's password"), {
    type: "password",
    autocomplete: "new-password",
  }),
];

/** The first account to exist would lock out whoever made it. @param {GroupView} view */
export const accountFieldsIn = (view) =>
  view.session.accounts
    ? accountFields()
    : h(
        "p.soft.small.wide",
        say(
          "要同时为企业开通账户，请先在“账户与令牌”中建立您自己的管理员账户。",
          "To give it an account as well, first make your own admin's under Accounts and tokens.",
        ),
      );

/** @param {Values} values */
export function withAccount({ "account.name": name, "account.password": password, ...others }) {
  const account = name || password ? { name: name ?? "", password: password ?? "" } : undefined;
  return { ...others, account };
}

/**
 * The ids of the ticked boxes whose names begin with `prefix`, and the form's other values.
 * @type {(values: Values, prefix: string) => [string[], Values]}
 */
export function ticksIn(values, prefix) {
  const entries = Object.entries(values);
  const ticked = entries.filter(([key, value]) => key.startsWith(prefix) && value);
  const others = Object.fromEntries(entries.filter(([key]) => !key.startsWith(prefix)));
  return [ticked.map(([key]) => key.slice(prefix.length)), others];
}

/** @param {Offered} own */
const tick = ({ id, label, units }) =>
  h(
    "label.tick",
    h("input", { type: "checkbox", name: SOURCE + id }),
    h("span", label, h("span.soft", ` ${[...new Set(units)].join(", ")}`)),
  );

/** @param {Template} template */
const tickBoxes = ({ sources }) => !sources.length ? notice("info", say("该标准没有简易模板。请先用“新建站点”建好该企业，再回到这里“加入已有站点”。", "This standard has no simple template. Make the site with Add a site first, and then choose Add an existing site here.")) : [
  h("div.ticks", sources.filter((own) => own.common).map(tick)),
  h(
    "details",
    h("summary", say("更多排放源", "More sources")),
    h("div.ticks", sources.filter((own) => !own.common).map(tick)),
  ),
];

/** @type {(view: GroupView, group: Group) => Promise<void>} */
export async function addMember(view, group) {
  /** @type {[Template, {trades: {standard: string, title: string}[]}]} */
  const [template, { trades }] = await Promise.all([
    view.get("member-template"),
    api.get("/guided-start", { language }),
  ]);
  const boxes = h("div", tickBoxes(template));
  const onchange = async (/** @type {{target: HTMLSelectElement}} */ { target }) =>
    fill(boxes, tickBoxes(await view.get("member-template", { standard: target.value })));
  const sellers = [
    ["", say("园区或集团以外", "Outside the group")],
    [view.site.site, say(`${view.site.name}（经关口表）`, `${view.site.name}, through its gate meter`)],
    ...new Map(group.memberships.filter((own) => !own.until).map((own) => [own.site, own.name])),
  ];
  const fields = [
    field("name", say("企业名称", "Name of the enterprise"), { required: true, maxlength: 200 }),
    field("standard", say("核算标准", "Standard"), {
      options: trades.map((own) => [own.standard, own.title]),
      value: template.standard,
      onchange,
    }),
    field("province", say("所在省份", "Province"), {
      options: [["", NONE], ...template.provinces.map((own) => [own.id, own.label])],
      value: template.province,
      required: true,
    }),
    field("year", say("自哪一年起计入", "First year"), { type: "number", value: local().slice(0, 4), required: true }),
    h(
      "div.field.wide",
      h("span", say("排放源", "Sources")),
      boxes,
      h("input", { type: "hidden", name: "sources" }),
      h("small", say("按月填报，其他参数取标准的缺省值。企业以后可在自己的监测计划中修改。", "Each is entered by the month, with the standard's defaults. The member can change its plan afterwards.")),
      h("small.fault"),
    ),
    field("output_value", say("每月还填报工业总产值，用于排放强度排名", "It also enters its output value each month, for the ranking by intensity"), { type: "checkbox" }),
    field("power_from", say("电力购自", "Buys its power from"), { options: sellers }),
    field("heat_from", say("热力购自", "Buys its heat from"), { options: sellers }),
    accountFieldsIn(view),
    signatureFields(view, { optional: true, attachment: false }),
  ];
  /** @type {(values: Values, preview: boolean) => Promise<unknown>} */
  function send(values, preview) {
    const [sources, others] = ticksIn(values, SOURCE);
    return api.post(view.address("members"), { ...withAccount(others), sources, language }, { preview });
  }
  changeDialog(view, say("添加成员", "Add a member"), { fields, send, wide: true });
}

/** @type {(view: GroupView, group: Group) => void} */
export function joinMember(view, group) {
  const held = [view.site.site, ...group.memberships.filter((own) => !own.until).map((own) => own.site)];
  const others = view.sites.filter((own) => !own.trial_of && !held.includes(own.site));
  const fields = [
    field("member", say("站点", "Site"), {
      options: [["", NONE], ...others.map((own) => [own.site, own.name])],
      required: true,
      hint: say("只列出当前账户有权管理的站点。", "Only the sites that your account is for."),
    }),
    field("from", say("加入日期（可不填）", "From (optional)"), {
      type: "date",
      hint: say("不填则计入所有未关账的时间。", "Without it, all time after the last closed year counts."),
    }),
    signatureFields(view, { optional: true, attachment: false }),
  ];
  changeDialog(view, say("加入已有站点", "Add an existing site"), {
    fields,
    send: (/** @type {Values} */ values, /** @type {boolean} */ preview) =>
      api.post(view.address("memberships"), values, { preview }),
  });
}

/** @type {(view: GroupView, membership: Membership) => void} */
function endMembership(view, { site, name }) {
  const fields = [
    h("p.soft.wide", say("该成员的站点、数据和账户都保留，只是不再计入本站点。", "Its site, data and accounts stay. It only stops counting here.")),
    field("until", say("自哪一天起不再计入", "First day that no longer counts"), { type: "date", required: true }),
    signatureFields(view, { attachment: false }),
  ];
  changeDialog(view, say(`“${name}”退出`, `End the membership of ${name}`), {
    fields,
    send: (/** @type {Values} */ values, /** @type {boolean} */ preview) =>
      api.post(view.address("memberships", "ending"), { ...values, member: site }, { preview }),
  });
}

/** @type {(view: GroupView, group: Group) => HTMLElement} */
export function membershipsCard(view, { memberships }) {
  /** @type {([string, (membership: Membership) => unknown, string?] | false)[]} */
  const columns = [
    [say("成员", "Member"), (own) => own.name],
    [say("加入时间", "From"), (own) => moment(own.from)],
    [say("退出时间", "Until"), (own) => moment(own.until)],
    view.can("admin") && [
      "",
      (own) => !own.until && button(say("退出", "End the membership"), () => endMembership(view, own), "link"),
      "action",
    ],
  ];
  const title = say(`成员名册（${memberships.length}）`, `Memberships (${memberships.length})`);
  return h("details.card", h("summary", title), table(columns, memberships));
}
