// Where a month stands in month-end.
import { periodName, periodOf } from "../lib/period.js";
import { badge } from "../lib/widgets.js";
import { say } from "../lib/words.js";

/**
 * @typedef {object} Signature
 * @property {string} author
 * @property {string} at
 * @property {number} entry
 * @property {boolean} logged_in
 * @property {boolean} for_group
 */

/**
 * @typedef {object} MonthState
 * @property {string} month
 * @property {"open" | "submitted" | "returned" | "approved" | "changed"} state
 * @property {string | null} due
 * @property {boolean} late
 * @property {Signature | null} prepared
 * @property {Signature | null} approved
 * @property {number | null} approved_tco2e
 */

const STATES = {
  open: ["plain", "未提交", "Not submitted"],
  submitted: ["info", "待审核", "Awaiting approval"],
  returned: ["warning", "已退回", "Returned"],
  approved: ["good", "已审核", "Approved"],
  changed: ["warning", "有变动", "Changed"],
};

/** @param {MonthState} month */
export function stateBadge({ state, late }) {
  const [tone, zh, en] = STATES[state];
  return late ? badge("error", say(`${zh}，已逾期`, `${en}, late`)) : badge(tone, say(zh, en));
}

/** @param {string} month Such as 2025-03. */
export const monthTitle = (month) => periodName(periodOf(month));

/** @param {Signature} signature */
export const signerName = ({ author, logged_in: loggedIn, for_group: forGroup }) =>
  author + (forGroup ? say("（园区或集团）", " (for the group)") : "") + (loggedIn ? "" : say("（未登录）", " (no login)"));
