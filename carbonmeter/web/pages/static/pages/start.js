// The guided start: five steps from an empty installation to a site that takes figures.
import { api, sitePath } from "../lib/api.js";
import { fill, h, toast } from "../lib/dom.js";
import { form, mark, submitButton } from "../lib/forms.js";
import { go } from "../lib/navigation.js";
import { button, empty, heading, notice } from "../lib/widgets.js";
import { language, say } from "../lib/words.js";
import { authorField } from "../parts/author.js";
import { asSent, chosenSources, countsPower, forget, keep, keptAnswers } from "../start/answers.js";
import { sourceCards } from "../start/figures.js";
import { fromText } from "../start/from-text.js";
import { provinceFields, tickBoxes, tradeFields } from "../start/plant.js";
import { review } from "../start/review.js";

/** @import { View } from "../lib/types.js" */
/** @import { Answers, Questionnaire, Trade } from "../start/answers.js" */

/**
 * @typedef {object} Start
 * @property {View & {sites: {name: string}[], archived: object[]}} view
 * @property {Answers} answers
 * @property {Trade[]} trades
 * @property {Questionnaire} asked Empty until the standard is known.
 *
 * @typedef {HTMLFormElement & {outcome: HTMLElement}} Form
 * @typedef {object} Step
 * @property {string} title
 * @property {string} [advice]
 * @property {(start: Start) => unknown} fields
 * @property {(start: Start, element: Form) => unknown} [refuses] True once it has said why.
 */

const addressOf = (/** @type {number} */ step) => (step ? `/start?step=${step + 1}` : "/start");

/**
 * An error is marked at the control with its key, or at the nearest within that key.
 * @param {Start} start
 * @param {Form} element
 * @param {object} more
 * @param {boolean} preview
 */
async function send({ answers, asked }, element, more, preview) {
  try {
    return await api.post("/guided-start", { ...asSent(answers, asked), ...more }, { preview });
  } catch (error) {
    const names = [...element.elements].map((control) => control.getAttribute("name"));
    for (const detail of /** @type {{details?: {field: string}[]}} */ (error).details ?? []) {
      const near = ["value", "unit", "origin", "name"].map((key) => `${detail.field}.${key}`);
      detail.field = near.find((name) => names.includes(name)) ?? detail.field;
    }
    throw error;
  }
}

/** @type {Step[]} */
const STEPS = [
  {
    title: say("单位", "The plant"),
    fields: ({ answers, trades }) => tradeFields(answers, trades),
    refuses: ({ answers: { plant }, view }, element) =>
      (!plant.standard && mark(element, "standard", say("请选择一项。", "Choose one."))) ||
      (view.sites.some((site) => site.name === plant.name.trim()) &&
        mark(element, "name", say("已有同名的站点。", "A site has this name already."))),
  },
  {
    title: say("省份", "Province"),
    fields: ({ answers, asked }) => provinceFields(answers, asked),
  },
  {
    title: say("排放源", "Sources"),
    advice: say(
      "只勾选贵单位有的。这里没有列出的，以后可以在“监测计划”中添加。",
      "Tick only what you have. Anything that is not listed can be added later, under Plan.",
    ),
    fields: ({ answers, asked }) => tickBoxes(answers, asked),
    refuses: ({ answers, asked }, { outcome }) =>
      chosenSources(answers, asked).every((own) => own.offer.is_unit) &&
      fill(outcome, notice("error", say("请至少勾选一项排放源。", "Tick at least one source of emissions."))),
  },
  {
    title: say("数据来源", "Figures"),
    advice: say(
      "每个数从哪里来？单位请照账单、台账或表盘上写的选，不必自己换算。每月的数字建好后再填。",
      "Where does each figure come from? Choose the unit that the bill, ledger or dial shows. The monthly figures come afterwards.",
    ),
    fields: ({ answers, asked }) => sourceCards(answers, asked),
    async refuses(start, element) {
      await send(start, element, {}, true);
      start.answers.checked = JSON.stringify(asSent(start.answers, start.asked));
    },
  },
  {
    title: say("核对", "Check"),
    advice: say(
      "监测计划只包含以下内容，建好后仍可修改。",
      "The plan will hold this and nothing else. It can be changed afterwards.",
    ),
    fields: ({ answers, asked, trades, view }) => [
      trades
        .filter((trade) => trade.standard === answers.plant.standard)
        .map((trade) => review(answers, asked, trade)),
      authorField(view),
    ],
  },
];

/** The furthest step that the answers allow. @param {Start} start */
function furthest({ answers, asked }) {
  const { name, factor, province } = answers.plant;
  const placed = countsPower(asked) ? factor : province;
  const done = [asked.offers.length && name?.trim(), placed, chosenSources(answers, asked).length];
  const open = done.findIndex((answered) => !answered);
  if (open >= 0) return open;
  return STEPS.length - (answers.checked === JSON.stringify(asSent(answers, asked)) ? 1 : 2);
}

/** @param {number} current */
const progress = (current) =>
  h(
    "ol.steps",
    STEPS.map(({ title }, index) =>
      h(
        "li",
        { "aria-current": index === current && "step", class: index < current && "done" },
        index < current ? h("a", { href: addressOf(index) }, title) : h("span", title),
      ),
    ),
  );

/** @param {Start} start @param {number} current */
function stepForm(start, current) {
  const { fields, refuses } = STEPS[current];
  const last = current === STEPS.length - 1;
  const upload = button(say("创建，并导入文件", "Create, and import a file"), () => {
    toUpload = true;
    element.requestSubmit();
    toUpload = false;
  });
  let toUpload = false;
  async function submit(/** @type {{author?: string}} */ { author }) {
    const query = `?at=${start.answers.plant.year}${toUpload ? "&import" : ""}`;
    if (await refuses?.(start, element)) return;
    keep(start.answers);
    if (last) {
      const { site } = await send(start, element, { author }, false);
      forget();
      toast(say("站点已建好，可以填数了。", "The site is ready for its figures."));
      await go(sitePath(site, "data") + query);
    } else await go(addressOf(current + 1));
    scrollTo(0, 0);
  }
  /** @type {Form} */
  const element = form(
    fields(start),
    [
      current > 0 && h("a.button", { href: addressOf(current - 1) }, say("上一步", "Back")),
      last && upload,
      submitButton(
        last ? say("创建，并填写台账", "Create, and fill in the grid") : say("下一步", "Next"),
      ),
    ],
    submit,
  );
  for (const event of ["input", "change", "click"])
    element.addEventListener(event, () => keep(start.answers));
  return element;
}

/** @param {Start["view"]} view */
export async function show(view) {
  const head = heading(
    view.sites.length
      ? say("新建站点", "A new site")
      : say("欢迎使用 carbonmeter", "Welcome to carbonmeter"),
    view.query.has("text")
      ? say("从监测计划的文本开始。", "Start from a plan's text.")
      : say("回答几个问题，就能算出排放量。", "A few questions lead to your first figure."),
  );
  if (!view.can("admin"))
    return [
      head,
      h("section.card", empty(say("只有管理员可以新建站点。", "Only an admin may add a site."))),
    ];
  /** @type {{trades: Trade[]}} */
  const { trades } = await api.get("/guided-start", { language });
  if (view.query.has("text")) return [head, await fromText(view, trades)];
  const answers = keptAnswers();
  const trade = trades.find((own) => own.standard === answers.plant.standard);
  const asked = trade
    ? await api.get(`/guided-start/${encodeURIComponent(trade.standard)}`, { language })
    : { provinces: [], offers: [] };
  const start = { view, answers, trades, asked };
  const wanted = Math.max(Number.parseInt(view.query.get("step") ?? "", 10) - 1 || 0, 0);
  const current = Math.min(wanted, furthest(start));
  const { advice } = STEPS[current];
  return [
    head,
    progress(current),
    h("section.card.guided", advice && h("p.soft", advice), stepForm(start, current)),
    current === 0 &&
      h(
        "p.soft.small",
        h("a", { href: "/start?text" }, say("已有监测计划文本？粘贴导入", "Have a plan's text? Paste it")),
      ),
  ];
}
