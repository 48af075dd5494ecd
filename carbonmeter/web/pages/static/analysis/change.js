// Why the tonnes moved: of the site, and of an enterprise, an area or a source.
import { h } from "../lib/dom.js";
import { NONE, TCO2E, fixed, minute, significant } from "../lib/format.js";
import { here } from "../lib/navigation.js";
import { periodName } from "../lib/period.js";
import { badge, card, notice, table, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { change as percentMoved } from "../overview/headline.js";
import { LARGEST_COMPARED_ESTIMATE } from "../overview/same-span.js";
import { inUnit, labelled, largestFirst, longTable, marksOf, why } from "./figures.js";
import {
  areaLink,
  chosenAgainst,
  enterpriseLink,
  findingsOf,
  formButton,
  pointLink,
  sourceLink,
} from "./page.js";
import { ranked, tonnesMoved, waterfall } from "./waterfall.js";

/** @import {Causes, Figure, GroupChange, Input, Page, Span} from "./types.js" */
/** @import {Column} from "./figures.js" */

/** @type {["output" | "efficiency" | "factor" | "other", string, string][]} */
const CAUSES = [
  ["output", say("产量", "Output"), say("产品增产或减产", "More or less was made")],
  [
    "efficiency",
    say("单耗", "Efficiency"),
    say("每单位产品用的燃料、电力和原料", "Fuel, power and material for each unit"),
  ],
  [
    "factor",
    say("排放因子", "Factor"),
    say("含碳量、热值、电网因子等", "Carbon content, heating value, grid factor"),
  ],
  [
    "other",
    say("其他", "Other"),
    say("新增、停用或缺少产量，无法拆分", "New, stopped or without output, so not split"),
  ],
];

/** @type {(page: Page, span: Span) => string} A running period says up to when it counts. */
function spanName({ period }, { from, to }) {
  const name = periodName({ ...period, at: from.slice(0, period.at.length) });
  const end = minute(to).slice(["day", "hour"].includes(period.level) ? 11 : 5);
  return period.running ? say(`${name}，截至 ${end}`, `${name}, up to ${end}`) : name;
}

/** @type {(causes: Causes) => typeof CAUSES} */
const causesOf = (causes) =>
  CAUSES.filter(([key]) => key !== "other" || Math.abs(causes.other ?? 0) > 1e-9);

/** @type {(causes: Causes) => boolean} */
const isSplit = (causes) => Boolean(causes.output || causes.efficiency || causes.factor);

/** @type {(causes: Causes) => boolean} */
const isDeduction = (causes) => (causes.after_tco2e || causes.before_tco2e || 0) < 0;

const OF_DEDUCTIONS = say(
  "扣减项的增减指它对净排放的影响：扣得越多，净排放越少。",
  "A deduction's change is its effect on net emissions: more deducted is a fall.",
);

/** @type {(causes: Causes) => HTMLElement | false} */
const byCause = (causes) =>
  isSplit(causes) &&
  waterfall(
    causesOf(causes).map(([key, name, about]) => ({ name, reason: about, tco2e: causes[key] })),
    causes,
  );

/** @type {(page: Page, causes: Causes, marks: string[]) => unknown[]} */
function summary(page, causes, marks) {
  const { before, after } = page.analysis.change;
  const side = (/** @type {Span} */ span, /** @type {number | null} */ tonnes) =>
    h(
      "div",
      h("p.soft", spanName(page, span)),
      h("p.figure.modest", fixed(tonnes, 1), unit(TCO2E)),
    );
  const moved = h(
    "div",
    h("p.soft", say("增减", "Change")),
    h("p.figure.modest", percentMoved(causes.after_tco2e, causes.before_tco2e) ?? NONE),
  );
  const previous = h(
    "a",
    { href: here({ against: "previous" }) },
    say("改与上一期比较", "Compare with the period before"),
  );
  if (causes.tco2e === null)
    return [
      h("p.soft", `${spanName(page, before)} → ${spanName(page, after)}`),
      h("p.sentence", causes.sentence),
      page.against === "year" && page.period.level !== "year" && h("p", previous),
    ];
  return [
    h("p.sentence", causes.sentence, " ", marksOf(marks)),
    h("div.compared", side(before, causes.before_tco2e), side(after, causes.after_tco2e), moved),
    isDeduction(causes) && why(OF_DEDUCTIONS),
    page.estimated_share > LARGEST_COMPARED_ESTIMATE &&
      marks.includes("provisional") &&
      notice(
        "warning",
        say(
          "本期排放多为暂估。暂估只是沿用此前的数，这里的增减还不能当作实际变化；录入台账后自动更新。",
          "Most of this period is provisional. An estimate only repeats earlier figures, so this is no measured change until the ledgers are in.",
        ),
      ),
    ["day", "hour"].includes(page.period.level) &&
      why(
        say(
          "按月的台账和产量是均摊到每天的，所以一天之内的比较仅供参考。",
          "Monthly ledgers and output are spread evenly over their days, so a day's causes are only a guide.",
        ),
      ),
  ];
}

/** @type {(page: Page) => unknown} The output by which the change is split, or how to get one. */
function outputNote(page) {
  const { change, energy } = page.analysis;
  if (!page.product) {
    const hasProducts = Object.keys(energy.intensity).length > 0;
    const begin = hasProducts
      ? formButton(page.view, "analysis.output", say("指定总产量", "Name the total output"))
      : formButton(page.view, "products", say("设置产品产量", "Name the products"));
    return change.note && h("p.begin", change.note, " ", begin);
  }
  if (change.note) return h("p.begin", change.note, " ", pointLink(page, page.product));
  const made = [change.before, change.after].map(({ output }) => significant(output, 6));
  const own = energy.intensity[page.product.id];
  return [
    h(
      "p.soft.small",
      pointLink(page, page.product),
      say("：", ": "),
      made.join(" → "),
      unit(own?.unit),
      " ",
      marksOf(own?.output.marks ?? []),
    ),
    guessedOutput(own?.output),
  ];
}

/** @type {(output: Figure | undefined) => HTMLElement | false} */
const guessedOutput = (output) =>
  Boolean(output?.marks.some((mark) => ["provisional", "substituted"].includes(mark))) &&
  notice(
    "warning",
    say(
      "本期产量含暂估或替代值，所以“产量”和“单耗”各占多少还不可靠。录入产量后自动更新。",
      "Some of this period's output is estimated, so the split between output and efficiency is not sure until it is entered.",
    ),
  );

/** @type {(page: Page, causes: Causes, marks: string[], ...more: unknown[]) => HTMLElement} */
function changeCard(page, causes, marks, ...more) {
  const parts = byCause(causes);
  return card(
    say("变化原因", "Why it moved"),
    chosenAgainst(page.view, page.period)[1],
    h(
      "div",
      { class: parts && "side-by-side" },
      h("div.column", summary(page, causes, marks), more),
      parts,
    ),
  );
}

/** @type {(page: Page, group: GroupChange) => HTMLElement} */
const bySource = (page, group) =>
  card(
    inUnit(say("按排放源", "By source"), TCO2E),
    null,
    waterfall(
      ranked(
        Object.entries(group.sources).map(([id, own]) => ({ ...own, name: sourceLink(page, id) })),
      ),
      group,
    ),
  );

/** @type {(page: Page, group: GroupChange) => HTMLElement} */
function causesTable(page, group) {
  const name = (/** @type {string} */ id) => {
    const [own, marks] = [group.sources[id], page.analysis.sources[id]?.tco2e.marks ?? []];
    const reason = own.sentence ?? own.reason;
    const deduction = isDeduction(own) && [" ", badge("info", say("扣减项", "Deduction"))];
    return labelled([sourceLink(page, id), deduction], { value: own.tco2e, marks, reason });
  };
  const all = Object.values(group.sources);
  const causes = CAUSES.filter(([key]) => key !== "other" || all.some((own) => own.other));
  /** @type {(key: (typeof CAUSES)[0][0] | "tco2e", title: string) => Column<string>} */
  const column = (key, title) => [
    title,
    (id) => {
      const own = group.sources[id];
      const isKnown = isSplit(own) || !own.tco2e || ["other", "tco2e"].includes(key);
      return isKnown ? tonnesMoved(own[key]) : NONE;
    },
    "number",
  ];
  return card(
    inUnit(say("各排放源的原因", "Each source's causes"), TCO2E),
    null,
    longTable(
      [
        [say("排放源", "Source"), name, "lead"],
        ...causes.map(([key, title]) => column(key, title)),
        column("tco2e", say("合计", "Total")),
      ],
      largestFirst(group.sources, (own) => Math.abs(own.tco2e ?? 0)),
    ),
    all.some(isDeduction) && why(OF_DEDUCTIONS),
  );
}

/** @type {(page: Page, group: GroupChange | undefined, marks: string[], output?: Figure) => unknown[]} `output` is the group's own product. */
export function groupChange(page, group, marks, output) {
  if (!group) return [changeCard(page, { ...page.analysis.change, tco2e: null }, [])];
  const sources = Object.values(group.sources);
  return [
    changeCard(
      page,
      group,
      marks,
      output ? isSplit(group) && guessedOutput(output) : outputNote(page),
    ),
    sources.length > 1 && bySource(page, group),
    sources.length > 1 && sources.some(isSplit) && causesTable(page, group),
  ];
}

/** @type {(page: Page) => HTMLElement | false} */
function byEnterprise(page) {
  const { change } = page.analysis;
  const parts = Object.entries(change.accounting_units).map(([name, own]) => ({
    ...own,
    name: enterpriseLink(page, name),
  }));
  const title = inUnit(say("按核算单元", "By enterprise"), TCO2E);
  return parts.length > 1 && card(title, null, waterfall(ranked(parts), change));
}

/** @type {(page: Page) => HTMLElement | false} The outermost, which the remainder completes. */
function byArea(page) {
  const { change, areas } = page.analysis;
  const parts = Object.entries(change.areas)
    .filter(([id]) => areas[id].within === null)
    .map(([id, own]) => ({ ...own, name: areaLink(page, id) }));
  if (!parts.length || !change.unallocated) return false;
  const rest = { ...change.unallocated, name: say("未分摊", "Unallocated"), last: true };
  const title = inUnit(say("按区域", "By area"), TCO2E);
  return card(title, null, waterfall(ranked([...parts, rest]), change));
}

/** @type {(page: Page) => unknown[]} */
export function changeTab(page) {
  const { change } = page.analysis;
  const hasSources = Object.keys(change.sources).length > 0;
  const sources = hasSources && bySource(page, change);
  const [first, second, third] = [byEnterprise(page), byArea(page), sources].filter(Boolean);
  return [
    findingsOf(page, []),
    changeCard(page, change, change.marks, hasSources && outputNote(page)),
    second ? h("div.columns.even", first, second) : first,
    third,
    hasSources && causesTable(page, change),
  ];
}

/** @type {(page: Page, id: string) => HTMLElement} With the earlier inputs beside today's. */
export function sourceChange(page, id) {
  const { change, sources } = page.analysis;
  const causes = change.sources[id];
  if (!causes) return changeCard(page, { ...change, tco2e: null }, []);
  /** @type {Column<Input>[]} */
  const columns = [
    [say("参数", "Input"), (input) => [input.name, unit(input.unit)], "lead"],
    [say("对比期", "Before"), (input) => significant(input.before, 6), "number"],
    [say("本期", "Now"), (input) => significant(input.after, 6), "number"],
    [
      say("增减", "Change"),
      (input) =>
        (causes.tco2e !== null &&
          input.after !== null &&
          percentMoved(input.after, input.before)) ||
        NONE,
      "number",
    ],
  ];
  const rounded = say(
    "对比期的参数算到下一个整点。",
    "The earlier inputs run on to the next whole hour.",
  );
  const inputs = h(
    "div.inputs",
    table(columns, page.sources[id].inputs),
    page.period.running && why(rounded),
  );
  return changeCard(page, causes, sources[id]?.tco2e.marks ?? [], inputs, outputNote(page));
}
