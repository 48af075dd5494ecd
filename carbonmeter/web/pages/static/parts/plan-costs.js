// The plan's cards for the analysis: prices, tariffs and areas.
import { h } from "../lib/dom.js";
import { NONE } from "../lib/format.js";
import { listed } from "../lib/phrases.js";
import { button, card, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { COST_KEYS } from "../plan/entries.js";
import { summaryOf } from "../plan/wording.js";
import { entryButtons, sectionCard } from "./plan-cards.js";
import { editKey } from "./plan-forms.js";

/** @typedef {import("../lib/types.js").View} View */
/** @typedef {import("../plan/draft.js").Draft} Draft */
/** @typedef {import("../plan/types.js").Field} Field */

export const COST_SECTIONS = ["tariffs", "areas"];

const colon = () => say("：", ": ");

/** @param {unknown[]} texts */
const lines = (texts) => (texts.length ? texts.map((text) => h("div", text)) : NONE);

/** @type {(draft: Draft, section: string, key: string) => Field} */
const fieldOf = (draft, section, key) =>
  /** @type {Field} */ (draft.field(section).fields.find((field) => field.key === key));

/**
 * @param {View} view
 * @param {Draft} draft
 * @param {string} section
 * @param {Record<string, (value: any, field: Field) => unknown>} cells By key.
 */
function entriesCard(view, draft, section, cells) {
  const columns = Object.entries(cells).map(([key, cell]) => {
    const field = fieldOf(draft, section, key);
    return [field.label, (/** @type {string} */ id) => cell(draft.data[section][id]?.[key], field) || NONE];
  });
  const name = [say("名称", "Name"), (/** @type {string} */ id) => draft.nameOf(section, id), "lead"];
  const actions = ["", (/** @type {string} */ id) => entryButtons(view, section, id), "action"];
  return sectionCard(view, draft, section, table([name, ...columns, actions], draft.ids(section), { stack: true }));
}

/** @type {(view: View, draft: Draft) => unknown} The sources that use energy or have a cost. */
function pricesCard(view, draft) {
  const { sources = {} } = draft.data;
  const ids = Object.keys(sources).filter(
    (id) => draft.forms.methods[sources[id].method]?.uses_energy || COST_KEYS.some((key) => sources[id][key]),
  );
  const columns = ["price", "cost", "green"].map((key) => {
    const field = fieldOf(draft, "sources", key);
    const cell = (/** @type {string} */ id) => {
      const written = sources[id][key];
      if (written?.tariff) return draft.nameOf("tariffs", written.tariff);
      return summaryOf(draft, field.fields[0] ?? field, written?.value ?? written) || NONE;
    };
    return [field.label, cell];
  });
  const name = [say("排放源", "Source"), (/** @type {string} */ id) => draft.nameOf("sources", id), "lead"];
  const change = (/** @type {string} */ id) =>
    view.can("admin") && button(say("修改", "Change"), () => editKey(view, `sources.${id}.price`), "link");
  const rows = table([name, ...columns, ["", change, "action"]], ids, { stack: true });
  return ids.length > 0 && card(say("单价与账单", "Prices and bills"), null, rows);
}

/** @param {{months?: string[], hours?: Record<string, string[]>, otherwise?: string}[]} rows */
function scheduleLines(rows) {
  const others = rows.length > 1 ? say("其余月份", "Other months") : say("全年", "All year");
  return rows.map(({ months, hours, otherwise }) => {
    const bands = Object.entries(hours ?? {}).map(([band, spans]) => `${band} ${listed(spans)}`);
    if (otherwise) bands.push(say(`其余为${otherwise}`, `otherwise ${otherwise}`));
    const when = months?.length ? say(`${listed(months)}月`, `Months ${listed(months)}`) : others;
    return when + colon() + bands.join(say("；", "; "));
  });
}

/** @type {(view: View, draft: Draft) => unknown[]} */
export function costCards(view, draft) {
  /** @type {(value: any, field: Field) => string} */
  const plain = (value, field) => summaryOf(draft, field, value);
  /** @type {(value: any, field: Field) => unknown} */
  const byKey = (value, field) => lines(Object.entries(value ?? {}).map(([key, own]) => plain({ [key]: own }, field)));
  /** @type {(takes: any, field: Field) => unknown} */
  const shares = (takes, field) =>
    lines(
      Object.entries(takes ?? {}).map(([source, take]) => {
        const meters = [take.part ?? take, take.of].filter(Boolean);
        const share = meters.map((own) => plain(own, field.fields[0].fields[0])).join(" ÷ ");
        return draft.nameOf("sources", source) + colon() + share;
      }),
    );
  return [
    pricesCard(view, draft),
    entriesCard(view, draft, "tariffs", { bands: byKey, schedule: (rows) => lines(scheduleLines(rows)) }),
    entriesCard(view, draft, "areas", { within: plain, takes: shares, products: plain, targets: byKey }),
  ];
}
