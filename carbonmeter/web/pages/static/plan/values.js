// The control for a key that takes a point, a figure with its origin, a grid factor or a default.
import { h } from "../lib/dom.js";
import { significant } from "../lib/format.js";
import { say } from "../lib/words.js";
import { nest } from "./compounds.js";
import { labelled, pleaseChoose, quantityBoxes, selectBox, textBox } from "./controls.js";
import { entryFields } from "./entries.js";
import { kindsFor, needsConditions, pointFilter, unitsFor } from "./fitting.js";
import { keyOf, remembered, spelledOut } from "./slots.js";

/** @typedef {import("./types.js").Field} Field */
/** @typedef {import("./types.js").Scope} Scope */
/** @typedef {import("./types.js").Slot} Slot */

// No id has a slash, so these stand beside ids in one list.
const [NEW_POINT, FIGURE, GRID] = ["/new", "/figure", "/grid"];

/** @type {(scope: Scope, unit: string) => string} */
const unitLabel = (scope, unit) =>
  unit === "1" ? "" : (scope.draft.forms.units.find((own) => own.value === unit)?.label ?? unit);

/** @type {(field: Field, scope: Scope) => string} What leaving it out means. */
function unsetLabel(field, scope) {
  const hint = scope.hints?.[field.key];
  if (field.required) return pleaseChoose();
  if (field.unset) return field.unset;
  if (typeof hint?.default === "number") {
    const figure = `${significant(hint.default, 6)} ${unitLabel(scope, hint.unit)}`.trim();
    return say(`标准缺省值：${figure}`, `Default: ${figure}`);
  }
  return field.default_from ? say("不填写（有缺省值则取缺省值）", "Not given: a default, if there is one") : say("不设置", "Not set");
}

/** @type {(field: Field, scope: Scope, chosen: string) => import("./types.js").Option[]} */
function waysOf(field, scope, chosen) {
  const { draft } = scope;
  const fits = pointFilter({ ...field, ...field.points }, scope);
  const entries = field.refers_to.flatMap((section) =>
    draft
      .ids(section)
      .filter((id) => id === chosen || section !== "points" || fits(draft.data.points[id] ?? {}))
      .filter((id) => draft.entry(section, id).key !== scope.entry?.key)
      .map((id) => ({
        value: id,
        label: draft.isNew(id) && id === chosen ? say("新的监测点", "A new point") : draft.nameOf(section, id),
        group: draft.field(section).label,
      })),
  );
  const makesPoints = field.refers_to.join() === "points" && !draft.isNew(chosen);
  const ways = [
    { value: "", label: unsetLabel(field, scope) },
    ...field.options,
    field.takes_grid && { value: GRID, label: say("已公布的电网因子", "A published grid factor") },
    makesPoints && {
      value: NEW_POINT,
      label: field.new_point ?? say("新建监测点（台账、仪表或化验）…", "A new point: ledger, meter or lab…"),
    },
    field.takes_quantity && { value: FIGURE, label: `${field.figure ?? say("固定数值", "A fixed figure")}…` },
    ...entries,
  ].filter((way) => way !== false);
  const isListed = ways.some((way) => way.value === chosen);
  return isListed ? ways : [...ways, { value: chosen, label: chosen }];
}

/** @type {(field: Field, slot: Slot, scope: Scope) => string} The way that the plan has taken. */
function wayWritten(field, slot, scope) {
  const written = slot.get();
  if (field.takes_grid && (written?.grid || (!written && field.required))) return GRID;
  if (!written) return "";
  const text = typeof written === "string" ? written : written.value;
  const isEntry = field.refers_to.some((section) => scope.draft.entry(section, text).get());
  return !isEntry && field.takes_quantity && /^[-+.\d]/.test(text ?? "0") ? FIGURE : (text ?? "");
}

/**
 * Fills in what is proposed for the source's fuel, unless the user has given something else.
 * @type {(field: Field, slot: Slot, scope: Scope) => boolean} Whether the proposal stands.
 */
function propose(field, slot, scope) {
  const hint = scope.hints?.[field.key];
  const earlier = remembered(scope.memory, `${slot.key}:proposed`);
  const proposal = hint?.proposal ? { value: hint.proposal, source: hint.source } : undefined;
  const same = (/** @type {any} */ other) => JSON.stringify(other) === JSON.stringify(slot.get());
  const unchosen = proposal && slot.get() === undefined && !scope.memory.has(`${slot.key}:way`);
  if (unchosen || (earlier.get() && same(earlier.get()))) slot.set(proposal);
  earlier.set(proposal);
  return Boolean(proposal) && same(proposal);
}

/** @type {(field: Field, slot: Slot, scope: Scope) => Node[]} */
function figureFields(field, slot, scope) {
  const cited = field.accumulates !== null;
  const whole = spelledOut(slot, "value");
  const value = { ...keyOf(whole, "value"), key: slot.key };
  const plain = field.units.length ? unitsFor(field, scope) : [];
  const periods = [
    ["year", say("每年", "a year")],
    ["month", say("每月", "a month")],
  ];
  const amounts = periods.flatMap(([period, words]) =>
    plain.map((unit) => ({ value: `${unit.value}/${period}`, label: `${unit.label} ${words}` })),
  );
  const figure = { label: field.figure ?? say("数值", "Figure"), required: true };
  const origin = {
    label: say("出处", "Where it comes from"),
    help: say("核查时会问到，如供应商的质量证明书。", "A verifier will ask, so name the document."),
  };
  return [
    labelled(figure, quantityBoxes(figure, value, field.accumulates ? amounts : plain, scope)),
    ...(cited ? [labelled(origin, textBox(keyOf(whole, "source"), origin.label))] : []),
  ];
}

/** @type {(slot: Slot, scope: Scope) => Node[]} */
function gridFields(slot, scope) {
  const { grids } = scope.draft.forms;
  const [grid, year] = [keyOf(slot, "grid"), keyOf(slot, "year")];
  /** @type {Record<string, string>} */
  const levels = { national: say("全国", "National"), regional: say("区域电网", "Regional") };
  const rowsOf = (/** @type {string} */ name) =>
    grids.filter((row) => [row.grid, row.name].includes(name));
  const rows = rowsOf(grid.get());
  const named = [...new Map(grids.map((row) => [row.grid, row])).values()].map((row) => ({
    value: row.grid,
    label: row.label,
    group: levels[row.level] ?? say("省级电网", "Provincial"),
  }));
  const years = rows.map((row) => ({
    value: row.year,
    label: say(`${row.year}年：${row.value} tCO₂/MWh`, `${row.year}: ${row.value} tCO₂/MWh`),
  }));
  /** @type {Slot} */
  const chosenGrid = {
    key: grid.key,
    get: () => rows[0]?.grid,
    set(name) {
      const listed = rowsOf(name).map((row) => row.year);
      const kept = listed.includes(year.get()) ? year.get() : listed.sort().at(-1);
      slot.set(name && { grid: name, year: kept });
    },
  };
  const ofGrid = { label: say("电网", "Grid"), required: true };
  const ofYear = {
    label: say("因子的年份", "Year of the factor"),
    required: true,
    help: rows.find((row) => row.year === year.get())?.publication,
  };
  const unset = { value: "", label: pleaseChoose() };
  return [
    labelled(ofGrid, selectBox(chosenGrid, ofGrid, [unset, ...named], scope)),
    labelled(ofYear, selectBox(year, ofYear, [unset, ...years], scope)),
  ];
}

/** @type {(field: Field, id: string, scope: Scope) => Node[]} The little that a new point needs. */
function newPointFields(field, id, scope) {
  const entry = scope.draft.entry("points", id);
  const fields = entryFields(scope.draft, "points", id);
  const point = entry.get() ?? {};
  const kinds = fields.find((own) => own.key === "kind")?.options ?? [];
  /** @type {Record<string, Partial<Field> | false>} */
  const asked = {
    name: {},
    kind: { options: kinds.filter((kind) => kindsFor(field).includes(kind.value)) },
    unit: { options: field.units.length ? unitsFor(field, scope, point.kind) : [] },
    every: {},
    multiplier: point.kind === "counter" && {},
    conditions: needsConditions(field, scope, point) && { required: true },
  };
  const shown = fields.filter((own) => asked[own.key]);
  return scope.draw(
    shown.map((own) => ({ ...own, fold: "", ...asked[own.key] })),
    entry,
    { entry, hints: {}, otherUnits: {} },
  );
}

/** @type {import("./controls.js").Control} */
export function valueControl(field, slot, scope) {
  const { draft } = scope;
  const ofPoints = { ...field, ...field.points };
  const isProposed = propose(field, slot, scope);
  // A figure that is still empty, or half typed, does not show in the plan.
  const opened = remembered(scope.memory, `${slot.key}:way`);
  const isOpen = opened.get() === FIGURE || (opened.get() === GRID && field.takes_grid);
  const way = isOpen ? opened.get() : wayWritten(field, slot, scope);
  if (way === FIGURE && !isProposed) opened.set(way);
  /** @type {Slot} */
  const chosen = {
    key: way === FIGURE ? opened.key : slot.key,
    get: () => way,
    set(choice) {
      opened.set(choice);
      if (choice !== NEW_POINT) return slot.set([FIGURE, GRID].includes(choice) ? undefined : choice);
      const name = [scope.entry?.get()?.name, field.label].filter(Boolean).join(say("", " "));
      const point = { name: field.point_name ?? name, kind: kindsFor(ofPoints)[0], every: "1 month" };
      slot.set(draft.add("points", point));
    },
  };
  const select = selectBox(chosen, field, waysOf(field, scope, way), scope);
  /** @type {Node[]} */
  let inner = [];
  if (way === FIGURE) inner = figureFields(field, slot, scope);
  else if (way === GRID) inner = gridFields(slot, scope);
  else if (draft.isNew(way) && !scope.shownPoints.has(way)) {
    scope.shownPoints.add(way);
    inner = newPointFields(ofPoints, way, scope);
  }
  const cited = !way && !field.required && (scope.hints?.[field.key]?.source || field.default_from);
  const advice = say(
    "以下是建议值，请核对。有实测值或供应商的数据时，请改用。",
    "This figure is a proposal: check it, and prefer a measured one or the supplier's.",
  );
  const own = labelled(field, select, [
    cited && h("small", say("缺省值出处：", "The default is from: "), cited),
    isProposed && h("small.advice", advice),
  ]);
  return inner.length ? nest(own, inner) : own;
}

/**
 * An on/off point, or any other gauge with the threshold above which it is on.
 * @type {import("./controls.js").Control}
 */
export function signalControl(field, slot, scope) {
  const whole = spelledOut(slot, "point");
  /** @type {Slot} A threshold belongs to its gauge, and goes with it. */
  const point = { key: slot.key, get: () => whole.get()?.point, set: (id) => slot.set(id) };
  const chosen = valueControl(field, point, scope);
  const { unit } = scope.draft.entry("points", point.get() ?? "").get() ?? {};
  const [above] = field.fields;
  const threshold = keyOf(whole, above.key);
  if (!unit || (unit === "1" && !threshold.get())) return chosen;
  const units = [{ value: unit, label: unitLabel(scope, unit) }];
  const own = { ...above, required: unit !== "1" };
  const inner = labelled(own, quantityBoxes(own, threshold, units, scope));
  return nest(chosen, [inner]);
}
