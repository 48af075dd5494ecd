// What reading the file came to: its faults with their answers, or the rows that it would store.
import { h } from "../lib/dom.js";
import { fixed, moment, significant, stretch } from "../lib/format.js";
import { listed } from "../lib/phrases.js";
import { button, notice, table } from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";

/** @import { Point, PointRows, Row, Settle, SheetView } from "./types.js" */

const MOST_POINTS_SHOWN = 24;
const MOST_ANSWERS = 8;

/** @param {SheetView} shown @param {Settle} settle */
export function faultsOf({ faults }, settle) {
  return faults.map((fault) =>
    notice(
      "warning",
      h("div", messageOf(fault)),
      // Among many, the lists over the columns are easier to choose from.
      fault.answers.length <= MOST_ANSWERS &&
        h(
          "div.tools",
          fault.answers.map((answer) => button(messageOf(answer), () => settle(answer.matching))),
        ),
    ),
  );
}

/** @param {PointRows} stored @param {Point} point */
function rowsOf({ count, total, rows }, { name, unit, multiplier }) {
  const between = count > rows.length ? [null] : [];
  const when = (/** @type {Row} */ { time, end }) => (end ? stretch(time, end) : moment(time));
  const columns = [
    [say("时间", "Time"), (/** @type {Row?} */ row) => (row ? when(row) : "⋯")],
    [unit, (/** @type {Row?} */ row) => row && significant(row.value, 12), "number"],
  ];
  const facts = [
    say(`${fixed(count, 0)} 条`, `Rows: ${fixed(count, 0)}`),
    total !== null &&
      say(`合计 ${significant(total, 12)} ${unit}`, `sum ${significant(total, 12)} ${unit}`),
    multiplier !== 1 && say(`计算时再乘倍率 ${multiplier}`, `to be multiplied by ${multiplier}`),
  ];
  return h(
    "section",
    h("h4", name),
    h("p.soft.small", facts.filter(Boolean).join(say("，", ", "))),
    table(columns, [...rows.slice(0, -1), ...between, ...rows.slice(-1)]),
  );
}

/** @param {SheetView} shown */
export function storedRows({ stored, points, left_out: leftOut }) {
  if (!stored) return null;
  const more = stored.length - MOST_POINTS_SHOWN;
  return [
    h("h3", say("将要保存的数据", "The rows as they will be stored")),
    stored.length
      ? h(
          "div.stored",
          stored
            .slice(0, MOST_POINTS_SHOWN)
            .flatMap((own) => points.filter(({ id }) => id === own.point).map((p) => rowsOf(own, p))),
        )
      : notice("warning", say("文件中没有可保存的数值。", "The file has no value to store.")),
    more > 0 && h("p.soft", say(`另有 ${more} 个监测点。`, `And ${more} more points.`)),
    leftOut.length > 0 &&
      h(
        "p.soft",
        say("未导入：", "Left out: "),
        listed(leftOut.map((own) => messageOf(own))),
      ),
  ];
}
