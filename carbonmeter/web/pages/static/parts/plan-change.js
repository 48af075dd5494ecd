// A change of the plan as a form: it asks from when and why, previews, and stores only the change.
import { api } from "../lib/api.js";
import { h, toast } from "../lib/dom.js";
import { local } from "../lib/format.js";
import { dialog, field } from "../lib/forms.js";
import { say } from "../lib/words.js";
import { isMapping } from "../plan/slots.js";
import { changeForm, signatureFields, signedBody } from "./changes.js";
import { planPreview } from "./plan-preview.js";

/**
 * @typedef {Record<string, unknown>} Data
 * @typedef {{entry: number, version_entry: number, data: Data, text: string,
 *   profiles: Record<string, string>}} PlanData
 * @typedef {{address: (...parts: string[]) => string, reload: () => void, query: URLSearchParams,
 *   get: (parts: string[], query?: Data) => Promise<PlanData>}} View
 * @typedef {object} Options
 * @property {PlanData} plan
 * @property {unknown} fields
 * @property {(values: Data) => Data} changes The merge patch.
 * @property {(values: Data) => Data | Promise<Data>} [profiles]
 * @property {string} [from] The date to propose. Without one, "it was always so" is proposed.
 * @property {boolean} [mends] Whether it is about this version alone, so that nothing is asked.
 * @property {boolean} [always] Whether it holds in every version, as an entry with its own dates does.
 * @property {() => string} [reason] Gives the reason, where the fields hold one already.
 * @property {string} [proposedReason] Stands in the reason's box, where the reason is plain.
 * @property {boolean} [wide]
 * @property {unknown[]} [buttons]
 * @property {(result: {entry: number | null}) => void} [done]
 */

/**
 * The version in force, or the one that the page's address names.
 * @param {View} view
 */
export function planData(view) {
  return view.get(["plan", "data"], { version: view.query.get("version") });
}

/**
 * The JSON merge patch that turns one into the other.
 * @param {Data} before
 * @param {Data} after
 * @returns {Data}
 */
export function mergePatch(before, after) {
  /** @type {[string, unknown][]} */
  const changes = [];
  for (const key of new Set([...Object.keys(before), ...Object.keys(after)])) {
    const [old, own] = [before, after].map((side) => (Object.hasOwn(side, key) ? (side[key] ?? null) : null));
    if (isMapping(old) && isMapping(own)) {
      const inner = mergePatch(old, own);
      if (Object.keys(inner).length) changes.push([key, inner]);
    } else if (JSON.stringify(old) !== JSON.stringify(own)) changes.push([key, own]);
  }
  return Object.fromEntries(changes);
}

/** @param {Options} options */
function timingFields({ from, mends, always }) {
  if (mends || always) return [];
  const timing = field("timing", say("这项修改从何时算起", "From when does this hold?"), {
    options: [
      ["always", say("一直如此（原来填错或漏填）", "It was always so (a mistake)")],
      ["from", say("从某日起变更（此前保持不变）", "From a date on (the past stays)")],
    ],
    value: from ? "from" : "always",
  });
  const date = field("effective_from", say("生效时间", "In effect from"), {
    required: true,
    value: from ?? local().slice(0, 10),
    placeholder: "2025-07-01",
  });
  const adapt = () => {
    date.hidden = timing.control.value !== "from";
  };
  timing.addEventListener("change", adapt);
  adapt();
  return [h("hr.wide"), timing, date];
}

/**
 * A plan's error names a key, which may lie within what one control edits. One about a whole item
 * of a list goes to that item's first control.
 * @param {HTMLFormElement} form
 * @param {{field: string | null, line: number | null}[]} details
 */
export function aimAtControls(form, details) {
  const names = [...form.querySelectorAll("[name]")]
    .filter((control) => !control.closest("[hidden]"))
    .map((control) => control.getAttribute("name") ?? "");
  const longestFirst = names.toSorted((a, b) => b.length - a.length);
  for (const detail of details) {
    const key = `${detail.field}.`;
    const holder = longestFirst.find((name) => key.startsWith(`${name}.`));
    const inner = holder && holder !== detail.field ? names.find((name) => name.startsWith(key)) : undefined;
    detail.field = inner ?? holder ?? detail.field;
    detail.line = null;
  }
}

/** @param {Data} error Its lines are those of a text that a form's user has not seen. */
function dropLineNumbers(error) {
  for (const key of ["message", "message_zh"]) {
    const told = error[key];
    if (typeof told === "string") error[key] = told.replace(/^\S+\.yaml:\d+(: |：)/gm, "");
  }
}

/**
 * @param {View} view
 * @param {Options} options
 */
export function planChangeForm(view, options) {
  const { plan, fields, changes, profiles, buttons = [], done = view.reload } = options;
  /**
   * @param {Data} values
   * @param {boolean} preview
   */
  async function send(values, preview) {
    const { timing, effective_from: from, reason = options.reason?.(), author, attachment } = values;
    const asked = {
      changes: changes(values),
      ...(timing === "from"
        ? { effective_from: String(from).normalize("NFKC") }
        : { mends: plan.version_entry, always: Boolean(options.always) || timing === "always" }),
    };
    try {
      const whole = { ...asked, profiles: await profiles?.(values), reason, author, attachment };
      const body = await signedBody(whole, plan.entry);
      return await api.post(view.address("plan", "edits"), body, { preview });
    } catch (error) {
      aimAtControls(form, /** @type {{details?: []}} */ (error).details ?? []);
      dropLineNumbers(/** @type {Data} */ (error));
      throw error;
    }
  }
  const reason = options.reason ? "" : say("修改原因", "Reason for the change");
  const form = changeForm(view, {
    fields: [fields, timingFields(options), signatureFields(view, { reason })],
    buttons,
    send,
    describe: planPreview,
    done,
  });
  if (options.proposedReason) form.elements.reason.value = options.proposedReason;
  return form;
}

/**
 * @param {View} view
 * @param {string} title
 * @param {Options} options
 */
export function planChangeDialog(view, title, options) {
  /**
   * @param {() => void} close
   * @param {HTMLElement} cancel
   */
  function build(close, cancel) {
    /** @param {{entry: number | null}} result */
    function done(result) {
      close();
      toast(
        result.entry
          ? say("监测计划已更新。", "The plan is changed.")
          : say("没有需要保存的修改。", "There was no change to store."),
      );
      (options.done ?? view.reload)(result);
    }
    return planChangeForm(view, { ...options, buttons: [cancel], done });
  }
  return dialog(title, build, options.wide ? "wide" : "");
}
