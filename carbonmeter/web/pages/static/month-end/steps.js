// Submitting, approving and returning a month, and the steps so far.
import { api, apiAddress, sitePath } from "../lib/api.js";
import { h, toast } from "../lib/dom.js";
import { TCO2E, minute, tonnes } from "../lib/format.js";
import { dialog, field, form, submitButton } from "../lib/forms.js";
import { badge, button, card, notice, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { encoded } from "../parts/changes.js";
import { monthTitle, signerName } from "./states.js";

/** @import { View } from "../lib/types.js" */
/** @import { Review, Step } from "./types.js" */

const STEPS = {
  submission: {
    tone: "info",
    action: say("提交审核", "Submit"),
    done: say("已提交", "Submitted"),
    meaning: say("这些数字和检查清单将交给审核人。", "These figures and the checklist go to the reviewer."),
  },
  approval: {
    tone: "good",
    action: say("审核通过", "Approve"),
    done: say("已审核", "Approved"),
    meaning: say(
      "将记录这些数字。此后的修改须填写原因，并重新审核。",
      "These figures are recorded. A later change needs a reason, and another approval.",
    ),
  },
  return: {
    tone: "warning",
    action: say("退回", "Return"),
    done: say("已退回", "Returned"),
    meaning: say("编制人会看到您的意见，修改后重新提交。", "The preparer reads your comment, and submits it again."),
  },
};

/** @type {(review: Review, kind: Step["kind"]) => string} */
function commentLabel(review, kind) {
  if (kind === "return") return say("需要修改的内容", "What is to be mended");
  if (kind === "approval") return say("审核意见（可选）", "Comment (optional)");
  if (!review.needs_comment) return say("说明（可选）", "Comment (optional)");
  return review.approved_tco2e === null
    ? say("数据不完整或含暂估，请说明按现状提交的原因", "It is incomplete or holds estimates: say why you submit it")
    : say("重新提交的原因", "Why it is submitted again");
}

/** @type {(view: View, review: Review, kind: Step["kind"]) => void} */
function take(view, review, kind) {
  const { action, done, meaning } = STEPS[kind];
  const required = kind === "return" || (kind === "submission" && review.needs_comment);
  const fields = [
    h("p.soft.wide", meaning),
    h("p.figure.wide", tonnes(review.figures.total_tco2e), unit(TCO2E)),
    field("reason", commentLabel(review, kind), { type: "textarea", required, wide: true, maxlength: 2000 }),
    // The name of the last change is not offered: this is the one form where it matters who signs.
    !view.session.accounts &&
      field("author", kind === "submission" ? say("编制人", "Prepared by") : say("审核人", "Reviewed by"), {
        required: true,
        maxlength: 100,
      }),
    kind === "submission"
      ? field("attachments", say("附件（可选，可多选）", "Attachments (optional)"), { type: "file", multiple: true })
      : field("attachment", say("附件（可选）", "Attachment (optional)"), { type: "file" }),
  ];
  dialog(`${action} · ${monthTitle(review.month)}`, (/** @type {() => void} */ close, /** @type {Node} */ cancel) => {
    /** @param {{attachment?: File, attachments?: File[]}} values */
    async function send({ attachment, attachments, ...values }) {
      await api.post(sitePath(review.site, "month-end", review.month, kind), {
        ...values,
        shown: review.shown,
        attachment: attachment && (await encoded(attachment)),
        attachments: attachments && (await Promise.all(attachments.map(encoded))),
      });
      close();
      await view.reload();
      toast(`${monthTitle(review.month)} · ${done}`);
    }
    // The page behind the dialog is out of date, and is to be looked at again.
    const refresh = (/** @type {{status?: number}} */ error) => void (error.status === 409 && view.reload());
    return form(fields, [cancel, submitButton(action)], send, refresh);
  });
}

/**
 * @param {View} view
 * @param {Review} review
 * @param {boolean} ownSite False for an account that only holds the site through a group.
 */
export function stepButtons(view, review, ownSite) {
  if (!view.can("editor")) return null;
  /** @type {(kind: Step["kind"], style?: string, text?: string) => HTMLElement} */
  const offer = (kind, style = "", text = STEPS[kind].action) => button(text, () => take(view, review, kind), style);
  if (review.state === "approved") return offer("return");
  if (review.state !== "submitted") return ownSite && offer("submission", "primary");
  if (isOwnSubmission(view, review))
    return [offer("return", "", say("撤回", "Take back")), offer("submission", "", say("补充材料", "Add to it"))];
  return [offer("return"), offer("approval", "primary")];
}

/** @type {(view: View, review: Review) => boolean} */
function isOwnSubmission({ session }, { steps }) {
  const waiting = steps.slice(steps.map((step) => step.kind !== "submission").lastIndexOf(true) + 1);
  return session.accounts && waiting.some((step) => step.author === session.name);
}

/** @type {(view: View, review: Review) => unknown} */
export function nextStep(view, review) {
  const last = review.steps.at(-1);
  if (review.state === "returned" && last)
    return notice("warning", h("b", say(`${last.author}退回：`, `Returned by ${last.author}: `)), h("span.prose", last.comment));
  if (review.state === "changed")
    return notice(
      "warning",
      say(
        "该月的数字在提交或审核之后有变动，须重新提交审核。",
        "Its figures have changed since they were submitted or approved. It must be submitted again.",
      ),
    );
  if (review.state === "submitted" && isOwnSubmission(view, review))
    return notice("info", say("该月由您提交，须由其他账户或园区审核。", "You submitted it, so another account or the park must approve it."));
  return null;
}

/** @param {Review} review */
export function stepsCard({ site, month, steps }) {
  const item = (/** @type {Step} */ step) =>
    h(
      "li",
      badge(STEPS[step.kind].tone, STEPS[step.kind].done),
      h(
        "div",
        signerName(step),
        h("div.soft.small", minute(step.at), step.total_tco2e !== null && ` · ${tonnes(step.total_tco2e)} ${TCO2E}`),
        step.comment && h("div.prose", step.comment),
        step.files.map(({ name, sha256 }) =>
          h("a.file", { href: apiAddress(sitePath(site, "month-end", month, "files", sha256)), download: name }, name),
        ),
      ),
    );
  return steps.length > 0 && card(say("办理记录与附件", "Steps and attachments"), null, h("ul.checklist", [...steps].reverse().map(item)));
}
