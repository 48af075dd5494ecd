import { fill, h } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import {
  coverage,
  fixed,
  monthName,
  percent,
  signed,
  significant,
  stretch,
} from "../lib/format.js";
import { here } from "../lib/navigation.js";
import { periodOf, periodPicker } from "../lib/period.js";
import {
  badge,
  button,
  card,
  choices,
  empty,
  heading,
  notice,
  paged,
  table,
} from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";
import { findingsTable } from "../parts/findings.js";
import { journal } from "../parts/journal.js";
import { queriesTab } from "../parts/queries.js";

const BASES = {
  measured: ["实测", "Measured"],
  default: ["含缺省值", "With a default"],
  estimated: ["暂估", "Provisional"],
  substituted: ["替代", "Substituted"],
};
const GRADES = [
  [1, "full", "100%"],
  [0.95, "most", "≥ 95%"],
  [0.75, "some", "≥ 75%"],
  [0, "few", "< 75%"],
];

const grade = (share) =>
  share === null ? "none" : GRADES.find(([least]) => share >= least - 1e-9)[1];

function calendar(view, { first, days }, point) {
  const months = Array.from({ length: 12 }, () => []);
  days.forEach((share, index) => {
    const date = new Date(Date.parse(first) + index * 86_400_000);
    const at = date.toISOString().slice(0, 10);
    const href =
      share !== null && `${point ? view.address("meters", point) : view.address()}?at=${at}`;
    const title = `${at} · ${share === null ? say("无应收数据", "nothing due") : coverage(share)}`;
    months[date.getUTCMonth()].push(
      h(`a.day.${grade(share)}`, { href, title, "aria-label": title, tabindex: -1 }),
    );
  });
  const numbers = Array.from({ length: 31 }, (_, index) =>
    h("span.tick", (index === 0 || index % 5 === 4) && index + 1),
  );
  return [
    h(
      "div.calendar",
      h("div", h("span"), numbers),
      months.map((own, index) => h("div", h("span", monthName(index + 1)), own)),
    ),
    h(
      "div.legend",
      GRADES.map(([, kind, text]) => h("span", h(`i.swatch.day.${kind}`), text)),
      h("span", h("i.swatch.day.none"), say("无应收数据", "Nothing due")),
    ),
  ];
}

function restsOn(shares) {
  const kinds = Object.keys(BASES);
  return [
    h(
      "div.mix.thick",
      kinds.map((kind) => h(`i.swatch.${kind}`, { style: { flexGrow: shares[kind] } })),
    ),
    h(
      "div.legend",
      kinds.map((kind) =>
        h("span", h(`i.swatch.${kind}`), say(...BASES[kind]), " ", h("b", percent(shares[kind]))),
      ),
    ),
  ];
}

async function capture(view, year) {
  const point = view.query.get("point");
  const page = (offset) => view.get("findings", { year, offset, limit: 25 });
  const [found, first] = await Promise.all([view.get("capture", { year, point }), page(0)]);
  const load = async (offset) => {
    const { findings, next } = offset ? await page(offset) : first;
    return [findings, next];
  };
  const columns = [
    [
      say("监测点", "Point"),
      (own) =>
        h(
          "a",
          { href: here({ point: own.id }), "aria-current": own.id === point && "true" },
          own.name,
        ),
    ],
    [
      say("获取率", "Captured"),
      (own) => [coverage(own.capture), " ", h(`i.swatch.day.${grade(own.capture)}`)],
      "number",
    ],
  ];
  const chosen = found.points.find((own) => own.id === point);
  return [
    card(say("排放量的依据", "What the tonnes rest on"), null, restsOn(first.shares)),
    h(
      "div.columns",
      card(
        [say("每日数据获取率", "Data capture by day"), chosen && ` · ${chosen.name}`],
        point && h("a", { href: here({ point: null }) }, say("全部监测点", "All points")),
        calendar(view, found, point),
      ),
      card(say("各监测点", "By point"), null, h("div.tall.short", table(columns, found.points))),
    ),
    card(
      say(
        `数据问题（${first.count}），按涉及排放量排序`,
        `Findings (${first.count}), by tonnes at stake`,
      ),
      null,
      await paged(load, (all) => findingsTable(view, all)),
    ),
  ];
}

async function invoices(view, year) {
  const { checks } = await view.get("cross-checks", { year });
  const one = (check) => {
    const columns = [
      [
        say("账单期间（不含结束日）", "Period, end excluded"),
        (bill) => stretch(bill.from, bill.to),
        "lead",
      ],
      [`${check.invoice_name} (${check.unit})`, (bill) => significant(bill.billed), "number"],
      [`${check.meter_name} (${check.unit})`, (bill) => significant(bill.metered), "number"],
      [say("仪表覆盖率", "Meter's coverage"), (bill) => coverage(bill.covered), "number"],
      [
        say("差异", "Difference"),
        (bill) =>
          badge(
            bill.agrees ? "good" : "error",
            bill.difference === null ? signed(bill.metered) : `${signed(bill.difference * 100)}%`,
          ),
        "number",
      ],
    ];
    const tolerance = h("span.soft", say("允许差异 ", "Tolerance "), percent(check.tolerance));
    return card(
      `${check.meter_name} ↔ ${check.invoice_name}`,
      tolerance,
      check.bills.length
        ? table(columns, check.bills, { stack: true })
        : empty(say("本年没有账单。", "There is no invoice for this year.")),
    );
  };
  const how = say(
    "监测计划中没有要核对的仪表。请在仪表监测点的“交叉核对”中选择对应的账单。",
    "The plan checks no meter against invoices. Choose the invoices under the cross-check of a meter's point.",
  );
  return checks.length ? checks.map(one) : h("section.card", empty(how));
}

async function log(view) {
  const verdict = h("div");
  async function check() {
    try {
      const { entries, digest, ...found } = await view.get("audit");
      const faults = messageOf(found, "faults");
      const sound = [
        say(
          `${fixed(entries, 0)} 条记录及其文件和读数均未被改动。末条哈希：`,
          `All ${fixed(entries, 0)} entries, with their files and readings, are as written. The last hash: `,
        ),
        h("code", digest),
      ];
      fill(
        verdict,
        faults.length
          ? notice(
              "error",
              h("strong", say("日志已被改动。", "The log has been altered.")),
              h("pre", faults.join("\n")),
            )
          : notice("good", sound),
      );
    } catch (error) {
      fill(verdict, errorBox(error));
    }
  }
  const { entry } = await view.get("meters");
  return card(
    say("审计日志", "Audit log"),
    button(say("校验完整性", "Check its integrity"), check),
    verdict,
    await journal(view, entry),
  );
}

export async function show(view) {
  const period = periodOf(view.query.get("at"), ["year"]);
  const tabs = [
    ["capture", say("获取率与问题", "Capture and findings")],
    ["invoices", say("仪表与账单核对", "Meter against invoice")],
    ["log", say("审计日志", "Audit log")],
    ["queries", say("核查问询", "Queries")],
  ];
  const [tab, links] = choices(view, "tab", tabs, "tabs");
  return [
    heading(say("数据质量", "Quality"), view.site.name, !["log", "queries"].includes(tab) && periodPicker(period)),
    links,
    await { capture, invoices, log, queries: queriesTab }[tab](view, period.year),
  ];
}
