// What a change of the plan does: its keys, the time that it governs, its reach and its tonnes.
import { h } from "../lib/dom.js";
import { NONE, TCO2E, day, moment, signed, tonnes } from "../lib/format.js";
import { listed } from "../lib/phrases.js";
import { notice, table } from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";
import { previewOf } from "./changes.js";

/**
 * @typedef {{label: string, before: string | null, after: string | null}} KeyChange
 * @typedef {{version: string, effective_from: string | null, keys: KeyChange[]}} OtherVersion
 * @typedef {{before_tco2e: number | null, after_tco2e: number | null}} Tonnes
 * @typedef {Tonnes & {start: string, end: string, complete_after: boolean,
 *   sources: Record<string, Tonnes>}} PastYear
 * @typedef {{changed: boolean, version: string, keys: KeyChange[], years: number[],
 *   governs_from: string | null, governs_until: string | null, reached: OtherVersion[],
 *   not_reached: OtherVersion[], last_twelve_months: PastYear | null,
 *   source_names: Record<string, string>, warnings: object[]}} AppliedPlan
 * @typedef {{sources: Map<string, string>}} Names
 */

/**
 * @param {KeyChange[]} keys
 * @param {string[]} titles Of the two sides.
 */
export function keysTable(keys, titles = [say("之前", "Before"), say("之后", "After")]) {
  /** @type {[string, (key: KeyChange) => string, string?][]} */
  const columns = [
    [say("项目", "Item"), (key) => messageOf(key, "label"), "lead"],
    [titles[0] ?? "", (key) => messageOf(key, "before") ?? NONE],
    [titles[1] ?? "", (key) => messageOf(key, "after") ?? NONE],
  ];
  return table(columns, keys, { stack: true });
}

/** @param {AppliedPlan} applied */
function governed({ version, governs_from: from, governs_until: until, years, reached }) {
  const start = from ? moment(from) : say("最早的数据", "the first data");
  const end = until ? say(`，至 ${moment(until)} 为止`, ` until ${moment(until)}`) : "";
  const others = listed(reached.map((other) => other.version));
  return h(
    "p",
    say(`版本 ${version} 自${from ? ` ${start} ` : start}起适用${end}`, `Version ${version} holds from ${start}${end}`),
    years.length > 0 && say(`（${years.join("、")} 年）`, ` (${years.join(", ")})`),
    say("。", ". "),
    others && say(`这项修改同时用于 ${others}。`, `The change also reaches ${others}.`),
  );
}

/** @param {OtherVersion} other */
function notReached({ version, effective_from: from, keys }) {
  const since = from ? say(`（${day(from)} 起）`, ` (from ${day(from)})`) : "";
  return notice(
    "warning",
    say(
      `版本 ${version}${since}的下列项目另有取值，在它适用的时段内不受这项修改影响。`,
      `Version ${version}${since} has other values for these, and keeps them for its own time.`,
    ),
    keysTable(keys, [say("这项修改", "This change"), version]),
  );
}

/**
 * @param {PastYear} past
 * @param {Names} names
 */
function pastYear(past, names) {
  /** @typedef {Tonnes & {name: string}} Row */
  /** @type {[string, (row: Row) => string, string?][]} */
  const columns = [
    [TCO2E, (row) => row.name],
    [say("按现行计划", "As it is"), (row) => tonnes(row.before_tco2e), "number"],
    [say("按修改后", "With the change"), (row) => tonnes(row.after_tco2e), "number"],
    [say("变化", "Change"), (row) => signed((row.after_tco2e ?? 0) - (row.before_tco2e ?? 0)), "number"],
  ];
  const rows = Object.entries(past.sources).map(([id, own]) => ({ name: names.sources.get(id) ?? id, ...own }));
  const span = `${day(past.start)} → ${day(past.end)}`;
  return h(
    "div.preview",
    h("h3", say(`尚未生效。以最近十二个月（${span}）试算`, `Still to come. On the last twelve months (${span})`)),
    table(columns, rows, { footer: { ...past, name: say("合计", "Total") } }),
    !past.complete_after && h("p.soft", say("有时段缺数据，合计不完整。", "Some data are lacking, so the total is partial.")),
  );
}

/**
 * @param {AppliedPlan} applied
 * @param {Names} known
 * @param {unknown} [answers]
 */
export function planPreview(applied, known, answers) {
  if (!applied.changed)
    return notice("info", say("与已保存的计划相同，无需保存。", "The plan says so already. There is nothing to store."));
  const names = { ...known, sources: new Map([...known.sources, ...Object.entries(applied.source_names)]) };
  const past = applied.last_twelve_months;
  return [
    applied.keys.length > 0 && keysTable(applied.keys),
    applied.warnings.map((own) => notice("warning", messageOf(own))),
    governed(applied),
    applied.not_reached.map(notReached),
    past ? pastYear(past, names) : previewOf(applied, names, answers),
  ];
}
