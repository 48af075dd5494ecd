// The answers so far. They outlive a step back, a reload and a change of language.
import { language } from "../lib/words.js";

/**
 * @typedef {{id: string, label: string}} Selectable
 * @typedef {object} Question
 * @property {"amount" | "value" | "choice" | "text" | "ways"} type
 * @property {string} key
 * @property {string} label
 * @property {string} help
 * @property {boolean} required
 * @property {string | null} default
 * @property {Record<string, string>} proposed
 * @property {Selectable[]} options
 * @property {{label: string, questions: Question[]}[]} ways
 * @property {boolean} constant
 * @property {string[]} intervals
 *
 * @typedef {object} Offer
 * @property {string} offer
 * @property {string} group
 * @property {string} label
 * @property {boolean} common
 * @property {string | null} follows
 * @property {boolean} is_unit
 * @property {Question[]} questions
 *
 * @typedef {{grid: string, year: string, name: string, tco2_per_mwh: string, publication: string}} Factor
 * @typedef {{provinces: (Selectable & {factors: Factor[]})[], offers: Offer[]}} Questionnaire
 * @typedef {{trade: string, standard: string, title: string, edition: string, scope: string}} Trade
 *
 * @typedef {object} Item One source.
 * @property {string} id
 * @property {string} name
 * @property {string} accounting_unit
 * @property {string} [unit] The id of the item that is its unit, where the plant has several.
 * @property {Record<string, string>} ways The chosen one's index, by `wayKey`.
 * @property {Record<string, string>} choices
 * @property {Record<string, Record<string, string>>} figures
 *
 * @typedef {object} Answers
 * @property {Record<string, string>} plant Its standard, name, year, province and grid factor.
 * @property {string} [checked] What the server last found sound.
 * @property {string[]} ticked
 * @property {Record<string, Item[]>} items By offer. Those of an offer that is unticked stay.
 *
 * @typedef {{offer: Offer, item: Item, number: number, index: number}} Chosen
 */

const KEY = "carbonmeter-start";
export const OWN_FACTOR = "own";
const SHARED = "shared/";

/** @returns {Answers} */
export const keptAnswers = () =>
  JSON.parse(sessionStorage.getItem(KEY) ?? '{"plant": {}, "ticked": [], "items": {}}');

/** @param {Answers} answers */
export const keep = (answers) => sessionStorage.setItem(KEY, JSON.stringify(answers));
export const forget = () => sessionStorage.removeItem(KEY);

/** @returns {Item} */
export const newItem = () => ({
  id: Math.random().toString(36).slice(2),
  name: "",
  accounting_unit: "",
  ways: {},
  choices: {},
  figures: {},
});

/** @param {Pick<Chosen, "offer" | "item" | "number">} chosen */
export const nameOf = ({ offer, item, number }) =>
  item.name.trim() || (number ? `${offer.label} ${number + 1}` : offer.label);

/**
 * The sources, in the order of the tick boxes. `number` counts within an offer, `index` in all.
 * @param {Answers} answers
 * @param {Questionnaire} asked
 * @returns {Chosen[]}
 */
export function chosenSources(answers, asked) {
  const ticked = asked.offers.filter((offer) => answers.ticked.includes(offer.offer));
  for (const { offer } of ticked) answers.items[offer] ??= [newItem()];
  return ticked
    .flatMap((offer) => answers.items[offer.offer].map((item, number) => ({ offer, item, number })))
    .map((chosen, index) => ({ ...chosen, index }));
}

/** @param {Question} question @returns {string} */
export const wayKey = (question) => question.key || wayKey(question.ways.flatMap((way) => way.questions)[0]);

/** @param {Question} question @param {Item} item */
export const wayOf = (question, item) =>
  question.ways[Number(item.ways[wayKey(question)])] ?? question.ways[0];

/**
 * The questions of the ways that are chosen.
 * @param {Question[]} questions
 * @param {Item} item
 * @returns {Question[]}
 */
export const inForce = (questions, item) =>
  questions.flatMap((question) =>
    question.type === "ways" ? inForce(wayOf(question, item).questions, item) : [question],
  );

/** @param {Questionnaire} asked */
export const countsPower = (asked) => asked.provinces.some((province) => province.factors.length > 0);

/** @param {Factor} factor */
export const factorId = (factor) => `${factor.grid}/${factor.year}`;

/** @param {Record<string, string>} figure */
function figureAsSent({ origin, unit, multiplier, every, value, source }) {
  if (origin.startsWith(SHARED)) return { origin: "shared" };
  const often = { every };
  const more = { meter: { multiplier, every }, lab: often, ledger: often, bill: often, fixed: { value, source } };
  return { origin, unit, .../** @type {Record<string, object>} */ (more)[origin] };
}

/** @param {Chosen} chosen */
export const sharedOrigin = ({ item }) => SHARED + item.id;

/** A plant's only unit takes every source. @param {Chosen} chosen @param {Chosen[]} all */
export function unitOf({ offer, item }, all) {
  const units = all.filter((own) => own.offer.is_unit);
  if (offer.is_unit) return "";
  if (!units.length) return item.accounting_unit;
  const unit = units.length === 1 ? units[0] : units.find((own) => own.item.id === item.unit);
  return unit ? nameOf(unit) : "";
}

/** @param {Chosen} chosen @param {Chosen[]} all */
function sourceAsSent(chosen, all) {
  const { offer, item } = chosen;
  const keys = inForce(offer.questions, item).map((question) => question.key);
  const figures = keys
    .filter((key) => item.figures[key]?.origin)
    .map((key) => {
      const owner = all.find((other) => sharedOrigin(other) === item.figures[key].origin);
      return [key, { ...figureAsSent(item.figures[key]), shared_with: owner?.index }];
    });
  const choices = keys.filter((key) => item.choices[key]).map((key) => [key, item.choices[key]]);
  return {
    offer: offer.offer,
    name: nameOf(chosen),
    accounting_unit: unitOf(chosen, all),
    figures: Object.fromEntries(figures),
    choices: Object.fromEntries(choices),
  };
}

/**
 * The body of `POST /guided-start`.
 * @param {Answers} answers
 * @param {Questionnaire} asked
 */
export function asSent(answers, asked) {
  const { standard, name, year, province, factor, value, source } = answers.plant;
  const [grid, published] = (factor ?? "").split("/");
  const chosen = factor === OWN_FACTOR ? { value: `${value} tCO2/MWh`, source } : { grid, year: published };
  const all = chosenSources(answers, asked);
  return {
    standard,
    name,
    year: Number(year),
    province,
    grid_factor: factor && countsPower(asked) ? chosen : {},
    sources: all.map((chosen) => sourceAsSent(chosen, all)),
    language,
  };
}
