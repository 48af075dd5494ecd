// A month's filing, where the standard asks for one: its workbook, and the vouchers that go with it.
import { api, apiAddress } from "../lib/api.js";
import { fill, h, toast } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { ask, field } from "../lib/forms.js";
import { go, here } from "../lib/navigation.js";
import { badge, button, card, table } from "../lib/widgets.js";
import { language, say } from "../lib/words.js";
import { authorField } from "./author.js";
import { signedBody } from "./changes.js";
import { chosenIn, downloadButtons, languageField } from "./downloads.js";
import { monthsSince, nameOf } from "./monthly-report.js";
import { withdraw } from "./records.js";

/** @import { View } from "../lib/types.js" */
/** @typedef {{entry: number, number: string, file: {name: string, sha256: string}}} Voucher */
/** @typedef {{id: string, clause: string, title: string, wanted: string, kept: Voucher[]}} Item */

/** @type {(view: View, month: string, items: Item[]) => void} */
function addVoucher(view, month, items) {
  const boxes = items.map(() => h("input", { type: "checkbox" }));
  const ticked = () => items.filter((_, at) => boxes[at].matches(":checked")).map((own) => own.id);
  const ofReport = say("委托检测的报告才需填写。", "Only for an outside laboratory's report.");
  const fields = [
    field("attachment", say("文件", "File"), { type: "file", required: true, wide: true }),
    h(
      "fieldset.wide",
      h("legend", say("它是哪些事项的凭据？可多选。", "What does it vouch for? Tick all that apply.")),
      h(
        "div.ticks.broad",
        items.map((own, at) => h("label.tick", boxes[at], own.title)),
      ),
    ),
    field("number", say("检测报告编号", "Report number"), { maxlength: 60, hint: ofReport }),
    field("dated", say("检测日期", "Day of the test"), { type: "date", hint: ofReport }),
    authorField(view),
  ];
  const title = say(`添加${nameOf(month)}的存证材料`, `Add a voucher for ${nameOf(month)}`);
  ask(title, fields, say("保存", "Save"), async (/** @type {any} */ values) => {
    const body = await signedBody({ ...values, dated: values.dated || null, items: ticked() });
    const { entry } = await api.post(view.address("months", month, "vouchers"), body);
    await go(here({ filing: month }), { replace: true });
    toast(say(`已保存为第 ${entry} 号记录。`, `Stored as entry ${entry}.`));
  });
}

/** @type {(view: View, items: Item[]) => HTMLElement} */
function voucherTable(view, items) {
  const paper = (/** @type {Voucher} */ { entry, number, file }) =>
    h(
      "div",
      h("a", { href: apiAddress(view.address("journal", entry, "files", file.sha256)), download: file.name }, file.name),
      number && h("span.soft", " ", number),
      " ",
      view.can("editor") && button(say("撤销", "Withdraw"), () => withdraw(view, undefined, entry, "voucher"), "link"),
    );
  const columns = [
    [say("存证事项", "Subject"), (/** @type {Item} */ own) => own.title, "lead"],
    [say("应提供的材料", "What serves"), (/** @type {Item} */ own) => h("span.soft", own.wanted)],
    [
      say("存档情况", "On file"),
      (/** @type {Item} */ own) => (own.kept.length ? own.kept.map(paper) : badge("warning", say("尚缺", "Lacking"))),
    ],
  ];
  return table(columns, items, { stack: true });
}

/**
 * @param {View} view
 * @param {number} firstYear The earliest whose months are offered.
 */
export function filingCard(view, firstYear) {
  const months = monthsSince(firstYear);
  const [written, listed, tools] = [languageField(), h("div"), h("span")];
  const month = field("filing", say("月份", "Month"), {
    options: months.map((own) => [own, nameOf(own)]),
    value: months.find((own) => own === view.query.get("filing")) ?? months[1],
    onchange: load,
  });
  async function load() {
    const chosen = chosenIn(month);
    fill(tools);
    fill(listed, h("p.empty", say("正在核对存证材料…", "Checking the vouchers…")));
    try {
      const { items } = await view.get(["months", chosen, "vouchers"], { language });
      if (chosen !== chosenIn(month)) return;
      const add = () => addVoucher(view, chosen, items);
      fill(tools, view.can("editor") && button(say("添加存证材料", "Add a voucher"), add));
      fill(listed, voucherTable(view, items));
    } catch (error) {
      fill(listed, errorBox(error));
    }
  }
  const address = () =>
    apiAddress(view.address("months", chosenIn(month), "documents", "filing"), {
      language: chosenIn(written),
      titled: true,
    });
  load();
  return card(
    say("月度存证", "Monthly filing"),
    tools,
    h("div.fields", month, written),
    downloadButtons([{ label: say("存证表及加权计算表", "Tables and their weighting"), kind: "Excel", address }]),
    listed,
  );
}
