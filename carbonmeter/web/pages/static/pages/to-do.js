// What is left to do. Each item leads to its form.
import { h } from "../lib/dom.js";
import { withQuery } from "../lib/navigation.js";
import { button, card, empty, heading } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { addMeter } from "../parts/add-meter.js";
import { doubtsCard } from "../parts/doubts.js";
import { planChangeDialog, planData } from "../parts/plan-change.js";
import { fillBlank } from "../parts/plan-forms.js";
import { queriesAddress } from "../parts/raise-query.js";

/** @import { View } from "../lib/types.js" */
/** @import { ListedDoubt } from "../parts/doubt-notice.js" */
/** @typedef {{kind: string, subject: string, message: string, year: number, doubt: ListedDoubt | null}} Item */

const BY_HAND = say("保持人工抄表", "Keep reading it by hand");

/** @param {View} view @param {string} point */
async function keepByHand(view, point) {
  const told = say(
    "请继续在“数据”页按月填写表底。以后仍可在该监测点的页面接入仪表。",
    "Go on entering its register each month under Data. Its own page can still connect it later.",
  );
  planChangeDialog(view, BY_HAND, {
    plan: await planData(view),
    fields: h("p.wide", told),
    changes: () => ({ points: { [point]: { manual: true } } }),
    always: true,
    reason: () => BY_HAND,
  });
}

/** @param {View} view */
export async function show(view) {
  /** @type {{year: number, items: Item[]}} */
  const { year, items } = await view.get("to-do");
  /** @type {{kind: string, title: string, advice: string, action: (item: Item) => unknown}[]} */
  const groups = [
    {
      kind: "data",
      title: say(`填入${year}年的数据`, `Enter the figures of ${year}`),
      advice: say("填完即可得到排放量。", "These give the emissions."),
      action: ({ subject, year: at }) =>
        h(
          "a.button",
          { href: withQuery(view.address("data"), { at, point: subject }) },
          say("去填写", "Enter"),
        ),
    },
    {
      kind: "month",
      title: say("月结", "Month-end"),
      advice: say("一人提交，另一人或园区审核。", "One person submits each month, and another or the park approves it."),
      action: ({ subject }) =>
        h("a.button", { href: withQuery(view.address("month-end"), { month: subject }) }, say("查看", "See it")),
    },
    {
      kind: "query",
      title: say("核查问询", "The verifier's queries"),
      advice: say("企业答复后，由核查员关闭。", "The plant answers each, and the verifier then closes it."),
      action: ({ subject }) => h("a.button", { href: queriesAddress(view, subject) }, say("查看", "See it")),
    },
    {
      kind: "meter",
      title: say("接入仪表", "Connect the meters"),
      advice: say(
        "接入后自动读数，并显示实时排放。接入之前，请在“数据”页按月填写表底。",
        "A connected meter is read by itself, and shows live. Until then, enter its register each month under Data.",
      ),
      action: ({ subject }) =>
        view.can("admin") &&
        h(
          "div.buttons",
          button(BY_HAND, () => keepByHand(view, subject), "link"),
          button(say("接入", "Connect"), () => addMeter(view, { point: subject })),
        ),
    },
    {
      kind: "form",
      title: say("补全报告所需的信息", "Complete what the documents ask for"),
      advice: say(
        "这些不影响排放量，提交报告前补齐即可。",
        "None of it changes a figure. It is needed before the report is handed in.",
      ),
      action: ({ subject }) =>
        view.can("admin") && button(say("补充", "Fill in"), () => fillBlank(view, subject)),
    },
  ];
  return [
    heading(
      say("待办事项", "To do"),
      view.site.name,
      h("a.button", { href: `${view.address()}?at=${year}` }, say("查看排放量", "See the emissions")),
    ),
    doubtsCard(
      view,
      items.flatMap((item) => item.doubt ?? []),
    ),
    groups.map(({ kind, title, advice, action }) => {
      const own = items.filter((item) => item.kind === kind);
      const line = (/** @type {Item} */ item) => h("li", h("span", item.message), action(item));
      return own.length > 0 && card(title, null, h("p.soft", advice), h("ul.to-do", own.map(line)));
    }),
    !items.length && h("section.card", empty(say("都办完了。", "Nothing is left to do."))),
  ];
}
