// Every change is first previewed in tonnes, and stored only when that is confirmed.
import { fill, h, toast } from "../lib/dom.js";
import { TCO2E, signed, moment, tonnes } from "../lib/format.js";
import { dialog, field, form, submitButton } from "../lib/forms.js";
import { notice, table } from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";
import { authorField } from "./author.js";
import { Answers, conflictsOf, valuesChanged } from "./conflicts.js";
import { doubtNotice } from "./doubt-notice.js";

const MOST_VALUES_PREVIEWED = 20;

export function signatureFields(view, { optional = false, attachment = true, reason = say("原因", "Reason") } = {}) {
  return [
    reason &&
      field(
        "reason",
        optional ? say("原因或说明（可选）", "Reason or note (optional)") : reason,
        { type: "textarea", required: !optional, wide: true, maxlength: 2000 },
      ),
    authorField(view),
    attachment &&
      field("attachment", say("附件（可选）", "Attachment (optional)"), { type: "file" }),
  ];
}

export function encoded(file) {
  return new Promise((resolve, reject) => {
    const reader = Object.assign(new FileReader(), { onerror: () => reject(reader.error) });
    reader.onload = () =>
      resolve({ name: file.name.slice(-200), content: reader.result.split(",")[1] ?? "" });
    reader.readAsDataURL(file);
  });
}

export async function signedBody({ attachment, ...values }, seen) {
  return { ...values, seen, attachment: attachment && (await encoded(attachment)) };
}

function effectTable(effect, names) {
  const total = { name: say(`${effect.year}年合计`, `Total for ${effect.year}`), ...effect };
  const rows = Object.entries(effect.sources).map(([id, own]) => ({
    name: names.get(id) ?? id,
    ...own,
  }));
  const columns = [
    [TCO2E, (row) => row.name],
    [say("之前", "Before"), (row) => tonnes(row.before_tco2e), "number"],
    [say("之后", "After"), (row) => tonnes(row.after_tco2e), "number"],
    [
      say("变化", "Change"),
      (row) => signed((row.after_tco2e ?? 0) - (row.before_tco2e ?? 0)),
      "number",
    ],
  ];
  return [
    table(columns, rows, { footer: total }),
    effect.doubted_after &&
      h(
        "p.soft",
        say(
          `${effect.year}年有较大的数值存疑，核算结果不完整。`,
          `${effect.year} is incomplete while a large figure is in doubt.`,
        ),
      ),
    !effect.complete_after &&
      !effect.doubted_after &&
      h(
        "p.soft",
        say(
          `${effect.year}年仍有时段缺数据，合计不完整。`,
          `${effect.year} still lacks some data, so its total is partial.`,
        ),
      ),
    effect.provisional_after &&
      h(
        "p.soft",
        say(
          `${effect.year}年的数字含暂估：尚未到期的时段按上一期数据估算。`,
          `${effect.year} holds estimates: time that is not yet due follows the last entry.`,
        ),
      ),
    effect.months_reopened.length > 0 &&
      notice(
        "warning",
        say(
          `这会改变已提交或已审核的月份：${effect.months_reopened.join("、")}。请填写原因，随后重新提交审核。`,
          `This changes months that were submitted or approved: ${effect.months_reopened.join(", ")}. Give a reason, and then submit them again.`,
        ),
      ),
    effect.closed &&
      notice(
        "warning",
        say(
          `${effect.year}年度已关账。关账数不变，此变动将显示为差异，直至修订。`,
          `${effect.year} is closed. Its total stays, and this shows as a difference until it is revised.`,
        ),
      ),
  ];
}

/** `names` are those of sources and of points, each a Map. */
export function previewOf({ effects, points, ...more }, names, answers) {
  const again = Object.values(points ?? {}).reduce((sum, own) => sum + own.added_again, 0);
  const ignored = messageOf(more, "ignored") ?? [];
  const pointName = (id) => names.points.get(id) ?? id;
  const counts = [
    [say("监测点", "Point"), ([id]) => pointName(id)],
    [
      say("时间", "Dates"),
      ([, p]) => (p.first === p.last ? moment(p.first) : `${moment(p.first)} – ${moment(p.last)}`),
    ],
    [say("新增", "New"), ([, p]) => p.new, "number"],
    [say("相同", "Same"), ([, p]) => p.same, "number"],
    [say("冲突", "In conflict"), ([, p]) => p.conflicting, "number"],
  ];
  return h(
    "div.preview",
    h("h3", say("预览：尚未保存", "Preview: nothing is stored yet")),
    points && table(counts, Object.entries(points)),
    ignored.length > 0 &&
      notice("warning", say("未导入：", "Left out: "), ignored.join(say("、", ", "))),
    ignored.length > 0 &&
      h(
        "p.soft",
        say(
          "其中如有需要导入的列，请在上方“列与监测点的对应”中为它选择监测点，再重新预览。",
          "To import a column that is left out, choose its point above and preview again.",
        ),
      ),
    again > 0 &&
      notice(
        "warning",
        say(
          `有 ${again} 行与已存数据相同，两者都将计入。`,
          `Rows that equal stored ones, and will count beside them: ${again}.`,
        ),
      ),
    conflictsOf(more, answers, pointName),
    more.register_wrong &&
      notice(
        "info",
        say(
          "按仪表计量有误处理：该时段的变化量视为缺失。",
          "The meter is taken to have been wrong: its change in this time is a gap.",
        ),
      ),
    valuesChanged(more, pointName, MOST_VALUES_PREVIEWED),
    more.register_wrong === false &&
      !more.count_changed &&
      h("p.soft", say("该时段目前没有读数被剔除。", "No reading is set aside by this so far.")),
    doubtNotice(more.doubts ?? []),
    effects.map((effect) => effectTable(effect, names.sources)),
    !effects.length && h("p.soft", say("不影响排放量。", "No tonnes change.")),
  );
}

export async function namesOf(view) {
  const plan = view.site ? await view.get("plan") : { points: [], sources: [] };
  const byId = (items) => new Map(items.map((item) => [item.id, item.name]));
  return { points: byId(plan.points), sources: byId(plan.sources) };
}

/** `send(values, preview, answers)` makes the request. An edit takes the form back to its preview. */
export function changeForm(
  view,
  { fields, buttons = [], send, describe = previewOf, done, onError, action: first },
) {
  const PREVIEW = first ?? say("预览影响", "Preview the effect");
  const action = submitButton(PREVIEW);
  let [edits, previewed, shown] = [0, -1, null];
  const answers = new Answers(() => {
    edits += 1;
    element.requestSubmit();
  });
  const element = form(fields, [...buttons, action], submit, (error) => {
    reset();
    return onError?.(error);
  });

  function reset() {
    edits += 1;
    fill(action, PREVIEW);
    fill(element.outcome);
  }

  async function submit(values) {
    if (previewed === edits) {
      answers.takeAsShown(shown.conflicts ?? []);
      return done(await send(values, false, answers));
    }
    const asked = edits;
    const [result, names] = await Promise.all([send(values, true, answers), namesOf(view)]);
    if (asked !== edits) return reset();
    fill(element.outcome, describe(result, names, answers));
    fill(action, say("确认保存", "Confirm"));
    action.scrollIntoView({ block: "nearest" });
    [previewed, shown] = [edits, result];
  }

  element.addEventListener("input", ({ target }) => {
    if (target.matches(".choice, [name=reason], [name=author], [name=attachment]")) return;
    answers.clear();
    reset();
  });
  return element;
}

export function changeDialog(view, title, { wide, ...options }) {
  const build = (close, cancel) => {
    const done = ({ entry, doubts, remembered }) => {
      close();
      toast(
        entry
          ? say(`已保存为第 ${entry} 号记录。`, `Stored as entry ${entry}.`)
          : say("没有新内容需要保存。", "There was nothing new to store."),
      );
      if (remembered) toast(say(`已记住对应关系“${remembered}”。`, `Remembered as “${remembered}”.`));
      if (entry && doubts?.length) view.offerRemedies(doubts);
      view.reload();
    };
    return changeForm(view, { ...options, buttons: [cancel], done });
  };
  return dialog(title, build, wide ? "wide" : "");
}
