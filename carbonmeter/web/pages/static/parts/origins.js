// Links from a figure to its cell, and how a file was read.
import { h } from "../lib/dom.js";
import { withQuery } from "../lib/navigation.js";
import { notice } from "../lib/widgets.js";
import { say } from "../lib/words.js";

/** @import { View } from "../lib/types.js" */

/**
 * @typedef {{sheet: string, name: string, point: string}} NamedPart
 * @typedef {{sheet: string, header_rows: number[], columns: Record<string, string>}} TableRecord
 * @typedef {object} FileRecord
 * @property {{units?: Record<string, string>}} given
 * @property {TableRecord[]} tables
 * @property {NamedPart[]} by_hand
 * @property {NamedPart[]} named_unread
 * @property {{zh: string, en: string}[]} left_out
 */

const MOST_NAMED = 12;

/**
 * The page of a point's figures from a time on, at the first or at the one of `entry`.
 * @param {View} view @param {string} point @param {string} from @param {number} [entry]
 */
export const originAddress = (view, point, from, entry) =>
  withQuery(view.address("origin"), { point, from, entry });

/** @param {View} view @param {number} entry @param {number} file Its place, from 1. */
export const originalAddress = (view, entry, file) =>
  withQuery(view.address("origin"), { entry, file });

/**
 * The columns that were matched by hand, or passed over although the plan names them.
 * @param {FileRecord | null | undefined} record @param {(id: string) => string} nameOf
 */
export function departures(record, nameOf) {
  const where = (/** @type {NamedPart} */ { sheet }) =>
    sheet && say(`（工作表 ${sheet}）`, ` (sheet ${sheet})`);
  const lines = [
    ...(record?.by_hand ?? []).map((own) =>
      say(
        `“${own.name}”${where(own)}由人工对应到监测点“${nameOf(own.point)}”。`,
        `“${own.name}”${where(own)} was matched by hand to the point “${nameOf(own.point)}”.`,
      ),
    ),
    ...(record?.named_unread ?? []).map((own) =>
      say(
        `“${own.name}”${where(own)}未导入，而监测计划将其列为监测点“${nameOf(own.point)}”。`,
        `“${own.name}”${where(own)} was passed over, although the plan names it as the point “${nameOf(own.point)}”.`,
      ),
    ),
  ];
  const shown = lines.length > MOST_NAMED ? [...lines.slice(0, MOST_NAMED), "…"] : lines;
  return (
    shown.length > 0 &&
    notice(
      "warning",
      shown.map((line) => h("div", line)),
    )
  );
}
