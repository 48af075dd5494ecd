// A year's end: its checklist, closing or revising it, its documents and the form's tables.
import { api, apiAddress } from "../lib/api.js";
import { fill, h, toast } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { NONE, TCO2E, minute, signed, tonnes } from "../lib/format.js";
import { ask, field } from "../lib/forms.js";
import { go, here } from "../lib/navigation.js";
import { periodOf, periodPicker } from "../lib/period.js";
import { badge, button, card, choices, heading, notice, table, unit } from "../lib/widgets.js";
import { language, messageOf, say } from "../lib/words.js";
import { namesOf, signatureFields, signedBody } from "../parts/changes.js";
import { doubtItem } from "../parts/doubts.js";
import { downloadButtons } from "../parts/downloads.js";
import { filingCard } from "../parts/filing.js";
import { monthlyReportCard } from "../parts/monthly-report.js";
import { loadedBlanks } from "../parts/plan-cures.js";
import { queriesAddress, queryButton } from "../parts/raise-query.js";
import { scopeStatementCard } from "../parts/scope-statement.js";
import { state } from "../parts/states.js";
import { unitDownloadsCard } from "../parts/unit-downloads.js";

const DOCUMENTS = [
  ["report", "排放报告", "Emissions report", "Word"],
  ["workbook", "核算工作簿", "Calculation workbook", "Excel"],
  ["plan", "监测计划", "Monitoring plan", "Word"],
  ["disclosure", "信息公开", "Public disclosure", "Word"],
  ["evidence", "证据包", "Evidence pack", "zip"],
  ["all", "全部文件", "All of them", "zip"],
];

function close(view, year, seen) {
  const revise = year.closed;
  const title = revise
    ? say(`修订${year.year}年度`, `Revise ${year.year}`)
    : say(`${year.year}年度关账`, `Close ${year.year}`);
  const meaning = say(
    "将冻结这个总量、报告和证据包。此后的更正只显示为差异，直至修订。这可能需要一分钟。",
    "This total, the documents and the evidence pack are frozen. A later correction shows as a difference until the year is revised. It may take a minute.",
  );
  const blanks = year.checklist.find((item) => item.code === "form-lacking");
  const fields = [
    h("p.figure.wide", tonnes(year.current_total_tco2e), unit(TCO2E)),
    h("p.soft.wide", meaning),
    blanks && h("div.wide", notice("warning", messageOf(blanks))),
    !year.complete &&
      field(
        "accept_incomplete",
        say(
          "我知道总量不完整，仍要关账",
          "I know that the total is incomplete, and close it all the same",
        ),
        { type: "checkbox" },
      ),
    signatureFields(view, { optional: !revise && year.complete }),
  ];
  ask(
    title,
    fields,
    revise ? say("确认修订", "Revise") : say("确认关账", "Close the year"),
    async (values) => {
      await api.post(
        view.address("years", year.year, "closing"),
        await signedBody({ ...values, revise }, seen),
      );
      // The dialog stays until the page has the new revision, whichever one it showed before.
      await go(here({ revision: null }), { replace: true });
      toast(say(`${year.year}年度已关账。`, `${year.year} is closed.`));
    },
  );
}

function standing(view, year, seen, names) {
  const { closed, difference } = year;
  const firm = year.checklist.some((item) => item.blocking && item.code !== "incomplete");
  const action = button(
    closed ? say("修订", "Revise") : say("关账", "Close the year"),
    () => close(view, year, seen),
    "primary",
  );
  action.disabled = firm;
  const complete = closed ? year.closings.at(-1).complete : year.complete;
  const status = closed
    ? badge("good", say(`已关账 · 第${year.revision}版`, `Closed · revision ${year.revision}`))
    : badge("estimated", say("未关账，仍会变动", "Open, and may still change"));
  const item = (own) =>
    h(
      "li",
      badge(
        own.blocking ? "error" : "warning",
        own.blocking ? say("须解决", "Blocks") : say("请核对", "Check"),
      ),
      h("div", messageOf(own), own.code === "form-lacking" && loadedBlanks(view)),
      own.code === "months-unapproved" &&
        h("a", { href: `${view.address("month-end")}?at=${year.year}` }, say("查看", "See it")),
      own.code === "members-unapproved" &&
        h("a", { href: `${view.address("members")}?at=${year.year}` }, say("查看", "See it")),
      own.code === "query" && h("a", { href: queriesAddress(view) }, say("查看", "See it")),
    );
  return card(
    say(`${year.year}年度排放总量`, `Total for ${year.year}`),
    queryButton(view, { year: year.year }, [say(`${year.year}年度排放总量`, `Total for ${year.year}`)], "") ||
      (view.can("editor") && (!closed || difference.adoptable || difference.query_steps > 0) && action),
    h(
      "p.figure",
      h("span", { id: "year-total" }, tonnes(closed ? year.total_tco2e : year.current_total_tco2e)),
      unit(TCO2E),
    ),
    h("span.marks", status, !complete && state("partial")),
    difference?.adoptable && differences(year, names),
    difference?.query_steps > 0 &&
      notice(
        "info",
        say(
          "关账后的核查问询及答复不在已冻结的工作簿和证据包中。修订后即可收入。",
          "Queries and answers since the closing are not in the frozen workbook and pack. A revision takes them in.",
        ),
      ),
    h("h3", say("关账检查", "Closing checklist")),
    year.checklist.length
      ? h("ul.checklist", year.checklist.map((own) => (own.doubt ? doubtItem(view, own.doubt) : item(own))))
      : h("p.all-well", say("没有待解决的事项。", "Nothing is unresolved.")),
  );
}

function differences({ difference, total_tco2e: frozen, current_total_tco2e: current }, names) {
  const rows = [...Object.entries(difference.sources), ...Object.entries(difference.members ?? {})].map(([id, own]) => ({
    name: [names.sources.get(id) ?? id, difference.deleted.includes(id) && say("（已删除）", " (deleted)")],
    ...own,
  }));
  const columns = [
    [TCO2E, (row) => row.name],
    [say("关账数", "Closed"), (row) => tonnes(row.before_tco2e), "number"],
    [say("当前记录", "Today"), (row) => tonnes(row.after_tco2e), "number"],
    [say("差异", "Difference"), (row) => signed(row.after_tco2e - row.before_tco2e), "number"],
  ];
  return [
    notice(
      "warning",
      say(
        "关账后记录有变动。关账数和文件保持不变，直至修订。",
        "The records have changed since the closing. Its total and documents stand until the year is revised.",
      ),
    ),
    table(columns, rows, {
      footer: { name: say("合计", "Total"), before_tco2e: frozen, after_tco2e: current },
    }),
  ];
}

function downloads(view, year, query) {
  const documents = DOCUMENTS.filter(([key]) => key === "all" || year.documents.includes(key)).map(([key, zh, en, kind]) => ({
    label: key === "plan" ? year.plan_name[language] : say(zh, en),
    kind,
    address: () => apiAddress(view.address("years", year.year, "documents", key), { ...query, titled: true }),
  }));
  const kept = say(
    "这些是关账时冻结的文件。",
    "These are the files that were frozen at the closing.",
  );
  return [
    downloadButtons(documents),
    h(
      "p.soft.small",
      year.closed
        ? kept
        : say(
            "关账前下载的文件标为草稿。",
            "Until the year is closed, its documents are marked as drafts.",
          ),
    ),
  ];
}

function closings(year, revision) {
  const columns = [
    [
      say("版次", "Revision"),
      (own) => [
        h(
          "a",
          {
            href: here({ revision: own.revision }),
            "aria-current": own.revision === revision && "true",
          },
          say(`第${own.revision}版`, `Revision ${own.revision}`),
        ),
        own.reason && h("div.soft.prose", own.reason),
        own.adopted?.deleted.map((id) =>
          h("div.soft", say(`删除了排放源 ${id}`, `Deleted the source ${id}`)),
        ),
      ],
      "lead",
    ],
    [TCO2E, (own) => tonnes(own.total_tco2e), "number"],
    [say("经办", "Who and when"), (own) => `${own.author} · ${minute(own.at)}`],
    [say("证据包摘要", "The pack's digest"), (own) => h("code", own.pack_digest)],
    [say("签名密钥指纹", "Signed by the key"), (own) => (own.signer ? h("code", own.signer) : say("未签名", "Unsigned"))],
  ];
  return card(
    say("关账记录", "Closings"),
    null,
    table(columns, [...year.closings].reverse(), { stack: true }),
  );
}

function formTable({ title, header, rows, notes }) {
  const cell = (tag) => (own) =>
    h(
      tag,
      {
        colspan: own.columns,
        rowspan: own.rows,
        class: `${own.value === null && own.text !== NONE ? "" : "number"} ${own.strong ? "strong" : ""}`,
      },
      own.text,
    );
  const part = (section, tag, own) =>
    h(
      section,
      own.map((row) => h("tr", row.map(cell(tag)))),
    );
  return card(
    title,
    null,
    h("div.scroll", h("table.form", part("thead", "th", header), part("tbody", "td", rows))),
    notes.map((note) => h("p.soft.small", note)),
  );
}

export async function show(view) {
  const { last_entry: seen } = await view.get("plan");
  const { years } = await view.get("years");
  const period = periodOf(
    view.query.get("at") ?? String((years.find((own) => own.ended) ?? years[0]).year),
    ["year"],
  );
  const languages = [
    ["zh", "中文"],
    ["en", "English"],
  ].sort(([key]) => (key === language ? -1 : 1));
  const [written, inLanguage] = choices(view, "language", languages);
  const [year, names] = await Promise.all([view.get(["years", period.year]), namesOf(view)]);
  const revision =
    year.closings.find((own) => own.revision === Number(view.query.get("revision")))?.revision ??
    year.revision;
  const query = { language: written, revision };
  const tables = h("div.column", h("p.empty", say("正在填写报表…", "Filling in the tables…")));
  view.get(["years", period.year, "tables"], query).then(
    (found) =>
      fill(tables, found.draft && notice("warning", found.draft), found.tables.map(formTable)),
    (error) => fill(tables, errorBox(error)),
  );
  const others = await Promise.all([monthlyReportCard(view, years.at(-1).year), scopeStatementCard(view, period.year), unitDownloadsCard(view, period.year)]);
  const ofRevision = revision && say(`（第${revision}版）`, ` (revision ${revision})`);
  return [
    heading(say("报告", "Reports"), view.site.name, periodPicker(period)),
    h(
      "div.columns",
      standing(view, year, seen, names),
      card([say("下载", "Documents"), ofRevision], inLanguage, downloads(view, year, query)),
    ),
    year.files_monthly && filingCard(view, years.at(-1).year),
    h("div.columns.even", others),
    year.closed && closings(year, revision),
    h("h2", say("报表预览", "The form's tables"), ofRevision),
    tables,
  ];
}
