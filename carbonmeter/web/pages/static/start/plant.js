// The first three steps: what the plant does, where it is, and what it has.
import { fill, h } from "../lib/dom.js";
import { notice } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { OWN_FACTOR, countsPower, factorId } from "./answers.js";
import { bound, toChoose } from "./controls.js";

/** @import { Answers, Factor, Offer, Questionnaire, Trade } from "./answers.js" */

const FIRST_YEAR = 2020;
/** Whoever starts in these first months of a year has last year to report. */
const REPORTING_MONTHS = 3;

/** @param {Answers} answers @param {Trade[]} trades */
export function tradeFields({ plant }, trades) {
  const [proposal, fault] = [h("div.wide"), h("small.fault")];
  function propose() {
    const own = trades.find((trade) => trade.standard === plant.standard);
    fill(
      proposal,
      own &&
        notice(
          "info",
          h("strong", say(`建议采用：${own.edition}`, `Proposed standard: ${own.edition}`)),
          h("p", own.scope),
        ),
    );
  }
  const option = (/** @type {Trade} */ { standard, trade }) =>
    h(
      "label.tick",
      h("input", {
        type: "radio",
        name: "standard",
        value: standard,
        checked: standard === plant.standard,
        onchange: () => {
          plant.standard = standard;
          fill(fault);
          propose();
        },
      }),
      trade,
    );
  const thisYear = new Date().getFullYear();
  const years = Array.from({ length: thisYear - FIRST_YEAR + 1 }, (_, ago) => thisYear - ago);
  plant.year ??= String(new Date().getMonth() < REPORTING_MONTHS ? thisYear - 1 : thisYear);
  propose();
  return [
    h(
      "fieldset.field.wide",
      h("legend", say("贵单位是做什么的？", "What does the plant do?")),
      h("div.ticks.broad", trades.map(option)),
      fault,
    ),
    proposal,
    bound(plant, "name", "name", say("单位名称", "Name of the company or park"), {
      required: true,
      hint: say("写在报告上的全称。", "In full, as the report will give it."),
    }),
    bound(plant, "year", "year", say("从哪一年开始核算", "First year to report"), {
      options: years.map((year) => [String(year), say(`${year}年`, String(year))]),
    }),
  ];
}

/** @param {Factor} factor */
export const factorText = ({ name, year, tco2_per_mwh: value }) =>
  say(`${name}，${year}年：${value} tCO₂/MWh`, `${name}, ${year}: ${value} tCO₂/MWh`);

/** @param {Answers} answers @param {Questionnaire} asked */
export const factorsOf = ({ plant }, asked) =>
  asked.provinces.find((province) => province.id === plant.province)?.factors ?? [];

/** @param {Answers} answers @param {Questionnaire} asked */
export function provinceFields(answers, asked) {
  const { plant } = answers;
  const [choice, detail] = [h("div.wide"), h("div.fields.wide")];
  function explain() {
    const factors = factorsOf(answers, asked);
    const chosen = factors.find((factor) => factorId(factor) === plant.factor);
    const advice = say(
      "这是按标准建议的最新公布值。主管部门另有规定的，请改选。",
      "This is the latest published factor of the kind to use. If your authority prescribes another, choose that.",
    );
    fill(
      detail,
      chosen &&
        h(
          "div.notice.info.wide",
          h("strong", factorText(chosen)),
          h("p", say("出处：", "Source: "), h("span", { lang: "zh-CN" }, chosen.publication)),
          chosen === factors[0] && h("p", advice),
        ),
      factors.length > 0 &&
        !chosen && [
          bound(plant, "value", "factor", say("因子（tCO₂/MWh）", "Factor (tCO₂/MWh)"), {
            required: true,
            inputmode: "decimal",
          }),
          bound(plant, "source", "source", say("出处", "Where it comes from"), { required: true }),
        ],
    );
  }
  function offer() {
    const factors = factorsOf(answers, asked);
    const options = [
      ...factors.map((factor) => [factorId(factor), factorText(factor)]),
      [OWN_FACTOR, say("自己填写数值和出处", "Give a value and its source")],
    ];
    const label = say("电网排放因子", "Grid emission factor");
    fill(
      choice,
      factors.length > 0 && bound(plant, "factor", "grid", label, { options, after: explain }),
    );
    explain();
  }
  const province = bound(plant, "province", "province", say("所在省份", "Province"), {
    options: toChoose(asked.provinces),
    required: true,
    hint: countsPower(asked) ? say("它决定每度电折算多少排放。", "It decides the emissions of each kilowatt-hour.") : "",
    after: () => {
      plant.factor = "";
      offer();
    },
  });
  offer();
  return [province, choice, detail];
}

/** @param {Answers} answers @param {Questionnaire} asked */
export function tickBoxes(answers, asked) {
  const isTicked = (/** @type {Offer} */ { offer }) => answers.ticked.includes(offer);
  const box = (/** @type {Offer} */ own) =>
    h(
      "label.tick",
      h("input", {
        type: "checkbox",
        checked: isTicked(own),
        onchange: () => {
          const others = answers.ticked.filter((offer) => offer !== own.offer);
          answers.ticked = isTicked(own) ? others : [...others, own.offer];
        },
      }),
      own.label,
    );
  return [...new Set(asked.offers.map((offer) => offer.group))].map((group) => {
    const own = asked.offers.filter((offer) => offer.group === group);
    const rare = own.filter((offer) => !offer.common);
    return h(
      "fieldset.wide",
      h("legend", group),
      h("div.ticks", own.filter((offer) => offer.common).map(box)),
      rare.length > 0 &&
        h(
          "details",
          { open: rare.some(isTicked) },
          h("summary", say(`另外 ${rare.length} 种`, `${rare.length} more`)),
          h("div.ticks", rare.map(box)),
        ),
    );
  });
}
