// Moving an accounting unit, with its history, into a member of its own.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { TCO2E, day, fixed, tonnes } from "../lib/format.js";
import { field } from "../lib/forms.js";
import { listed } from "../lib/phrases.js";
import { facts, notice, table } from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";
import { changeDialog, signatureFields } from "../parts/changes.js";
import { state } from "../parts/states.js";
import { accountFieldsIn, ticksIn, withAccount } from "./membership.js";

/** @import { GroupView } from "./types.js" */
/**
 * @typedef {{id: string, name: string}} Point
 * @typedef {{year: number, before_tco2e: number, after_tco2e: number, complete_after: boolean, closed: boolean}} Effect
 *
 * @typedef {object} Moved
 * @property {string | null} from
 * @property {string[]} sources
 * @property {Point[]} points
 * @property {Point[]} shared
 * @property {Point[]} unclaimed
 * @property {number} readings
 * @property {string[]} files
 * @property {string[]} withheld_files
 * @property {Effect[]} effects
 * @property {object[]} notes
 */

const POINT = "point/";

const distinct = (/** @type {string[]} */ names) => listed([...new Set(names)]);

/** @type {(moved: Moved, names: {sources: Map<string, string>}) => HTMLElement} */
function describe(moved, names) {
  /** @type {[string, (effect: Effect) => unknown, string?][]} */
  const columns = [
    [
      say(`园区合计（${TCO2E}）`, `The park's total (${TCO2E})`),
      (own) => [own.year, own.closed && say("（已关账）", " (closed)"), " ", !own.complete_after && state("partial")],
    ],
    [say("之前", "Before"), (own) => tonnes(own.before_tco2e), "number"],
    [say("之后", "After"), (own) => tonnes(own.after_tco2e), "number"],
  ];
  return h(
    "div.preview",
    h("h3", say("预览：尚未保存", "Preview: nothing is stored yet")),
    table(columns, moved.effects),
    facts([
      [say("作为成员计入", "Counts as a member"), moved.from ? say(`自 ${day(moved.from)} 起`, `From ${day(moved.from)}`) : say("全部时间", "For all time")],
      [say("排放源", "Sources"), distinct(moved.sources.map((id) => names.sources.get(id) ?? id))],
      [say("监测点", "Points"), distinct(moved.points.map((own) => own.name))],
      [say("读数", "Readings"), fixed(moved.readings, 0)],
      [say("随同转移的文件", "Files that go along"), distinct(moved.files)],
      [say("可能含其他企业数据、留在园区的文件", "Files that may hold a neighbour's figures, and stay"), distinct(moved.withheld_files)],
    ]),
    moved.notes.map((note) => notice("info", messageOf(note))),
  );
}

/** @type {(view: GroupView, units: string[]) => void} */
export function moveUnit(view, units) {
  const further = h("div.wide");
  const consent = field("copy_shared", say("同意把共用的监测点连同全部读数复制给该成员", "Copy the shared points to the member, with all their readings"), { type: "checkbox" });
  consent.hidden = true;
  const tick = (/** @type {Point} */ { id, name }) =>
    h("label.tick", h("input", { type: "checkbox", name: POINT + id }), name);
  const fields = [
    h(
      "p.soft.wide",
      say(
        "该企业的排放源、监测点、读数和更正记录将转入一个新站点，由企业自行管理。园区合计和已关账的年度不变。此操作不能撤销。",
        "Its sources, points, readings and corrections go to a new site, which the enterprise keeps itself. The park's total and closed years stay. This cannot be withdrawn.",
      ),
    ),
    field("accounting_unit", say("核算单元", "Accounting unit"), {
      options: units.map((name) => [name, name]),
      oninput: () => fill(further),
    }),
    field("name", say("成员名称（可不填）", "The member's name (optional)"), { maxlength: 200 }),
    accountFieldsIn(view),
    further,
    consent,
    signatureFields(view, { attachment: false }),
  ];
  /** @type {(values: Record<string, any>, preview: boolean) => Promise<Moved>} */
  async function send(values, preview) {
    const [points, others] = ticksIn(values, POINT);
    const body = { ...withAccount(others), points };
    /** @type {Moved} */
    const moved = await api.post(view.address("accounting-units", "moves"), body, { preview });
    consent.hidden = !moved.shared.length;
    if (!further.firstChild && moved.unclaimed.length)
      fill(
        further,
        h("p.soft", say("下列监测点不属于任何排放源。如是该企业的，如产品产量，请勾选：", "No source needs these points. Tick any that are this enterprise's, such as its product:")),
        h("div.ticks", moved.unclaimed.map(tick)),
      );
    return moved;
  }
  changeDialog(view, say("核算单元转为成员", "Move an accounting unit"), { fields, send, describe, wide: true });
}
