// The fields of one entry, as its method, protocol or kind decides them.
import { say } from "../lib/words.js";
import { keyOf } from "./slots.js";
import { optionFor } from "./wording.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Slot} Slot */

const DERIVED = "derived";
const OF_POWER = ["green", "residual_factor"];
/** A source's keys for the analysis. */
export const COST_KEYS = ["price", "cost", "standard_coal", ...OF_POWER];

const AMOUNT = { points: { accumulates: true } };
const LEVEL = { points: { accumulates: false } };

/** @type {(fields: Field[], changed: Record<string, Partial<Field>>) => Field[]} */
const changedIn = (fields, changed) => fields.map((field) => ({ ...field, ...changed[field.key] }));

/**
 * Each key, through all the alternatives.
 * @param {Field[]} fields
 * @returns {Field[]}
 */
export const keysIn = (fields) =>
  fields.flatMap((field) =>
    field.type === "one-of" ? field.fields.flatMap((way) => keysIn(way.fields)) : field,
  );

/**
 * The defaults and units of a source's inputs, under the choices that it has made.
 * @param {Draft} draft
 * @param {any} source
 * @returns {Record<string, import("./types.js").Hint>}
 */
export function hintsOf(draft, source) {
  const method = draft.forms.methods[source?.method];
  const chosen = keysIn(method?.fields ?? []).map(
    (field) => optionFor(field.options, source[field.key])?.hints,
  );
  return Object.assign({}, method?.hints, ...chosen.reverse());
}

/**
 * A point's kind, or null if it is derived. One that has none yet is shown as a ledger.
 * @param {any} point
 * @returns {string | null}
 */
export const kindOf = (point) => point?.kind ?? (point?.add || point?.subtract ? null : "amount");

/** @type {(draft: Draft, fields: Field[], entry: Slot) => Field[]} */
function sourceFields(draft, fields, entry) {
  const method = draft.forms.methods[entry.get()?.method];
  const ledger = { ...AMOUNT, takes_quantity: false };
  const own = changedIn(
    fields
      .filter(({ key }) => method?.buys_power || !OF_POWER.includes(key))
      .filter(({ key }) => method?.has_counterparty || key !== "counterparty"),
    { price: { control: "price" }, cost: ledger, green: ledger, standard_coal: LEVEL, residual_factor: LEVEL },
  );
  return [...own, ...(method?.fields ?? [])];
}

/** @type {(draft: Draft, fields: Field[]) => Field[]} */
function tariffFields(_draft, fields) {
  const label = say("按此电价计费的排放源", "The sources that it prices");
  return [
    ...changedIn(fields, { bands: { control: "bands" }, schedule: { control: "schedule" } }),
    { ...fields[0], key: "priced", label, help: "", control: "priced" },
  ];
}

/** @type {(draft: Draft, fields: Field[]) => Field[]} */
function areaFields(_draft, fields) {
  const products = fields.find(({ key }) => key === "products")?.fields ?? [];
  return changedIn(fields, {
    within: { unset: say("不属于其他区域", "No other area") },
    takes: { control: "takes" },
    products: { fields: changedIn(products, { "": AMOUNT }) },
  });
}

/** @type {(draft: Draft, fields: Field[]) => Field[]} An amount is a point; a level may be fixed. */
const unitFields = (draft, fields) =>
  fields.map((field) => {
    if (field.type !== "value") return { ...field, fields: unitFields(draft, field.fields) };
    const addsUp = ["MWh", "GJ", "t", "h"].includes(field.units[0]);
    return { ...field, ...(addsUp ? { ...AMOUNT, takes_quantity: false } : LEVEL) };
  });

/** @type {(draft: Draft, fields: Field[], entry: Slot) => Field[]} */
function deviceFields(draft, fields, entry) {
  const own = Object.keys(draft.plan.profiles).map((name) => ({ value: name, label: name }));
  return (draft.forms.protocols[entry.get()?.protocol]?.fields ?? fields).map((field) =>
    field.key === "profile" ? { ...field, options: [...own, ...field.options] } : field,
  );
}

/** @type {(draft: Draft, fields: Field[], entry: Slot) => Field[]} */
function pointFields(draft, fields, entry) {
  const point = entry.get() ?? {};
  const device = draft.data.devices?.[point.device];
  const protocol = draft.forms.protocols[device?.protocol];
  const derived = kindOf(point) === null;
  const usualReads = Object.values(protocol?.reads ?? {}).flat();
  const ownReads = draft.plan.profile_reads?.[device?.profile]?.map(
    (name) => optionFor(usualReads, name) ?? { value: name, label: name },
  );
  /** @type {Record<string, Partial<Field>>} */
  const changed = {
    kind: {
      required: true,
      through: (slot) => ({
        key: slot.key,
        get: () => (derived ? DERIVED : slot.get()),
        set(kind) {
          slot.set(kind === DERIVED ? undefined : kind);
          if (kind === DERIVED) keyOf(entry, "add").set([null]);
        },
      }),
    },
    device: {
      through: (slot) => ({
        ...slot,
        set(id) {
          slot.set(id);
          // A ledger's monthly interval must not become a meter's.
          for (const key of ["read", "every"]) keyOf(entry, key).set(undefined);
        },
      }),
    },
    every: { default: device?.every ?? "", required: !device?.every && point.kind !== "sample" },
    read: {
      fields: protocol?.read,
      options: ownReads ?? protocol?.reads[device.profile ?? ""] ?? [],
    },
  };
  return changedIn(
    fields.filter((field) => field.key !== "read" || protocol),
    changed,
  );
}

/** @type {Record<string, typeof sourceFields>} */
const OF_SECTION = {
  sources: sourceFields,
  devices: deviceFields,
  points: pointFields,
  tariffs: tariffFields,
  areas: areaFields,
  generating_units: unitFields,
};

/**
 * @param {Draft} draft
 * @param {string} section
 * @param {string} id
 */
export function entryFields(draft, section, id) {
  const common = draft.field(section).fields;
  const fields = OF_SECTION[section]?.(draft, common, draft.entry(section, id)) ?? common;
  // A new entry's id is made from its name. An old one shows its id or column until it has a name.
  const name = draft.isNew(id) ? { required: true } : { default: draft.nameOf(section, id) };
  return fields.map((field) => (field.key === "name" ? { ...field, ...name } : field));
}
