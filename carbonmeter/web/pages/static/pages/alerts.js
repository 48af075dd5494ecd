import { api } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { local, minute } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { badge, button, card, empty, heading, notice, paged, table } from "../lib/widgets.js";
import { language, messageOf, say } from "../lib/words.js";
import { withAuthor } from "../parts/author.js";

const REFRESH_SECONDS = 10;
const MOST_FIRING = 500;
const URGENT = ["unlit-flare", "spool-filling", "silent-meter"];
const PAGES = {
  "unlit-flare": "sources",
  "unusual-rate": "sources",
  "target-missed": "areas",
  "sample-due": "meters",
  "calibration-due": "meters",
  "belt-scale-check": "meters",
};
const ANALYSIS_TABS = { "methane-vented": "mine-gas", "test-deadline": "units" };

function alertsTable(view, kinds, alerts, acknowledge) {
  const href = ({ kind, subject }) =>
    kind === "month-end" ? withQuery(view.address(kind), { month: subject }) : otherHref(kind, subject);
  const otherHref = (kind, subject) =>
    PAGES[kind]
      ? view.address(PAGES[kind], subject)
      : kind === "watched-folder"
        ? withQuery(view.address("folders"), { decide: subject })
        : ANALYSIS_TABS[kind]
          ? withQuery(view.address("analysis"), { tab: ANALYSIS_TABS[kind], at: kind === "test-deadline" ? null : local().slice(0, 4) })
          : kind === "budget-at-risk"
            ? view.address()
            : view.address("meters");
  const tone = (alert) =>
    alert.cleared ? "plain" : URGENT.includes(alert.kind) ? "error" : "warning";
  const action = (alert) => {
    if (alert.acknowledged_by)
      return h(
        "span.soft",
        say(`${alert.acknowledged_by} 已确认`, `Acknowledged by ${alert.acknowledged_by}`),
      );
    return (
      !alert.cleared &&
      view.can("editor") &&
      button(say("确认", "Acknowledge"), () => acknowledge(alert))
    );
  };
  const columns = [
    [say("类型", "Kind"), (alert) => badge(tone(alert), kinds[alert.kind])],
    [say("内容", "What"), (alert) => h("a", { href: href(alert) }, messageOf(alert)), "lead"],
    [
      say("时间", "When"),
      (alert) => minute(alert.since) + (alert.cleared ? ` → ${minute(alert.cleared)}` : ""),
      "time",
    ],
    ["", action, "action"],
  ];
  return table(columns, alerts, { stack: true });
}

export async function show(view) {
  const { alert_kinds: kinds } = await api.get("/names", { language });
  const [firing, cleared, outcome] = [h("div"), h("div"), h("div")];
  const attempt =
    (work) =>
    (...given) =>
      work(...given).catch((error) => fill(outcome, errorBox(error)));
  const delivery = (own) =>
    notice(
      own.error ? "error" : "good",
      h("code", own.destination),
      own.error
        ? [say(" 发送失败：", " was not reached: "), messageOf(own, "error")]
        : say(" 已送达", " was reached"),
    );
  const acknowledge = attempt((alert) =>
    withAuthor(view, say("确认告警", "Acknowledge the alert"), async (body) => {
      await api.post(view.address("alerts", alert.id, "acknowledgement"), body);
      await refresh();
    }),
  );
  const test = attempt(async () =>
    fill(outcome, (await api.post(view.address("alerts", "test"))).deliveries.map(delivery)),
  );
  const load = async (before) => {
    const page = await view.get("alerts", { state: "cleared", before, limit: 25 });
    return [page.alerts, page.next];
  };
  let shown;

  async function refresh() {
    const page = await view.get("alerts", { state: "firing", limit: MOST_FIRING });
    if (JSON.stringify(page) === shown) return;
    const past = await paged(load, (all) =>
      all.length
        ? alertsTable(view, kinds, all)
        : empty(say("还没有已解除的告警。", "No alert has cleared yet.")),
    );
    shown = JSON.stringify(page);
    fill(
      firing,
      page.undelivered.map(delivery),
      page.alerts.length
        ? alertsTable(view, kinds, page.alerts, acknowledge)
        : h("p.all-well", say("当前没有告警。", "No alert is firing.")),
    );
    fill(cleared, past);
  }

  await refresh();
  view.every(REFRESH_SECONDS, refresh);
  const about = say(
    "原因消除后，告警自动解除。阈值和通知渠道在监测计划的“告警”中设置。",
    "An alert clears when its cause is gone. Thresholds and destinations are under alerts in the plan.",
  );
  return [
    heading(
      say("告警", "Alerts"),
      about,
      view.can("admin") && button(say("发送测试消息", "Send a test message"), test),
    ),
    outcome,
    card(say("告警中", "Firing"), null, firing),
    card(say("已解除", "Cleared"), null, cleared),
  ];
}
