// Raising a query, from wherever the figure, finding or file is shown.
import { api } from "../lib/api.js";
import { h, toast } from "../lib/dom.js";
import { ask, field } from "../lib/forms.js";
import { button } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { authorField } from "./author.js";
import { signedBody } from "./changes.js";

/** @import { View } from "../lib/types.js" */
/** @typedef {{year?: number, source?: string, point?: string, from?: string, to?: string, finding?: string, entry?: number, file?: string}} About */

/** @type {(view: View, id?: number | string) => string} */
export const queriesAddress = (view, id) =>
  `${view.address("quality")}?tab=queries${id ? `&query=${id}` : ""}`;

/** @type {(view: View, label: string, required: boolean) => unknown[]} */
export const commentFields = (view, label, required) => [
  field("text", label, { type: "textarea", rows: 4, required, wide: true, maxlength: 2000 }),
  authorField(view),
  field("attachment", say("附件（可选）", "Attachment (optional)"), { type: "file" }),
];

/**
 * Last year is the one that is usually being verified.
 * @param {View} view
 */
const yearField = (view) =>
  field("year", say("核查年度", "Year being verified"), {
    type: "number",
    required: true,
    value: view.query.get("at")?.slice(0, 4) ?? new Date().getFullYear() - 1,
  });

/**
 * @param {View} view
 * @param {About} about
 * @param {unknown} shown What it is about, in words or as fields of the form.
 * @param {() => unknown} [done]
 */
export function raiseQuery(view, about, shown, done) {
  const fields = [
    typeof shown === "string" ? h("p.wide", h("b", shown)) : shown,
    !about.year && !about.from && yearField(view),
    commentFields(view, say("问询内容", "Your question"), true),
  ];
  const title = say("提出核查问询", "Raise a query");
  ask(title, fields, say("提出", "Raise it"), async (/** @type {any} */ values) => {
    const { id } = await api.post(view.address("queries"), await signedBody({ ...about, ...values }));
    await done?.();
    toast(say(`已提出问询 ${id}，见“质量 › 核查问询”。`, `Query ${id} is raised: see Quality › Queries.`));
  });
}

/**
 * For a verifier's account only.
 * @param {View} view
 * @param {About} about
 * @param {unknown[]} words
 * @param {string} [kind]
 */
export const queryButton = (view, about, words, kind = "link") =>
  view.session.role === "verifier" &&
  button(say("问询", "Query"), () => raiseQuery(view, about, words.filter(Boolean).join(" · ")), kind);
