// The audit log, with each entry's files.
import { apiAddress } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { TCO2E, fixed, minute, moment, significant, stretch, tonnes } from "../lib/format.js";
import { badge, button, empty, paged, table } from "../lib/widgets.js";
import { named, say } from "../lib/words.js";
import { namesOf } from "./changes.js";
import { valuesChanged } from "./conflicts.js";
import { departures, originalAddress } from "./origins.js";
import { queriesAddress, queryButton } from "./raise-query.js";
import { withdraw } from "./records.js";

const KINDS = {
  plan: ["监测计划", "Plan"],
  import: ["导入", "Import"],
  entry: ["录入", "Entry"],
  correction: ["更正", "Correction"],
  exclusion: ["剔除", "Exclusion"],
  override: ["人工替代", "Override"],
  conversion: ["转换", "Conversion"],
  confirmation: ["确认", "Confirmation"],
  replacement: ["换表", "Replacement"],
  calibration: ["校准", "Calibration"],
  withdrawal: ["撤销", "Withdrawal"],
  closing: ["关账", "Closing"],
  submission: ["月结提交", "Submission"],
  approval: ["月结审核", "Approval"],
  return: ["月结退回", "Return"],
  archiving: ["归档", "Archiving"],
  certificate: ["绿电凭证", "Certificate"],
  voucher: ["存证材料", "Voucher"],
  matching: ["对应关系", "Matching"],
  folder: ["自动导入", "Watched folder"],
  skip: ["跳过文件", "Skipped file"],
  query: ["核查问询", "Query"],
  move: ["转为成员", "Move"],
  note: ["备注", "Note"],
};
const FINAL = ["withdrawal", "closing", "archiving", "matching", "folder", "skip", "move", "query", "note"];
export const QUERY_ACTIONS = {
  raised: ["提出", "Raised"],
  answered: ["答复", "Answered"],
  asked: ["追问", "Asked again"],
  closed: ["关闭", "Closed"],
};
const MONTH_STEPS = ["submission", "approval", "return"];
const MOST_POINTS_NAMED = 4;
const FROZEN_FILE = /^((zh|en)-[a-z-]+\.\w+|evidence\.zip|(pack|statement|difference)\.json)$/;

/** A closing's own files have their names on the page of reports. */
const frozenLink = (view, { year, revision }) =>
  h(
    "a",
    { href: `${view.address("reports")}?at=${year}&revision=${revision}` },
    say("关账时冻结的文档", "The frozen documents"),
  );

function summary({ change, summary: english }, names) {
  const name = (id) => names.points.get(id) ?? id;
  const number = (value) => significant(value, 12);
  const about = (...rest) => [name(change.point), ...rest].join(" · ");
  switch (change.kind) {
    case "plan":
      return change.version;
    case "import":
    case "entry": {
      const [ids, added, replaced] = [
        Object.keys(change.points),
        fixed(change.added, 0),
        fixed(change.replaced, 0),
      ];
      const points =
        ids.slice(0, MOST_POINTS_NAMED).map(name).join(say("、", ", ")) +
        (ids.length > MOST_POINTS_NAMED ? "…" : "");
      return say(
        `新增 ${added}，替换 ${replaced}：${points}`,
        `${added} added, ${replaced} replaced: ${points}`,
      );
    }
    case "correction":
      return about(moment(change.time), `${number(change.was)} → ${number(change.value)}`);
    case "exclusion":
      return about(
        moment(change.start) === moment(change.end)
          ? moment(change.start)
          : stretch(change.start, change.end),
        ...(change.register_wrong ? [say("仪表有误", "the meter was wrong")] : []),
      );
    case "conversion":
      return about(change.converted.map(({ entry }) => `#${entry}`).join(" "));
    case "confirmation":
      return about(moment(change.time), number(change.value));
    case "override":
      return about(stretch(change.start, change.end), number(change.value));
    case "replacement":
      return about(
        moment(change.time),
        `${number(change.old_final)} → ${number(change.new_first)} × ${number(change.new_multiplier)}`,
      );
    case "calibration":
      return about(
        moment(change.time),
        change.passed ? say("合格", "passed") : say("不合格", "failed"),
      );
    case "withdrawal":
      return say(`第 ${change.number} 号记录`, `Entry ${change.number}`);
    case "archiving":
      return change.archived ? say("站点已归档", "Archived") : say("站点已恢复", "Brought back");
    case "certificate":
      return [change.number, say(`${change.year}年度`, change.year), `${number(change.mwh)} MWh`].join(" · ");
    case "voucher":
      return [change.month, change.number].filter(Boolean).join(" · ");
    case "matching":
      return change.kept
        ? say(`记住“${change.name}”`, `Remembered “${change.name}”`)
        : say(`删除“${change.name}”`, `Forgot “${change.name}”`);
    case "folder":
      return change.folder
        ? `${change.name} · ${change.folder.path} · ${change.folder.remembered}`
        : say(`停止自动导入“${change.name}”`, `Stopped watching “${change.name}”`);
    case "move":
      return `${change.group} · ${change.unit} → ${change.member}`;
    case "skip":
      return `${change.folder} · ${change.file}`;
    case "query":
      return `${say("问询", "Query")} ${change.query} · ${named(QUERY_ACTIONS, change.action)}`;
    case "closing":
      return (
        say(
          `${change.year}年度，第${change.revision}版：`,
          `${change.year}, revision ${change.revision}: `,
        ) + `${tonnes(change.total_tco2e)} ${TCO2E}`
      );
    default:
      return english;
  }
}

export const entryInWords = (entry, names) =>
  `#${entry.number} ${named(KINDS, entry.change.kind)} · ${summary(entry, names)}`;

/** `filter` may hold `point`, `from` and `to`. */
export async function journal(view, seen, filter = {}) {
  const names = await namesOf(view);
  const file = (entry) => (own) =>
    h(
      "a.file",
      {
        href: apiAddress(view.address("journal", entry.number, "files", own.sha256)),
        download: own.name,
      },
      own.name,
    );
  const originals = ({ number, files, change: { matchings } }) =>
    (matchings.length ? matchings : files).map(({ record }, place, all) => [
      h(
        "div",
        h(
          "a",
          { href: originalAddress(view, number, place + 1) },
          say("查看原始文件", "View the original"),
          all.length > 1 && ` ${files[place].name}`,
        ),
      ),
      departures(record, (id) => names.points.get(id) ?? id),
    ]);
  const what = (entry) => [
    h("div.what", summary(entry, names)),
    entry.reason && h("div.soft.prose", entry.reason),
    entry.change.matchings
      ?.filter((own) => own.name)
      .map(({ name }) => h("div.soft", say(`记住对应关系“${name}”`, `Remembered as “${name}”`))),
    entry.count_changed > 0 &&
      entry.change.kind !== "correction" &&
      h(
        "details",
        h("summary", say(`变更的数值（${entry.count_changed}）`, `Values changed (${entry.count_changed})`)),
        valuesChanged(entry, (id) => names.points.get(id) ?? id, Infinity),
      ),
    entry.change.kind === "query" &&
      h("div", h("a", { href: queriesAddress(view, entry.change.query) }, say("查看问询", "See the query"))),
    entry.change.kind === "closing" && frozenLink(view, entry.change),
    entry.files
      .filter((own) => entry.change.kind !== "closing" || !FROZEN_FILE.test(own.name))
      .map((own) => [
        file(entry)(own),
        queryButton(view, { entry: entry.number, file: own.name }, [`#${entry.number}`, own.name]),
      ]),
    entry.change.kind === "import" && originals(entry),
  ];
  const action = ({ number, change: { kind }, withdrawn_by: by }) => {
    if (by) return badge("plain", say(`已由第 ${by} 号记录撤销`, `Withdrawn by ${by}`));
    const allowed = ![...FINAL, ...MONTH_STEPS].includes(kind) && view.can(kind === "plan" ? "admin" : "editor");
    return (
      allowed && button(say("撤销", "Withdraw"), () => withdraw(view, seen, number, kind), "link")
    );
  };
  const columns = [
    [
      say("记录", "Entry"),
      (entry) => [h("span.soft", `#${entry.number} `), named(KINDS, entry.change.kind)],
      "tight",
    ],
    [say("内容", "What and why"), what, "lead"],
    [
      say("经办", "Who and when"),
      (entry) => [h("div", entry.author), h("div.soft", minute(entry.at))],
      "time",
    ],
    [
      "",
      (entry) => [
        action(entry),
        entry.change.kind !== "query" && queryButton(view, { entry: entry.number }, [entryInWords(entry, names)]),
      ],
      "action",
    ],
  ];
  const load = async (before) => {
    const page = await view.get("journal", { ...filter, before, limit: 25 });
    return [page.entries, page.next];
  };
  const none = say(
    "该时段没有导入、录入或更正记录。",
    "Nothing was imported, entered or corrected for this time.",
  );
  return paged(load, (all) =>
    all.length
      ? table(columns, all, { stack: true, rowClass: (entry) => entry.withdrawn_by && "struck" })
      : empty(none),
  );
}
