// The controls for single values. Each has its dotted key as its name, so that errors find it.
import { h } from "../lib/dom.js";
import { say } from "../lib/words.js";
import { remembered } from "./slots.js";
import { asText, durationText, isOn, optionFor, typedFigure, typedText } from "./wording.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Option} Option */
/** @typedef {import("./types.js").Scope} Scope */
/** @typedef {import("./types.js").Slot} Slot */
/** @typedef {(field: Field, slot: Slot, scope: Scope) => HTMLElement} Control */

const OTHER = "\0other";
const DURATIONS = [
  ...["10 s", "1 min", "5 min", "15 min", "1 h", "1 day", "10 days"],
  ...["1 month", "3 months", "6 months", "1 year"],
];

export const pleaseChoose = () => say("请选择", "Choose");

/**
 * A label, its controls, its help, and the place for its error.
 * @param {{label: string, help?: string, required?: boolean}} field
 * @param {unknown} controls
 * @param {unknown} [more] Further lines of help.
 * @returns {HTMLElement}
 */
export function labelled({ label, help, required }, controls, more) {
  return h(
    "div.field",
    h("span", { class: required && "needed" }, label),
    h("div.controls", controls),
    h("small.fault"),
    help && h("small", help),
    more,
  );
}

/**
 * @param {Slot} slot
 * @param {string} label
 * @param {{tag?: string, read?: (text: string) => string} & Record<string, unknown>} attributes
 * @returns {HTMLInputElement}
 */
export function textBox(slot, label, { tag = "input", read = typedText, ...attributes } = {}) {
  const oninput = () => slot.set(read(box.value) || undefined);
  const own = { "data-key": slot.key, "aria-label": label, autocomplete: "off", oninput };
  const box = h(tag, { ...own, ...attributes });
  box.value = asText(slot.get());
  return box;
}

/**
 * A list to choose from. The choice may change which fields there are, so the form is drawn again.
 * @param {Slot} slot
 * @param {{label: string, required?: boolean}} field
 * @param {(Option & {group?: string})[]} options
 * @param {Scope} scope
 * @returns {HTMLSelectElement}
 */
export function selectBox(slot, { label, required }, options, scope) {
  const oninput = () => {
    slot.set(box.value || undefined);
    scope.redraw();
  };
  const box = h("select", { "data-key": slot.key, "aria-label": label, required, oninput });
  for (const { value, label, group } of options) {
    if (group && box.lastChild?.label !== group) box.append(h("optgroup", { label: group }));
    (group ? box.lastChild : box).append(h("option", { value }, label));
  }
  box.value = slot.get() ?? "";
  return box;
}

/**
 * The options, a value outside them that the plan already has, and room to type another.
 * @param {Pick<Field, "label" | "required" | "default" | "options" | "open_ended">} field
 * @param {Slot} slot
 * @param {Scope} scope
 * @param {{wording?: (value: string) => string, example?: string, unset?: string}} [how]
 */
export function choiceBoxes(field, slot, scope, how = {}) {
  const { wording = (/** @type {string} */ value) => value, example } = how;
  const typing = remembered(scope.memory, `${slot.key}:typing`);
  const labelOf = (/** @type {string} */ value) =>
    optionFor(field.options, value)?.label ?? wording(value);
  const value = typing.get() ? OTHER : slot.get();
  const listed = optionFor(field.options, value);
  const unset = how.unset ?? (field.required ? pleaseChoose() : say("不设置", "Not set"));
  const byDefault = say(`默认：${labelOf(field.default)}`, `Default: ${labelOf(field.default)}`);
  const options = [
    { value: "", label: field.default ? byDefault : unset },
    ...(value && !listed && value !== OTHER ? [{ value, label: labelOf(value) }] : []),
    ...field.options,
    ...(field.open_ended ? [{ value: OTHER, label: say("其他（自行填写）", "Other…") }] : []),
  ];
  /** @type {Slot} */
  const chosen = {
    key: typing.get() ? typing.key : slot.key,
    get: () => listed?.value ?? value,
    set(choice) {
      typing.set(choice === OTHER);
      slot.set(choice === OTHER ? undefined : choice);
    },
  };
  return [
    selectBox(chosen, field, options, scope),
    typing.get() && textBox(slot, field.label, { required: true, placeholder: example }),
  ];
}

/**
 * A number and its unit. Where the unit may be of any kind, they are typed together.
 * @param {{label: string, required: boolean, default?: string}} field
 * @param {Slot} slot
 * @param {Option[]} units The first is proposed.
 * @param {Scope} scope
 */
export function quantityBoxes({ label, required, default: byDefault }, slot, units, scope) {
  if (!units.length)
    return textBox(slot, label, { required, placeholder: say("如 2 t/h", "Such as 2 t/h") });
  const memory = remembered(scope.memory, `${slot.key}:parts`);
  if (!memory.get() || memory.get().text !== slot.get()) {
    const text = slot.get();
    const [, number = text, unit] = typedText(text ?? "").match(/^([-+]?[\d.,]+(?:e[-+]?\d+)?)\s*(.*)$/i) ?? [];
    memory.set({ text, number, unit: text ? unit || "1" : undefined });
  }
  const parts = memory.get();
  // Until a number is typed, the proposed unit follows the source's other choices.
  if (!parts.text && !parts.chosen) parts.unit = units[0].value;
  /** @type {(name: string, key: string) => Slot} */
  const part = (name, key) => ({
    key,
    get: () => parts[name],
    set(value) {
      Object.assign(parts, { [name]: value, chosen: parts.chosen || name === "unit" });
      const { number, unit = "1" } = parts;
      parts.text = number && (unit === "1" ? number : `${number} ${unit}`);
      slot.set(parts.text);
    },
  });
  const ofNumber = { required, placeholder: byDefault?.split(" ")[0], "data-number": true };
  const unitField = { label: say("单位", "Unit"), required: true, default: "", open_ended: true };
  return [
    textBox(part("number", slot.key), label, { ...ofNumber, read: typedFigure }),
    choiceBoxes({ ...unitField, options: units }, part("unit", `${slot.key}:unit`), scope),
  ];
}

/**
 * @param {Slot} slot
 * @param {{label: string, help: string}} field
 * @param {boolean} checked
 * @param {(checked: boolean) => void} onChange
 * @returns {HTMLElement}
 */
export function checkBox(slot, { label, help }, checked, onChange) {
  const oninput = () => onChange(box.checked);
  const box = h("input", { type: "checkbox", "data-key": slot.key, checked, oninput });
  return h("label.field.check.wide", box, h("span", label), h("small", help), h("small.fault"));
}

/**
 * @param {string} date Such as 2025-02-28.
 * @param {number} days
 */
const addDays = (date, days) =>
  new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);

/** @type {Control} A date, and a time of day if it matters. */
function momentControl(field, slot) {
  const written = (slot.get() ?? "").match(/^(?:(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d))?)?$/);
  if (!written) return labelled(field, textBox(slot, field.label, { required: field.required }));
  const label = field.last_day || field.label;
  const parts = { date: written[1], time: written[2] };
  if (field.last_day && parts.date && !parts.time) parts.date = addDays(parts.date, -1);
  /** @type {(name: "date" | "time", key: string) => Slot} */
  const part = (name, key) => ({
    key,
    get: () => parts[name],
    set(value) {
      parts[name] = value;
      const { date, time } = parts;
      if (date && time) slot.set(`${date}T${time}`);
      else slot.set(date && field.last_day ? addDays(date, 1) : date);
    },
  });
  const inclusive = say(
    "含当天。只到当天某个时刻的，再填时间。",
    "That day is included. Add a time if it ends during the day.",
  );
  const { required } = field;
  return labelled({ label, required, help: field.last_day ? inclusive : field.help }, [
    textBox(part("date", slot.key), label, { type: "date", max: "9999-12-31", required }),
    !field.date_only && textBox(part("time", `${slot.key}:time`), say("时刻", "Time of day"), { type: "time" }),
  ]);
}

/** @type {Control} Only a variable's full name is taken, so that a password is never stored. */
function secretControl(field, slot) {
  /** @type {Slot} */
  const variable = {
    key: slot.key,
    get: () => slot.get()?.replace(/^\$\{(.*)\}$/, "$1"),
    set: (name) => slot.set(/^CARBONMETER_SECRET_\w+$/.test(name) ? `\${${name}}` : name),
  };
  const attributes = { required: field.required, placeholder: "CARBONMETER_SECRET_…" };
  const how = say("这里只填该变量的名称。", "Give only the variable's name here.");
  return labelled(field, textBox(variable, field.label, attributes), h("small", how));
}

/** @type {(attributes?: object) => Control} */
const typedControl = (attributes) => (field, slot) => {
  const own = { required: field.required, placeholder: field.default, ...attributes };
  return labelled(field, textBox(slot, field.label, own));
};

/** @type {Record<string, Control>} */
export const SINGLE_CONTROLS = {
  text: typedControl(),
  prose: typedControl({ tag: "textarea", rows: 3, read: (/** @type {string} */ text) => text.trim() }),
  number: typedControl({ read: typedFigure }),
  moment: momentControl,
  secret: secretControl,
  choice: (field, slot, scope) => labelled(field, choiceBoxes(field, slot, scope)),
  boolean: (field, slot) =>
    checkBox(slot, field, isOn(slot.get() ?? field.default), (checked) =>
      slot.set(checked === isOn(field.default) ? undefined : String(checked)),
    ),
  unit(field, slot, scope) {
    const usual = scope.draft.forms.units.filter((unit) => unit.usual);
    const options = field.options.length ? field.options : usual;
    return labelled(field, choiceBoxes({ ...field, options, open_ended: true }, slot, scope));
  },
  duration(field, slot, scope) {
    const usual = DURATIONS.map((value) => ({ value, label: durationText(value) }));
    const own = { ...field, options: [...usual, ...field.options], open_ended: true };
    const how = { wording: durationText, example: say("如 30 秒", "Such as 30 s") };
    return labelled(field, choiceBoxes(own, slot, scope, how));
  },
  quantity(field, slot, scope) {
    const units = field.units.flatMap((own) => scope.draft.forms.units.filter(({ value }) => value === own));
    return labelled(field, quantityBoxes(field, slot, units, scope));
  },
};
