// The dialogs that add, change and remove any part of the plan.
import { h, toast } from "../lib/dom.js";
import { local } from "../lib/format.js";
import { dialog } from "../lib/forms.js";
import { button } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { draftOf } from "../plan/draft.js";
import { COST_KEYS, entryFields, hintsOf } from "../plan/entries.js";
import { Renderer } from "../plan/renderer.js";
import { keyOf } from "../plan/slots.js";
import { usesOf } from "../plan/uses.js";
import { planChangeDialog, planData } from "./plan-change.js";

/** @typedef {import("../lib/types.js").View} View */
/** @typedef {import("../plan/draft.js").Draft} Draft */
/** @typedef {import("./plan-change.js").PlanData} PlanData */

/** Keys at the top of the plan that have a form each. */
export const OWN_FORMS = ["entity", "members", "products", "budget", "analysis", "alerts", "monthly_report", "month_end"];
/** These belong to one version, so their form does not ask from when they hold. */
const OF_THE_VERSION = ["version", "effective_from"];
const NEW_DEVICE = { every: "1 min" };

/** @param {Draft} draft The keys at the top that no other form has. */
export const generalFields = (draft) =>
  draft.forms.plan.filter(
    ({ key, type }) => type !== "entries" && ![...OWN_FORMS, ...OF_THE_VERSION].includes(key),
  );

/**
 * @typedef {object} EntryOptions
 * @property {object} [proposed] Keys to start from.
 * @property {string[]} [only]
 * @property {string[]} [omit]
 * @property {() => void} [onChange]
 */

/**
 * @param {Draft} draft
 * @param {string} section
 * @param {string | number | null} existing
 * @param {EntryOptions} options
 */
export function entryForm(draft, section, existing, { proposed = {}, only, omit = [], onChange }) {
  const id = String(existing ?? draft.add(section, section === "devices" ? NEW_DEVICE : {}));
  const entry = draft.entry(section, id);
  entry.set({ ...entry.get(), ...proposed });
  const renderer = new Renderer(draft, (scope) => {
    const fields = entryFields(draft, section, id).filter(
      ({ key }) => (only?.includes(key) ?? true) && !omit.includes(key),
    );
    // A form of a few keys folds none away.
    const shown = only === COST_KEYS ? fields.map((field) => ({ ...field, fold: "" })) : fields;
    return scope.draw(shown, entry, { entry, hints: hintsOf(draft, entry.get()) });
  });
  if (onChange) renderer.onChange = onChange;
  return { renderer, id, entry };
}

/**
 * @param {View} view
 * @param {string} title
 * @param {Draft} draft
 * @param {Renderer} renderer
 * @param {{key?: string, from?: string, mends?: boolean, always?: boolean, reason?: () => string,
 *   proposedReason?: string}} how
 */
function open(view, title, draft, renderer, { key, ...how }) {
  const [plan, fields] = [draft.plan, renderer.element];
  planChangeDialog(view, title, { plan, fields, changes: () => draft.changes(), ...how, wide: true });
  if (key) renderer.focus(key);
}

/**
 * Whether its entries are events, such as shutdowns, each with its own time and reason.
 * @param {Draft} draft
 * @param {string} section
 */
const holdsEvents = (draft, section) =>
  !draft.hasIds(section) && draft.field(section).fields.some(({ key }) => key === "reason");

/**
 * @param {View} view
 * @param {Draft} draft
 * @param {string} section
 * @param {string | number | null} existing
 * @param {{proposed?: object, key?: string, proposedReason?: string}} how
 */
function openEntry(view, draft, section, existing, { proposed, ...how }) {
  const isOfCost = COST_KEYS.some((own) => `${how.key}.`.startsWith(`sources.${existing}.${own}.`));
  const only = isOfCost ? COST_KEYS : undefined;
  const { renderer, id, entry } = entryForm(draft, section, existing, { proposed, only });
  const { label } = draft.field(section);
  const title =
    existing === null
      ? say(`添加${label}`, `Add to ${label.toLowerCase()}`)
      : say(`修改${label}：${draft.nameOf(section, id)}`, `Change ${draft.nameOf(section, id)}`);
  const always = holdsEvents(draft, section);
  const reason = always && existing === null ? () => entry.get().reason : undefined;
  // A new price must not reprice the past unless the user says so.
  const isRepriced = section === "tariffs" ? existing !== null : isOfCost && /^\d.* /.test(entry.get().price);
  const from = isRepriced ? `${local().slice(0, 7)}-01` : undefined;
  open(view, title, draft, renderer, { ...how, from, always, reason });
}

/**
 * @param {View} view
 * @param {string} section
 * @param {string | number | null} id Its place, in a section that is a list. Null adds one.
 * @param {object} [proposed] Keys to start from.
 */
export async function editEntry(view, section, id, proposed) {
  openEntry(view, await draftOf(await planData(view)), section, id, { proposed });
}

/**
 * Opens an entry at the first of some keys, with their values filled in. A list keeps its items.
 * @param {View} view
 * @param {string} section
 * @param {string} id
 * @param {Record<string, string>} keys
 */
export async function proposeKeys(view, section, id, keys) {
  const draft = await draftOf(await planData(view));
  const key = `${section}.${id}.${Object.keys(keys)[0]}`;
  const entry = draft.entry(section, id).get();
  if (!entry) return editKey(view, key);
  const lists = entryFields(draft, section, id).filter(({ type }) => type === "list");
  const joined = Object.entries(keys).map(([name, value]) =>
    lists.some((list) => list.key === name) ? [name, [entry[name] ?? [], value].flat()] : [name, value],
  );
  return openEntry(view, draft, section, id, { proposed: Object.fromEntries(joined), key });
}

/**
 * Opens the form that holds a key, at its field.
 * @param {View} view
 * @param {string} key Such as `entity.nature` or `points.coal.place`.
 * @param {string} [proposedReason]
 */
export async function editKey(view, key, proposedReason) {
  const draft = await draftOf(await planData(view));
  const field = draft.field(key.split(".")[0]);
  if (field?.type === "entries") {
    // An id may have dots of its own.
    const holders = draft.ids(field.key).filter((id) => `${key}.`.startsWith(`${field.key}.${id}.`));
    const id = holders.sort((a, b) => b.length - a.length)[0];
    if (id !== undefined) return openEntry(view, draft, field.key, id, { key, proposedReason });
    if (key === field.key) return openEntry(view, draft, key, null, {});
  }
  if (!field || field.type === "entries")
    return toast(say("这个版本的监测计划中没有该项。", "This version of the plan has no such entry."));
  const mends = OF_THE_VERSION.includes(field.key);
  let [title, fields] = [say("基本设置", "General settings"), generalFields(draft)];
  if (mends) [title, fields] = [say("本版本", "This version"), OF_THE_VERSION.map((own) => draft.field(own))];
  else if (OWN_FORMS.includes(field.key)) [title, fields] = [field.label, [field]];
  const renderer = new Renderer(draft, (scope) =>
    field.type === "group" && fields.length === 1
      ? scope.draw(withOwnKeys(draft, field), keyOf(draft.root, field.key))
      : scope.draw(fields, draft.root),
  );
  open(view, title, draft, renderer, { key, mends, proposedReason });
}

/**
 * Opens a field that the documents ask for, and that is still blank.
 * @param {View} view
 * @param {string} key
 */
export const fillBlank = (view, key) =>
  editKey(view, key, say("补填报告所需的信息", "Filled in what the documents ask for"));

/**
 * A group's fields, and one for each text that the plan has there under a key of the user's own.
 * @param {Draft} draft
 * @param {import("../plan/types.js").Field} group
 */
function withOwnKeys(draft, { key, fields }) {
  const known = fields.map((field) => field.key);
  const own = Object.keys(draft.plan.data[key] ?? {}).filter((name) => !known.includes(name));
  const prose = { ...fields[0], type: "prose", help: "", fold: "" };
  return [...fields, ...own.map((name) => ({ ...prose, key: name, label: name }))];
}

/**
 * Removes an entry, or says what still uses it.
 * @param {View} view
 * @param {string} section
 * @param {string | number} existing
 */
export async function removeEntry(view, section, existing) {
  const [draft, id] = [await draftOf(await planData(view)), String(existing)];
  const name = draft.nameOf(section, id);
  const title = say(`删除${draft.field(section).label}：${name}`, `Remove ${name}`);
  const uses = usesOf(draft, section, id);
  if (uses.length) return showUses(view, title, uses);
  if (draft.hasIds(section)) draft.entry(section, id).set(undefined);
  else keyOf(draft.root, section).set(draft.data[section].toSpliced(Number(id), 1));
  const told = say(
    "已保存的读数和记录不会被删除。只是今后不再使用的，请在下面选择“从某日起变更”，以保留过去的排放量。",
    "Stored readings and records stay. If it has only gone out of use, choose a date below, so that the past keeps its tonnes.",
  );
  const fields = draft.hasIds(section) && h("p.wide", told);
  const always = holdsEvents(draft, section);
  planChangeDialog(view, title, { plan: draft.plan, fields, changes: () => draft.changes(), always });
}

/**
 * @param {View} view
 * @param {string} title
 * @param {import("../plan/uses.js").Use[]} uses
 */
export function showUses(view, title, uses) {
  const told = say(
    "还不能删除，因为以下各项仍在使用它。请先修改它们：",
    "It cannot be removed yet, since these still use it. Change them first:",
  );
  dialog(title, (/** @type {() => void} */ close) => {
    const link = (/** @type {(typeof uses)[0]} */ { key, labels }) => {
      const change = () => {
        close();
        return editKey(view, key);
      };
      return h("li", button(labels.join(" › "), change, "link"));
    };
    return [h("p", told), h("ul", uses.map(link)), h("div.buttons", button(say("关闭", "Close"), close))];
  });
}
