// The fourth step: where each source's figures come from, and in which unit.
import { fill, h } from "../lib/dom.js";
import { button } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { chosenSources, inForce, nameOf, newItem, sharedOrigin, wayKey, wayOf } from "./answers.js";
import { bound, toChoose } from "./controls.js";

/** @import { Answers, Chosen, Question, Questionnaire } from "./answers.js" */

const ORIGINS = {
  amount: [
    ["bill", say("账单或发票", "Bills")],
    ["ledger", say("台账或报表", "A ledger")],
    ["meter", say("仪表（表底）", "A meter's register")],
  ],
  value: [
    ["fixed", say("一个固定值", "A fixed value")],
    ["lab", say("定期化验或检测", "Regular tests")],
  ],
};
const DAILY = ["1 day", say("每日", "Daily")];
const FREQUENCIES = [
  ["1 month", say("每月", "Monthly")],
  ["3 months", say("每季度", "Quarterly")],
  ["6 months", say("每半年", "Half-yearly")],
  ["1 year", say("每年", "Yearly")],
  ["2 years", say("每两年", "Every two years")],
  ["irregular", say("每批次", "Each batch")],
];

/** @param {Chosen} other */
const sameAs = (other) => say(`与“${nameOf(other)}”相同`, `As for ${nameOf(other)}`);

/**
 * Where a figure may come from. The first is proposed.
 * @param {Question} question
 * @param {Chosen} chosen
 * @param {Chosen[]} all
 */
export function originsOf(question, chosen, all) {
  const amount = question.type === "amount";
  const leaders = all.filter((other) => amount && other.offer.offer === chosen.offer.follows);
  const shared = leaders.map((other) => [sharedOrigin(other), sameAs(other)]);
  const usual = ORIGINS[amount ? "amount" : "value"].filter(([id]) => id === "fixed" || !question.constant);
  // What a standard wants tested at set intervals is proposed as a test.
  const own = [...shared, ...(amount || !question.intervals.length ? usual : usual.reverse())];
  if (question.required)
    return amount && shared.length !== 1 ? [["", say("请选择", "Choose")], ...own] : own;
  const without = question.default
    ? say(`缺省值：${question.default}`, `Default: ${question.default}`)
    : say("没有", "None");
  return [["", without], ...own];
}

/** @param {Question} question @param {Chosen} chosen @param {Chosen[]} all */
function figureRow(question, chosen, all) {
  chosen.item.figures[question.key] ??= { ...question.proposed };
  const figure = chosen.item.figures[question.key];
  const name = `sources.${chosen.index}.figures.${question.key}`;
  const rest = h("div.rest");
  /** @param {string} key @param {string} label @param {import("./controls.js").Settings} more */
  const part = (key, label, more = {}) =>
    bound(figure, key, `${name}.${key}`, label, { required: true, ...more });
  const unit = () => part("unit", say("单位", "Unit"), { options: toChoose(question.options) });
  const stated = question.intervals.flatMap((id) => [DAILY, ...FREQUENCIES].filter(([own]) => own === id));
  const every = () => part("every", say("多久一次", "How often"), { options: stated.length ? stated : FREQUENCIES });
  const entered = () => [unit(), ...(stated.length ? [every()] : [])];
  /** @type {Record<string, () => HTMLElement[]>} */
  const parts = {
    bill: entered,
    ledger: entered,
    meter: () => [
      ...entered(),
      part("multiplier", say("倍率", "Multiplier"), {
        hint: say(
          "见账单或互感器铭牌，没有则填 1。先按月抄表底，以后可接入自动采集。",
          "On the bill or the transformers; 1 if there is none. Read it monthly until it is connected.",
        ),
      }),
    ],
    lab: () => [unit(), every()],
    fixed: () => [
      part("value", say("数值", "Value"), { inputmode: "decimal" }),
      unit(),
      ...(chosen.offer.is_unit ? [] : [part("source", say("出处（可后补）", "Its source (can wait)"), { required: false })]),
    ],
  };
  const draw = () => fill(rest, parts[figure.origin]?.());
  const origin = part("origin", say("来自", "From"), {
    options: originsOf(question, chosen, all),
    required: question.required,
    after: draw,
  });
  draw();
  return h(
    "div.question",
    { role: "group", "aria-label": question.label },
    h("div.asked", h("b", question.label), h("small", question.help)),
    h("div.answer", origin, rest),
  );
}

/**
 * @param {Question} question
 * @param {Chosen} chosen
 * @param {Chosen[]} all
 * @returns {HTMLElement}
 */
function questionRow(question, chosen, all) {
  const { item, index } = chosen;
  const { type, key, label, required } = question;
  if (type === "amount" || type === "value") return figureRow(question, chosen, all);
  if (type !== "ways") {
    const blank = required ? [] : [["", say("暂不填写", "Not stated")]];
    const offered = [...blank, ...toChoose(question.options).filter(([id]) => id || required)];
    const options = type === "choice" ? offered : undefined;
    const name = `sources.${index}.choices.${key}`;
    const settings = { options, required, hint: question.help };
    return h("div.question.plain", bound(item.choices, key, name, label, settings));
  }
  const inner = h("div");
  const draw = () =>
    fill(
      inner,
      wayOf(question, item).questions.map((own) => questionRow(own, chosen, all)),
    );
  const how = say(`${label}怎样得到`, `${label}: how it is known`);
  const way = bound(item.ways, wayKey(question), `ways.${index}.${wayKey(question)}`, how, {
    options: question.ways.map((own, number) => [String(number), own.label]),
    after: draw,
  });
  draw();
  return h("div", h("div.question.plain", way), inner);
}

/** Whether it can be left alone. @param {Question} question @returns {boolean} */
const canWait = (question) =>
  question.type === "ways"
    ? question.ways[0].questions.every(canWait)
    : !question.required && question.type !== "amount";

/** @param {Answers} answers @param {Questionnaire} asked */
export function sourceCards(answers, asked) {
  const holder = h("div.column.wide");
  /** @param {Chosen} chosen @param {Chosen[]} all */
  function card(chosen, all) {
    const { offer, item, number, index } = chosen;
    const [siblings, title] = [answers.items[offer.offer], h("h2", nameOf(chosen))];
    const rows = (/** @type {Question[]} */ own) => own.map((one) => questionRow(one, chosen, all));
    const later = offer.questions.filter(canWait);
    const isAnswered =
      item.name ||
      item.accounting_unit ||
      Object.values(item.ways).some((way) => way !== "0") ||
      inForce(later, item).some(({ key }) => item.figures[key]?.origin || item.choices[key]);
    function rename() {
      fill(title, nameOf(chosen));
      for (const option of holder.querySelectorAll(`option[value="${item.id}"]`)) fill(option, nameOf(chosen));
      for (const option of holder.querySelectorAll(`option[value="${sharedOrigin(chosen)}"]`))
        fill(option, sameAs(chosen));
    }
    const units = all.filter((own) => own.offer.is_unit).map((own) => ({ id: own.item.id, label: nameOf(own) }));
    const naming = bound(item, "name", `sources.${index}.name`, say("名称", "Name"), {
      placeholder: nameOf({ ...chosen, item: newItem() }),
      after: rename,
    });
    const belonging = () =>
      bound(item, "unit", `sources.${index}.accounting_unit`, say("所属机组", "Its unit"), {
        options: toChoose(units),
        required: true,
      });
    /** @param {string} text @param {() => void} change */
    const action = (text, change) =>
      button(
        text,
        () => {
          change();
          draw();
        },
        "link",
      );
    return h(
      "section.card.source",
      h(
        "header",
        title,
        h(
          "div.tools",
          siblings.length > 1 && action(say("删除", "Remove"), () => siblings.splice(number, 1)),
          action(say("再加一个同类的", "Add another like it"), () => siblings.push(newItem())),
        ),
      ),
      offer.is_unit && h("div.question.plain", naming),
      !offer.is_unit && units.length > 1 && h("div.question.plain", belonging()),
      rows(offer.questions.filter((question) => offer.is_unit || !canWait(question))),
      !offer.is_unit && h(
        "details",
        { open: Boolean(isAnswered) },
        h(
          "summary",
          later.some((question) => ["value", "ways"].includes(question.type))
            ? say("实测值和名称（不填则用标准缺省值）", "Own values and name (else the defaults)")
            : say("名称和核算单元", "Name and accounting unit"),
        ),
        rows(later),
        h(
          "div.fields",
          naming,
          !units.length && bound(
            item,
            "accounting_unit",
            `sources.${index}.accounting_unit`,
            say("核算单元", "Accounting unit"),
            {
              hint: say(
                "要分厂区、矿井、地块或企业汇总时才填。",
                "Only to have totals by site, mine, plot or enterprise.",
              ),
            },
          ),
        ),
      ),
    );
  }
  function draw() {
    const all = chosenSources(answers, asked);
    fill(
      holder,
      all.map((chosen) => card(chosen, all)),
    );
  }
  draw();
  return holder;
}
