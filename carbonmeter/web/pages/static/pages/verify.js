// Verifying a pack of any installation, beside the key that signs this one's.
import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { TCO2E, tonnes } from "../lib/format.js";
import { field, form, submitButton } from "../lib/forms.js";
import { badge, button, card, facts, heading, notice, table, unit } from "../lib/widgets.js";
import { messageOf, say } from "../lib/words.js";
import { signingKeyCard } from "../parts/signing-key.js";
import { state } from "../parts/states.js";

/**
 * @typedef {{message: string, message_zh: string}} Told
 * @typedef {{verdict: any, faults: Told[], notes: Told[], assurances: Told[]}} Verification
 */

/** @param {File} file */
const isDocument = (file) => /\.(docx|xlsx)$/i.test(file.name);

/**
 * Files that are dropped or chosen add up, and a second pack takes the first one's place.
 * @param {() => void} onChange
 */
function fileDrop(onChange) {
  /** @type {File[]} */
  let files = [];
  const list = h("ul.chosen-files");
  /** @param {File[]} kept */
  function keep(kept) {
    files = kept;
    const without = (/** @type {File} */ file) => keep(files.filter((own) => own !== file));
    fill(
      list,
      files.map((file) =>
        h(
          "li",
          h("span", file.name),
          button(say("移除", "Remove"), () => without(file), "link"),
        ),
      ),
    );
    onChange();
  }
  /** @param {File[]} more */
  function add(more) {
    const replaces = (/** @type {File} */ old) =>
      more.some((file) => file.name === old.name || !(isDocument(file) || isDocument(old)));
    keep([...files.filter((old) => !replaces(old)), ...more]);
  }
  const input = h("input", { type: "file", multiple: true, accept: ".zip,.docx,.xlsx" });
  input.addEventListener("change", () => {
    add([...input.files]);
    input.value = "";
  });
  const zone = h(
    "label.file-drop",
    h("b", say("将证据包拖到此处，或点击选择", "Drop the evidence pack here, or click to choose")),
    h(
      "span.soft.small",
      say(
        "可同时放入排放报告（Word）和核算工作簿（Excel），一并核对。",
        "Add its report (Word) and its workbook (Excel) to check them too.",
      ),
    ),
    input,
  );
  for (const kind of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(kind, (/** @type {DragEvent} */ event) => {
      event.preventDefault();
      zone.classList.toggle("over", kind === "dragover");
      if (kind === "drop") add([...(event.dataTransfer?.files ?? [])]);
    });
  }
  return { element: h("div.wide", zone, list), files: () => files };
}

/**
 * @param {Told[]} lines
 * @param {number} count of all there are
 */
function listOf(lines, count = lines.length) {
  const more = count - lines.length;
  return h(
    "ul.verdict-lines",
    lines.map((line) => h("li", messageOf(line))),
    more > 0 && h("li", say(`另有 ${more} 条`, `And ${more} more`)),
  );
}

/** @param {{total_tco2e: number | null, complete: boolean | null}} own */
const figure = (own) => [tonnes(own.total_tco2e), own.complete === false && [" ", state("partial")]];

/** @param {any[]} members */
function membersTable(members) {
  /** @type {[string, (member: any) => unknown, string?][]} */
  const columns = [
    [say("成员", "Member"), (own) => own.site],
    [say("所属", "Of"), (own) => own.group],
    [
      say("版次", "Revision"),
      (own) => own.revision ?? say("未关账", "Open"),
    ],
    [say("全年（tCO₂e）", "Whole year (tCO₂e)"), figure, "number"],
    [
      say("结果", "Result"),
      (own) =>
        own.passed ? badge("good", say("通过", "Passed")) : badge("error", say("未通过", "Failed")),
    ],
  ];
  return [h("h3", say("成员的证据包", "The members' packs")), table(columns, members)];
}

/** @param {Verification} found */
function verdictCard({ verdict, faults, notes, assurances }) {
  const { passed, site, year, signer, under_current_rules: today } = verdict;
  const result = passed
    ? say(
        "校验通过：由证据包中的读数、记录和监测计划可以算出该核算结果。",
        "Verified: the statement follows from the pack's readings, records and plans.",
      )
    : say("校验未通过：", "Not verified:");
  const unsigned = passed ? say("未签名", "Unsigned") : say("无有效签名", "No valid signature");
  return card(
    site ? `${site} · ${year}` : say("校验结果", "The result"),
    null,
    notice(
      passed ? "good" : "error",
      h("b", result),
      !passed && listOf(faults, verdict.faults.length),
    ),
    passed && [
      h("h3", say("重算的排放总量", "The recomputed total")),
      h("p.figure", h("span", { id: "verified-total" }, tonnes(verdict.total_tco2e)), unit(TCO2E)),
      !verdict.complete && h("span.marks", state("partial")),
    ],
    facts([
      [say("签名密钥指纹", "Signed by the key"), signer ? h("code", signer) : badge("warning", unsigned)],
      [say("证据包摘要", "The pack's digest"), h("code", verdict.digest)],
      [say("按现行规则重算（tCO₂e）", "Under today's rules (tCO₂e)"), today && figure(today)],
    ]),
    verdict.members.length > 0 && membersTable(verdict.members),
    notes.length > 0 && [
      h("h3", say("提示（不影响结论）", "Notes, which fail nothing")),
      listOf(notes, verdict.notes.length),
    ],
    passed && [h("h3", say("这说明什么", "What this shows")), listOf(assurances)],
  );
}

/** @param {import("../lib/types.js").View} view */
export async function show(view) {
  const result = h("div", { id: "verdict", "aria-live": "polite" });
  // A verdict must not stand beside files or a fingerprint that it is not about.
  let changes = 0;
  function forget() {
    changes += 1;
    fill(result);
  }
  const drop = fileDrop(forget);
  const fields = [
    drop.element,
    field("key", say("应有的密钥指纹（可选）", "Expected fingerprint (optional)"), {
      wide: true,
      spellcheck: "false",
      hint: say(
        "请另行向企业索取，不要取自随证据包发来的文件。",
        "Get it from the plant itself, not from the files that came with the pack.",
      ),
    }),
    field("digest", say("应有的证据包摘要（可选）", "Expected digest (optional)"), {
      wide: true,
      spellcheck: "false",
      hint: say("见盖章的排放报告。", "It is printed in the sealed report."),
    }),
  ];
  /** @param {Record<string, string>} values */
  async function verify(values) {
    fill(asking.outcome);
    if (!drop.files().length) {
      fill(asking.outcome, notice("error", say("请先选择证据包。", "Choose a pack first.")));
      return;
    }
    const [body, asked] = [new FormData(), changes];
    for (const file of drop.files()) body.append("files", file);
    for (const [name, value] of Object.entries(values)) body.append(name, value);
    fill(result, h("p.empty", say("正在重算，可能需要一分钟…", "Recomputing. It may take a minute…")));
    try {
      const found = await api.post("/verifications", body);
      if (asked === changes) fill(result, verdictCard(found));
      result.scrollIntoView({ block: "nearest" });
    } catch (error) {
      fill(result);
      throw error;
    }
  }
  const asking = form(fields, [submitButton(say("校验", "Verify"))], verify);
  asking.addEventListener("input", forget);
  return [
    heading(
      say("校验证据包", "Verify a pack"),
      say(
        "可校验任何企业的证据包。文件只用于本次校验，不会保存。",
        "Any plant's pack can be checked here. The files are used for that alone, and are not stored.",
      ),
    ),
    h(
      "div.columns.verifying",
      h("div.column", card(say("证据包及其文件", "The pack and its documents"), null, asking), result),
      await signingKeyCard(view),
    ),
  ];
}
