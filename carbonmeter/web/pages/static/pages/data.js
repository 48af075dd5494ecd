// The year's ledgers and lab results as a grid, which takes a block pasted from a spreadsheet.
import { api } from "../lib/api.js";
import { fill, h, toast } from "../lib/dom.js";
import { decimalMark, monthName, significant } from "../lib/format.js";
import { here, mayLeave } from "../lib/navigation.js";
import { periodOf, periodPicker } from "../lib/period.js";
import { button, card, choices, empty, heading, notice } from "../lib/widgets.js";
import { messageOf, named, say } from "../lib/words.js";
import { changeDialog, signatureFields, signedBody } from "../parts/changes.js";
import { doubtsCard } from "../parts/doubts.js";
import { originAddress } from "../parts/origins.js";
import { enter } from "../parts/records.js";
import { toDoNotice } from "../parts/to-do.js";
import { upload } from "../upload/dialog.js";

const STATES = {
  entered: ["已录入", "Entered"],
  due: ["待录入", "Due"],
  overdue: ["已逾期", "Overdue"],
};

const isChanged = (input) => input.value.trim() !== "" && input.value.trim() !== input.defaultValue;

function cellOf(view, row, cell, typed) {
  const label = `${row.name} ${cell.month}`;
  const detail = `${view.address("meters", row.point)}?at=${cell.month}`;
  const value = cell.value === null ? "" : String(cell.value);
  let content =
    cell.count > 0 &&
    h(
      "a",
      { href: detail },
      cell.count > 1 && h("span.count", cell.count),
      significant(cell.value, cell.count > 1 ? 6 : 14),
    );
  if (cell.time && view.can("editor")) {
    content = h("input", {
      value,
      style: { minWidth: `max(100%, ${value.length + 3}ch)` },
      inputmode: "decimal",
      autocomplete: "off",
      "aria-label": label,
    });
    typed.set(content, {
      point: row.point,
      time: cell.time,
      end: cell.end,
      weight: cell.weight,
      label,
    });
  }
  return h(
    `td.${cell.state}`,
    { title: Object.hasOwn(STATES, cell.state) && named(STATES, cell.state), "data-doubt": cell.doubt },
    content,
    cell.first &&
      h(
        "a.origin",
        {
          href: originAddress(view, row.point, cell.first),
          title: say("查看出处", "Where it came from"),
          tabindex: "-1",
        },
        "↗",
      ),
    cell.excluded.length > 0 &&
      h(
        "a.excluded",
        { href: detail },
        h("s", cell.excluded.slice(0, 3).map((own) => significant(own, 12)).join(", ")),
        say(" 已剔除", " excluded"),
      ),
  );
}

/** Rows are lines and cells end in tabs, as spreadsheets copy them. */
function paste(event, changed) {
  const block = event.clipboardData
    .getData("text")
    .replace(/(\r\n|\n|\r)$/, "")
    .split(/\r\n|\n|\r/)
    .map((line) => line.split("\t"));
  const start = event.target.closest("td");
  if (!start || (block.length === 1 && block[0].length === 1)) return;
  event.preventDefault();
  const rows = start.closest("table").rows;
  let skipped = 0;
  block.forEach((values, down) =>
    values.forEach((text, across) => {
      const input =
        rows[start.parentElement.rowIndex + down]?.cells[start.cellIndex + across]?.querySelector(
          "input",
        );
      if (input && text.trim()) input.value = text.trim();
      else if (text.trim()) skipped += 1;
    }),
  );
  if (skipped)
    toast(
      say(
        `有 ${skipped} 个值落在不可填写的单元格，未粘贴。`,
        `Not pasted, since their cells cannot be filled: ${skipped}.`,
      ),
    );
  changed();
}

function move(event) {
  const step = { ArrowDown: 1, Enter: 1, ArrowUp: -1 }[event.key];
  const cell = event.target.closest("td");
  if (!step || !cell || event.isComposing) return;
  event.preventDefault();
  cell
    .closest("table")
    .rows[cell.parentElement.rowIndex + step]?.cells[cell.cellIndex]?.querySelector("input")
    ?.select();
}

function save(view, seen, typed, faults) {
  const inputs = [...typed.keys()].filter(isChanged);
  const entries = inputs.map((input) => {
    const { label, ...entry } = typed.get(input);
    return { ...entry, value: input.value };
  });
  const replaces = inputs.some((input) => input.defaultValue);
  const send = async (values, preview, answers) =>
    api.post(
      view.address("entries"),
      await signedBody(
        { ...values, entries, decimal: decimalMark, ...answers.request() },
        seen,
      ),
      { preview },
    );
  const onError = ({ details = [] }) => {
    const own = details.filter((detail) => inputs[detail.entry]);
    if (!own.length) return;
    for (const detail of own) inputs[detail.entry].setAttribute("aria-invalid", "true");
    const line = (detail) =>
      h("div", h("b", typed.get(inputs[detail.entry]).label), " ", messageOf(detail));
    fill(faults, notice("error", own.map(line)));
    element.close();
    inputs[own[0].entry].focus();
  };
  fill(faults);
  const title = say(`保存 ${inputs.length} 个数值`, `Store the values (${inputs.length})`);
  const element = changeDialog(view, title, {
    fields: signatureFields(view, { optional: !replaces }),
    send,
    onError,
  });
  if (!replaces) element.querySelector("form").requestSubmit();
}

function grid(view, ledger, turned) {
  const [typed, faults] = [new Map(), h("div")];
  const store = button("", () => save(view, ledger.entry, typed, faults), "primary");
  const discard = button(say("放弃修改", "Discard"), view.reload);
  const bar = h("div.buttons.floating", discard, store);
  const pointHead = (row, scope) =>
    h(
      "th",
      { scope },
      h("a", { href: `${view.address("meters", row.point)}?at=${ledger.year}` }, row.name),
      h("div.soft.small", [row.unit, row.frequency].filter(Boolean).join(" · ")),
    );
  const months = ledger.rows[0].cells.map((_, index) => index);
  const monthHead = (index, scope) => h("th", { scope }, monthName(index + 1));
  const cell = (row, index) => cellOf(view, row, row.cells[index], typed);
  const head = turned
    ? months.map((index) => monthHead(index, "col"))
    : ledger.rows.map((row) => pointHead(row, "col"));
  const body = turned
    ? ledger.rows.map((row) =>
        h(
          "tr",
          pointHead(row, "row"),
          months.map((index) => cell(row, index)),
        ),
      )
    : months.map((index) =>
        h(
          "tr",
          monthHead(index, "row"),
          ledger.rows.map((row) => cell(row, index)),
        ),
      );
  const onfocusout = ({ target }) => {
    // An empty cell means missing, so emptying one cannot remove its value.
    if (typed.has(target) && !target.value.trim()) target.value = target.defaultValue;
  };
  const events = {
    oninput: changed,
    onpaste: (event) => paste(event, changed),
    onkeydown: move,
    onfocusout,
  };
  const element = h(
    "table.ledger",
    { ...events, class: turned && "turned" },
    h("thead", h("tr", h("th"), head)),
    h("tbody", body),
  );

  function changed(event) {
    event?.target.removeAttribute("aria-invalid");
    const count = [...typed.keys()].filter((input) =>
      input.classList.toggle("changed", isChanged(input)),
    ).length;
    element.toggleAttribute("data-unsaved", count > 0);
    bar.hidden = !count;
    fill(store, say(`保存 ${count} 处修改`, `Save changes (${count})`));
  }

  changed();
  const wanted = [...typed].filter(([, cell]) => cell.point === view.query.get("point"));
  requestAnimationFrame(() => wanted.find(([input]) => !input.value)?.[0].focus());
  return [faults, h("div.scroll", element), bar];
}

export async function show(view) {
  const period = periodOf(view.query.get("at"), ["year"]);
  const [ledger, { meters }, toDo] = await Promise.all([
    view.get("ledger", { year: period.year }),
    view.get("meters"),
    toDoNotice(view, period.year),
  ]);
  const [layout, layouts] = choices(view, "layout", [
    ["down", say("月份为行", "Months down")],
    ["across", say("月份为列", "Months across")],
  ]);
  const byHandFirst = [...meters].sort((a, b) => b.by_hand - a.by_hand);
  const editing = view.can("editor") && meters.length > 0;
  if (editing && view.query.has("import")) {
    history.replaceState(null, "", here({ import: null }));
    upload(view, ledger.entry);
  }
  const legend = h(
    "div.legend",
    ["due", "overdue"].map((key) => h("span", h(`i.swatch.${key}`), named(STATES, key))),
    h(
      "span",
      h("span.count", "3"),
      say(" 当月有多条记录，显示合计或平均值", " several entries, shown as their sum or mean"),
    ),
    h("span", say("指向数值，点 ↗ 查看出处", "Point at a figure, and press ↗ for its origin")),
    editing &&
      h(
        "span.hint",
        say(
          "可直接输入，或从 Excel 粘贴一整块。空白表示缺失，没有用量请填 0。",
          "Type, or paste a block from Excel. Empty means missing: write 0 for none.",
        ),
      ),
  );
  const datingNote = say(
    "在表中新填的化验值记为当月15日，表底和库存记为当月1日（“时间标记”为“时段的结束”的记为月末）；如需指定日期，请用“录入账单或化验结果”。",
    "A new lab result in the grid is dated the 15th, and a register or stock the 1st (with stamped: end, the month's end). For another date, use “Enter a bill or a lab result”.",
  );
  return [
    heading(
      say("数据", "Data"),
      view.site.name,
      h("a.button", { href: view.address("folders") }, say("自动导入", "Watched folders")),
      editing &&
        button(
          say("录入账单或化验结果", "Enter a bill or a lab result"),
          () => mayLeave() && enter(view, ledger.entry, byHandFirst),
        ),
      editing &&
        button(
          say("导入文件", "Import a file"),
          () => mayLeave() && upload(view, ledger.entry),
          "primary",
        ),
    ),
    toDo,
    ledger.closed &&
      notice(
        "info",
        say(
          `${ledger.year}年度已关账。此后的修改不改变关账数，只显示为差异，直至修订。`,
          `${ledger.year} is closed. A change leaves its total alone, and shows as a difference until the year is revised.`,
        ),
      ),
    card(
      say("台账与化验", "Ledgers and lab results"),
      [layouts, periodPicker(period)],
      ledger.rows.length
        ? [
            grid(view, ledger, layout === "across"),
            legend,
            editing && h("p.soft.small", datingNote),
          ]
        : empty(
            say(
              "监测计划中没有人工录入的监测点。",
              "The plan has no point that is entered by hand.",
            ),
          ),
    ),
    doubtsCard(view, ledger.doubts),
  ];
}
