import { sitePath } from "../lib/api.js";
import { h, toast } from "../lib/dom.js";
import { go } from "../lib/navigation.js";
import { heading } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { planForm, textEditor } from "../parts/plan-editor.js";

export async function show(view) {
  const [{ last_entry: seen }, written] = await Promise.all([
    view.get("plan"),
    view.get(["plans", view.subject]),
  ]);
  const done = ({ site, version, changed }) => {
    if (changed) toast(say(`已保存版本 ${version}。`, `Version ${version} is stored.`));
    go(sitePath(site, "plan"));
  };
  const advice = say(
    "每次保存都是一个新版本，旧版本保留在审计日志中。",
    "Each change is stored as a version, and the old ones stay in the audit log.",
  );
  return [
    h("a.back", { href: view.address("plan") }, say("‹ 监测计划", "‹ Plan")),
    view.can("admin")
      ? heading(say("编辑监测计划", "Edit the plan"), advice)
      : heading(
          say("监测计划原文", "The plan's text"),
          say("只有管理员可以修改。", "Only an admin may change it."),
        ),
    h(
      "section.card",
      view.can("admin") ? planForm(view, written, seen, done) : textEditor(written.text, true),
    ),
  ];
}
