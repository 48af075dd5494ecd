// Where a point's figures came from, and the original's own rows around a cell.
import { apiAddress } from "../lib/api.js";
import { fill, h, joined } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { minute, moment, significant } from "../lib/format.js";
import { listed } from "../lib/phrases.js";
import { button, card, empty, facts, heading, notice, paged, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { namesOf } from "../parts/changes.js";
import { departures, originalAddress } from "../parts/origins.js";
import { state } from "../parts/states.js";

/** @import { Meter, View } from "../lib/types.js" */
/** @import { FileRecord } from "../parts/origins.js" */

/**
 * @typedef {{file: number, sheet?: string, row?: number, column?: string}} Place
 * @typedef {{entry: number, kind: string, author: string, at: string, reason: string,
 *   cell: (Required<Place> & {name: string}) | null}} Origin
 * @typedef {{time: string, end: string | null, value: number | null, quality: string,
 *   entry: number | null, origin: Origin | null}} Reading
 * @typedef {{row: number, cells: string[]}} Row
 * @typedef {{file: {name: string, sha256: string}, withdrawn: boolean, sheets: string[],
 *   sheet: string, columns: string[], width: number, header: Row[], rows: Row[],
 *   earlier: number | null, later: number | null, record: FileRecord | null}} Original
 * @typedef {(id: string) => string} NameOf
 */

const READINGS_AT_ONCE = 60;
const FIXED_COLUMNS = 3;
const GONE = ["replaced", "withdrawn", "excluded"];

/** @param {Original} shown @param {Place} marked @param {NameOf} nameOf */
function grid(shown, marked, nameOf) {
  const tables = shown.record?.tables.filter(({ sheet }) => sheet === shown.sheet) ?? [];
  const points = new Map(tables.flatMap(({ columns }) => Object.entries(columns)));
  const headerRows = tables.flatMap((own) => own.header_rows);
  const head = (/** @type {string} */ letter) =>
    h("th", { scope: "col" }, h("div.letter", letter), h("div.small", nameOf(points.get(letter) ?? "")));
  const line = (/** @type {Row} */ { row, cells }) => {
    const isHeader = headerRows.includes(row);
    const cell = (/** @type {string} */ letter, /** @type {number} */ index) => {
      const isMarked =
        shown.sheet === marked.sheet && row === marked.row && letter === marked.column;
      const tone = !isHeader && points.has(letter) && "values";
      const attributes = { class: tone, title: cells[index], "aria-current": isMarked && "true" };
      return h("td", attributes, h("div", cells[index]));
    };
    return h("tr", { class: isHeader && "header" }, h("th", { scope: "row" }, row), shown.columns.map(cell));
  };
  return h(
    "div.scroll.cells.original",
    h(
      "table",
      h("thead", h("tr", h("th.corner"), shown.columns.map(head))),
      h("tbody", shown.header.map(line), shown.rows.map(line)),
    ),
  );
}

/** @param {FileRecord | null} record */
function howRead(record) {
  if (!record)
    return h(
      "p.soft",
      say("首个版本未记录文件的读取方式。", "The first release kept no record of how a file was read."),
    );
  const units = Object.entries(record.given.units ?? {}).map(([key, unit]) => `${key} ${unit}`);
  return facts([
    [say("未导入的内容", "Left out"), listed(record.left_out.map(({ zh, en }) => say(zh, en)))],
    [say("人工指定的单位", "Units given by hand"), listed(units)],
  ]);
}

/**
 * Fills `holder` with an original's rows around `at`.
 * @param {View} view @param {HTMLElement} holder @param {NameOf} nameOf @param {number} entry
 * @param {Place} marked @param {Place} at
 */
async function showOriginal(view, holder, nameOf, entry, marked, at = marked) {
  const { file, sheet, row, column } = at;
  const asked = JSON.stringify([entry, at]);
  holder.dataset.asked = asked;
  /** @type {Original} */
  const shown = await view.get(["journal", entry, "originals", file], { sheet, row, column });
  if (holder.dataset.asked !== asked) return;
  const go = (/** @type {string} */ text, /** @type {Partial<Place>} */ place, kind = "") =>
    button(
      text,
      () =>
        showOriginal(view, holder, nameOf, entry, marked, { ...at, sheet: shown.sheet, ...place }).catch(
          (error) => holder.append(errorBox(error)),
        ),
      kind,
    );
  const tab = (/** @type {string} */ name) =>
    h(
      "span",
      { "aria-current": name === shown.sheet && "true" },
      go(name, { sheet: name, row: name === marked.sheet ? marked.row : 1 }, "link"),
    );
  const download = apiAddress(view.address("journal", entry, "files", shown.file.sha256));
  const [count, all] = [shown.columns.length, shown.width];
  fill(
    holder,
    card(
      shown.file.name,
      h("a", { href: download, download: shown.file.name }, say("下载原始文件", "Download the original")),
      h(
        "div.sheet",
        shown.withdrawn && notice("info", say("此次导入已撤销。", "This import was withdrawn.")),
        departures(shown.record, nameOf),
        shown.sheets.length > 1 && h("div.sheet-tabs", shown.sheets.map(tab)),
        grid(shown, marked, nameOf),
        h(
          "div.tools",
          shown.earlier && go(say("前面的行", "Earlier rows"), { row: shown.earlier }),
          shown.later && go(say("后面的行", "Later rows"), { row: shown.later }),
          count < all && [
            go(say("左边的列", "Columns to the left"), { column: shown.columns[FIXED_COLUMNS] }),
            go(say("右边的列", "Columns to the right"), { column: shown.columns[count - 1] }),
            h("span.soft", say(`共 ${all} 列，显示其中 ${count} 列。`, `${count} of ${all} columns.`)),
          ],
        ),
        howRead(shown.record),
      ),
    ),
  );
  showMarked(holder);
}

/** @param {HTMLElement} holder */
function showMarked(holder) {
  const [box, cell] = [".original", "td[aria-current]"].map((own) => holder.querySelector(own));
  if (box && cell) {
    const [outer, inner] = [box.getBoundingClientRect(), cell.getBoundingClientRect()];
    box.scrollBy(inner.left - outer.left - outer.width / 2, inner.top - outer.top - outer.height / 2);
  }
}

/** @param {Origin | null} origin */
function told(origin) {
  if (!origin) return say("仪表采集", "Read by a device");
  const { cell, kind } = origin;
  if (cell) return joined([cell.name, cell.sheet, `${cell.column}${cell.row}`], " · ");
  if (kind === "import") return say("导入，未能定位到单元格", "Imported; its cell cannot be found again");
  const what = kind === "correction" ? say("更正", "Corrected") : say("手工录入", "Typed in");
  return joined([what, origin.author], " · ");
}

/** @param {View} view @param {string} point @param {HTMLElement} holder @param {NameOf} nameOf */
async function figures(view, point, holder, nameOf) {
  /** @type {{meters: Meter[]}} */
  const { meters } = await view.get("meters");
  const [start, entry] = [view.query.get("from"), Number(view.query.get("entry"))];
  /** @type {Reading | undefined} */
  let chosen;
  const list = h("div.tall.origins");

  async function choose(/** @type {Reading} */ reading) {
    const { origin } = reading;
    chosen = reading;
    if (origin?.cell)
      return showOriginal(view, holder, nameOf, origin.entry, origin.cell).catch((error) =>
        fill(holder, errorBox(error)),
      );
    holder.dataset.asked = "";
    const record = origin && [
      [say("记录", "Entry"), `#${origin.entry}`],
      [say("经办", "Who and when"), `${origin.author} ${minute(origin.at)}`],
      [say("原因", "Reason"), origin.reason],
      origin.kind === "import" && [
        say("原始文件", "Original"),
        h("a", { href: originalAddress(view, origin.entry, 1) }, say("查看", "View")),
      ],
    ];
    fill(holder, card(told(origin), null, facts(record ?? [])));
  }

  const pick = (/** @type {Reading} */ reading) => (/** @type {Event} */ event) => {
    list.querySelector(".chosen")?.classList.remove("chosen");
    if (event.target instanceof Element) event.target.closest("tr")?.classList.add("chosen");
    holder.scrollIntoView({ block: "nearest" });
    return choose(reading);
  };
  /** @type {[string, (reading: Reading) => unknown, string?][]} */
  const columns = [
    [say("时间", "Time"), (own) => moment(own.time), "time"],
    [
      meters.find(({ id }) => id === point)?.unit || say("数值", "Value"),
      (own) => h("span.what", significant(own.value, 14)),
      "number",
    ],
    [
      say("出处", "Origin"),
      (own) => [button(told(own.origin), pick(own), "link"), own.quality !== "good" && [" ", state(own.quality)]],
    ],
  ];
  const load = async (from = start) => {
    /** @type {{readings: Reading[], next: string | null}} */
    const page = await view.get(["points", point, "origins"], { from, limit: READINGS_AT_ONCE });
    const first = page.readings.filter(({ time }) => time === page.readings[0].time);
    const wanted = first.find((own) => own.entry === entry) ?? first.find((own) => !GONE.includes(own.quality)) ?? first[0];
    if (wanted && !chosen) await choose(wanted);
    return [page.readings, page.next];
  };
  const rowClass = (/** @type {Reading} */ own) =>
    `${GONE.includes(own.quality) ? "struck" : ""} ${own === chosen ? "chosen" : ""}`;
  const draw = (/** @type {Reading[]} */ all) =>
    all.length
      ? table(columns, all, { rowClass })
      : empty(say("该时段没有读数。", "There is no reading in this time."));
  return card(nameOf(point), null, fill(list, await paged(load, draw)));
}

/** @param {View} view */
export async function show(view) {
  const names = await namesOf(view);
  const nameOf = (/** @type {string} */ id) => names.points.get(id) ?? id;
  const [point, entry, holder] = [view.query.get("point"), Number(view.query.get("entry")), h("div")];
  const back = point
    ? h("a.back", { href: view.address("meters", point) }, `‹ ${nameOf(point)}`)
    : h("a.back", { href: view.address("data") }, say("‹ 数据", "‹ Data"));
  const title = heading(say("数据出处", "Where it came from"), view.site.name);
  if (point) {
    const list = await figures(view, point, holder, nameOf);
    // The cell is scrolled into view only once it is on the page.
    requestAnimationFrame(() => showMarked(holder));
    return [back, title, h("div.tracing", list, holder)];
  }
  if (entry) await showOriginal(view, holder, nameOf, entry, { file: Number(view.query.get("file") ?? 1) });
  else fill(holder, empty(say("请在台账或监测点页面选择一个数值。", "Choose a figure in the ledger, or on a point's page.")));
  return [back, title, holder];
}
