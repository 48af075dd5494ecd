// The monthly report: its two files, and its mail.
import { api, apiAddress } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { local, minute } from "../lib/format.js";
import { ask, field } from "../lib/forms.js";
import { periodName, periodOf } from "../lib/period.js";
import { badge, button, card, notice, table } from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";
import { chosenIn, downloadButtons, languageField } from "./downloads.js";
import { editKey } from "./plan-forms.js";

/** @import { View } from "../lib/types.js" */
/** @typedef {{month: string, state: string, provisional: boolean, ended?: string}} Mail */

const MAILS_SHOWN = 3;

/** @type {(month: string) => string} */
export const nameOf = (month) => periodName(periodOf(month));

/** @param {number} firstYear The months from its start up to this one, newest first. */
export function monthsSince(firstYear) {
  const [year, month] = local().split("-").slice(0, 2).map(Number);
  const count = Math.max((year - firstYear) * 12 + month, 2);
  const back = (/** @type {number} */ steps) => new Date(Date.UTC(year, month - 1 - steps));
  return Array.from({ length: count }, (_, steps) => back(steps).toISOString().slice(0, 7));
}

/** @param {Mail} mail */
function outcome(mail) {
  const error = messageOf(mail, "error");
  if (mail.state === "sent") return [badge("good", say("已发送", "Sent")), " ", minute(mail.ended)];
  const waiting = error ? say("正在重试", "Trying again") : say("等待发送", "Waiting");
  const state = mail.state === "waiting" ? waiting : say("未能发出", "Not sent");
  return [badge(error ? "error" : "plain", state), error && h("div.soft", error)];
}

/** @type {(view: View, month: string, shown: HTMLElement) => void} */
function sendNow(view, month, shown) {
  const told = say(
    `现在就把${nameOf(month)}的月报发给全部收件人。每月的自动发送不受影响。`,
    `The report for ${nameOf(month)} goes to every recipient now. The mail on the set day still goes out.`,
  );
  ask(say("立即发送", "Send now"), h("p.wide", told), say("发送", "Send"), async () => {
    const { deliveries } = await api.post(view.address("months", month, "mail"));
    const errors = deliveries.map((/** @type {object} */ own) => messageOf(own, "error")).filter(Boolean);
    const failed = errors.map((/** @type {string} */ error) => notice("error", error));
    fill(shown, failed.length ? failed : notice("good", say("已发送", "Sent")));
  });
}

/**
 * @param {View} view
 * @param {number} firstYear The earliest whose months are offered.
 */
export async function monthlyReportCard(view, firstYear) {
  const { day, destinations, mails } = await view.get("monthly-mail");
  const months = monthsSince(firstYear);
  const options = months.map((own) => [own, nameOf(own)]);
  const month = field("month", say("月份", "Month"), { options, value: months[1] });
  const [written, shown] = [languageField(), h("div")];
  const address = (/** @type {string} */ key) => () =>
    apiAddress(view.address("months", chosenIn(month), "documents", key), {
      language: chosenIn(written),
      titled: true,
    });
  const schedule = destinations.length
    ? say(`每月${day}日8时自动发出上个月的月报。`, `Last month's report is sent at 08:00 on day ${day} of each month.`)
    : say("尚未设置自动发送。", "It is not sent by mail.");
  const provisional = say("（暂定）", " (provisional)");
  const columns = [
    [say("月份", "Month"), (/** @type {Mail} */ own) => [nameOf(own.month), own.provisional && provisional]],
    [say("邮件", "Mail"), outcome],
  ];
  const tools = view.can("admin") && [
    destinations.length > 0 && button(say("立即发送", "Send now"), () => sendNow(view, chosenIn(month), shown)),
    button(say("邮件设置", "Mail settings"), () => editKey(view, "monthly_report")),
  ];
  return card(
    say("月报", "Monthly report"),
    tools,
    h("div.fields", month, written),
    downloadButtons([
      { label: say("月报（含图表）", "Report with charts"), kind: "Word", address: address("report") },
      { label: say("月报工作簿", "Workbook with formulas"), kind: "Excel", address: address("workbook") },
    ]),
    h("p.soft.small", schedule),
    shown,
    mails.length > 0 && table(columns, mails.slice(0, MAILS_SHOWN * Math.max(destinations.length, 1))),
  );
}
