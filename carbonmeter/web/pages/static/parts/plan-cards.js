// The buttons of the plan's page, and its cards that need only the forms' description.
import { h } from "../lib/dom.js";
import { NONE } from "../lib/format.js";
import { button, card, facts, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { summaryOf } from "../plan/wording.js";
import { editEntry, editKey, generalFields, OWN_FORMS, removeEntry } from "./plan-forms.js";

/** @typedef {import("../lib/types.js").View} View */
/** @typedef {import("../plan/draft.js").Draft} Draft */
/** @typedef {import("../plan/types.js").Field} Field */

/** @type {(view: View, key: string, kind?: string) => HTMLElement | false} */
export const changeButton = (view, key, kind) =>
  view.can("admin") && button(say("修改", "Change"), () => editKey(view, key), kind);

/** @type {(view: View, section: string, id: string | number) => HTMLElement[]} */
export const entryButtons = (view, section, id) =>
  view.can("admin")
    ? [
        button(say("修改", "Change"), () => editEntry(view, section, id), "link"),
        button(say("删除", "Remove"), () => removeEntry(view, section, id), "link"),
      ]
    : [];

/**
 * A section with a button to add to it. An empty one says what it is for, to those who may add.
 * @param {View} view
 * @param {Draft} draft
 * @param {string} section
 * @param {unknown} content
 * @param {unknown[]} tools
 */
export function sectionCard(view, draft, section, content, ...tools) {
  const { label, help } = draft.field(section);
  const isEmpty = !draft.ids(section).length;
  if (isEmpty && !view.can("admin")) return null;
  const add = button(say("添加", "Add"), () => editEntry(view, section, null));
  return card(label, view.can("admin") && [tools, add], isEmpty ? h("p.soft", help) : content);
}

/** @type {(view: View, draft: Draft, section: string) => HTMLElement} A column for each usual key. */
export function entriesTable(view, draft, section) {
  const cell = (/** @type {Field} */ field) => (/** @type {string} */ id) =>
    field.key === "name"
      ? draft.nameOf(section, id)
      : summaryOf(draft, field, draft.entry(section, id).get()[field.key]) || NONE;
  const usual = draft.field(section).fields.filter((field) => !field.fold);
  const columns = usual.map((field) => [field.label, cell(field)]);
  const actions = ["", (/** @type {string} */ id) => entryButtons(view, section, id), "action"];
  return table([...columns, actions], draft.ids(section), { stack: true });
}

/** @type {(view: View, draft: Draft) => HTMLElement} The plan's other keys. */
export function settingsCard(view, draft) {
  const own = OWN_FORMS.filter((key) => key !== "entity").map((key) => draft.field(key));
  const fields = [...own, ...generalFields(draft), draft.field("version")];
  const row = (/** @type {Field} */ field) => {
    const unset = field.type === "group" ? say("默认设置", "The defaults") : say("未设置", "Not set");
    const text = summaryOf(draft, field, draft.data[field.key] ?? field.default);
    return [field.label, [text || h("span.soft", unset), " ", changeButton(view, field.key, "link")]];
  };
  return card(say("其他设置", "Other settings"), null, facts(fields.map(row)));
}
