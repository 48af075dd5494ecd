// A verifier's queries, each with its steps and what can be done next.
import { api, apiAddress } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { minute } from "../lib/format.js";
import { ask, field } from "../lib/forms.js";
import { here, withQuery } from "../lib/navigation.js";
import { badge, button, card, empty } from "../lib/widgets.js";
import { messageOf, named, say } from "../lib/words.js";
import { namesOf, signedBody } from "./changes.js";
import { entryInWords, QUERY_ACTIONS } from "./journal.js";
import { commentFields, raiseQuery } from "./raise-query.js";

/** @import { View } from "../lib/types.js" */
/** @typedef {{entry: number, action: string, at: string, author: string, text: string, files: {name: string, sha256: string}[], correction: {entry: number, withdrawn: boolean} | null}} Step */
/** @typedef {{source: string | null, point: string | null, start: string | null, entry: number | null}} Subject */
/** @typedef {{id: number, year: number, state: "open" | "answered" | "closed", subject: Subject, steps: Step[]}} Query */

const STATES = {
  open: ["warning", "待答复", "Awaits an answer"],
  answered: ["info", "已答复，待关闭", "Answered"],
  closed: ["good", "已关闭", "Closed"],
};
const CORRECTING = [
  ...["plan", "import", "entry", "correction", "exclusion", "override"],
  ...["confirmation", "conversion", "replacement", "calibration", "withdrawal"],
];

/** @type {(view: View, query: Query) => string} */
function subjectAddress(view, { year, subject }) {
  if (subject.entry) return withQuery(view.address("quality"), { tab: "log" });
  if (subject.point) return withQuery(view.address("meters", subject.point), { at: subject.start?.slice(0, 7) ?? year });
  return withQuery(subject.source ? view.address("sources", subject.source) : view.address(), { at: year });
}

/** @type {(view: View, query: Query, route: string, seen: number) => (values: any) => Promise<void>} */
const sending = (view, query, route, seen) => async (values) => {
  await api.post(view.address("queries", query.id, route), await signedBody(values, seen));
  await view.reload();
};

/** @type {(view: View, query: Query, seen: number) => Promise<void>} */
async function answer(view, query, seen) {
  const [names, { entries }] = await Promise.all([namesOf(view), view.get("journal")]);
  const options = entries
    .filter((/** @type {any} */ own) => own.number > query.id && !own.withdrawn_by && CORRECTING.includes(own.change.kind))
    .map((/** @type {any} */ own) => [own.number, entryInWords(own, names)]);
  const hint = say(
    "如需更正数据，请先点击问询对象进入其页面更正，再回到这里选择该记录。",
    "To correct a figure, follow the query's title to its page, correct it there, and then choose that entry here.",
  );
  const fields = [
    h("p.soft.wide.prose", query.steps.findLast((step) => step.action !== "answered")?.text),
    commentFields(view, say("答复内容", "Your answer"), false),
    field("correction", say("已作的更正", "The correction made"), {
      options: [["", say("无", "None")], ...options],
      hint,
      wide: true,
    }),
  ];
  const title = say(`答复问询 ${query.id}`, `Answer query ${query.id}`);
  ask(title, fields, say("提交答复", "Send the answer"), sending(view, query, "answers", seen));
}

/** @type {(view: View, query: Query, seen: number) => unknown[]} */
function actions(view, query, seen) {
  const closed = query.state === "closed";
  /** @type {(title: string, label: string, required: boolean, route: string, kind?: string) => HTMLElement} */
  const step = (title, label, required, route, kind) =>
    button(title, () => ask(title, commentFields(view, label, required), say("确认", "Confirm"), sending(view, query, route, seen)), kind);
  return [
    view.can("editor") && !closed && button(say("答复", "Answer"), () => answer(view, query, seen), query.state === "open" ? "primary" : ""),
    view.can("verifier") && [
      step(closed ? say("重新打开", "Open again") : say("追问", "Ask again"), say("问询内容", "Your question"), true, "questions"),
      !closed && step(say("关闭问询", "Close the query"), say("核查结论", "Your conclusion"), query.state === "open", "closing", query.state === "open" ? "" : "primary"),
    ],
  ];
}

/** @type {(view: View, step: Step) => HTMLElement} */
function stepItem(view, { entry, action, at, author, text, files, correction }) {
  const file = (/** @type {Step["files"][0]} */ { name, sha256 }) =>
    h("a.file", { href: apiAddress(view.address("journal", entry, "files", sha256)), download: name }, name);
  return h(
    "li",
    { class: action },
    h("div.soft.small", h("b", named(QUERY_ACTIONS, action)), ` · ${author} · ${minute(at)} · #${entry}`),
    text && h("div.prose", text),
    correction &&
      h(
        "div",
        badge("info", say(`更正：第 ${correction.entry} 号记录`, `Correction: entry ${correction.entry}`)),
        " ",
        messageOf(correction),
        correction.withdrawn && [" ", badge("error", say("已撤销", "Withdrawn"))],
      ),
    files.map(file),
  );
}

/** @type {(view: View, query: Query, seen: number) => HTMLElement} */
function queryCard(view, query, seen) {
  const [tone, ...words] = STATES[query.state];
  return card(
    [
      say(`问询 ${query.id}：`, `Query ${query.id}: `),
      h("a", { href: subjectAddress(view, query) }, messageOf(query)),
      " ",
      badge(tone, say(...words)),
    ],
    actions(view, query, seen),
    h("ol.query-steps", query.steps.map((step) => stepItem(view, step))),
  );
}

/** @param {View} view */
async function raiseOnAnything(view) {
  const { sources } = await namesOf(view);
  const hint = say(
    "核查员账户也可直接在读数、数据问题或文件旁点击“问询”。",
    "A verifier's account also has Query beside each reading, finding and file.",
  );
  const options = [["", say("排放总量", "The total")], ...sources];
  raiseQuery(view, {}, field("source", say("问询对象", "About"), { options, hint }), view.reload);
}

/**
 * Those that are not closed come first.
 * @param {View} view
 */
export async function queriesTab(view) {
  /** @type {{entry: number, queries: Query[]}} */
  const { entry, queries } = await view.get("queries");
  const chosen = queries.filter((own) => String(own.id) === view.query.get("query"));
  const [unclosed, closed] = [false, true].map((is) => queries.filter((own) => (own.state === "closed") === is));
  const shown = chosen.length ? chosen : [...unclosed, ...closed];
  const none = say(
    "还没有核查问询。管理员可在“账户”页为核查员开设角色为“核查员”的账户。",
    "There are no queries. An admin gives a verifier an account with the role Verifier, under Accounts.",
  );
  return [
    card(
      say(`核查问询：${unclosed.length} 条未关闭，${closed.length} 条已关闭`, `Queries: ${unclosed.length} open, ${closed.length} closed`),
      [
        chosen.length > 0 && h("a", { href: here({ query: null }) }, say("全部问询", "All queries")),
        view.can("verifier") && button(say("提出问询", "Raise a query"), () => raiseOnAnything(view)),
      ],
      !queries.length && empty(none),
    ),
    shown.map((query) => queryCard(view, query, entry)),
  ];
}
