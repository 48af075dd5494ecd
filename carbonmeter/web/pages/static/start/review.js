// The last step: all that was answered, to be read once more.
import { h } from "../lib/dom.js";
import { facts, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { chosenSources, countsPower, factorId, inForce, nameOf, unitOf } from "./answers.js";
import { originsOf } from "./figures.js";
import { factorText, factorsOf } from "./plant.js";

/** @import { Answers, Chosen, Question, Questionnaire, Trade } from "./answers.js" */

/** @param {Question} question @param {Chosen} chosen @param {Chosen[]} all */
function answerTo(question, chosen, all) {
  const labelOf = (/** @type {string} */ id) =>
    question.options.find((option) => option.id === id)?.label ?? id;
  if (question.type === "choice" || question.type === "text")
    return labelOf(chosen.item.choices[question.key]);
  const { origin, unit, value, multiplier } = chosen.item.figures[question.key] ?? {};
  if (!origin && !question.default) return "";
  if (origin === "fixed") return `${value} ${labelOf(unit)}`;
  const from = originsOf(question, chosen, all).find(([id]) => id === (origin ?? ""))?.[1];
  const measured = ["bill", "ledger", "meter", "lab"].includes(origin);
  const times = origin === "meter" && say(`倍率 ${multiplier}`, `multiplier ${multiplier}`);
  return [from, measured && labelOf(unit), times].filter(Boolean).join(say("，", ", "));
}

/** @param {Answers} answers @param {Questionnaire} asked @param {Trade} trade */
export function review(answers, asked, trade) {
  const { plant } = answers;
  const all = chosenSources(answers, asked);
  const factor = factorsOf(answers, asked).find((own) => factorId(own) === plant.factor);
  const grid = [
    say("电网排放因子", "Grid emission factor"),
    factor ? factorText(factor) : `${plant.value} tCO₂/MWh\n${plant.source}`,
  ];
  const named = (/** @type {Chosen} */ own) => [h("b", nameOf(own)), h("div.soft", unitOf(own, all))];
  const lines = (/** @type {Chosen} */ chosen) =>
    inForce(chosen.offer.questions, chosen.item).map((question) => {
      const answer = answerTo(question, chosen, all);
      return answer ? h("div", h("span.soft", question.label, say("：", ": ")), answer) : null;
    });
  return h(
    "div.column.wide",
    facts([
      [say("单位名称", "Name"), plant.name],
      [say("核算标准", "Standard"), trade.title],
      [say("起始年度", "First year"), plant.year],
      ...(countsPower(asked) ? [grid] : []),
    ]),
    table(
      [
        [say("排放源", "Source"), named, "lead"],
        [say("数据", "Figures"), lines],
      ],
      all,
      { stack: true },
    ),
  );
}
