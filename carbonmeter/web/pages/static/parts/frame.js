// The navigation around every page, and the notice of a lost connection.
import { api, sitePath } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { go, mayLeave } from "../lib/navigation.js";
import { button } from "../lib/widgets.js";
import { say, switchLanguage } from "../lib/words.js";
import { inChosenYear } from "../lib/year.js";
import { logOut, offerLogin } from "./session.js";

const SECTIONS = [
  ["overview", "总览", "Overview", "M4 19V11M10 19V5M16 19v-9M21 19H3"],
  ["members", "成员", "Members", "M3 20V10l5-3v13M8 20V4h8v16M16 20v-9l5 2v7M2 20h20"],
  ["analysis", "分析", "Analysis", "M3 17l6-6 4 4 8-9M15 6h6v6"],
  ["meters", "仪表", "Meters", "M5 18a9 9 0 1 1 14 0M12 13l4-5"],
  ["data", "数据", "Data", "M4 5h16v14H4zM4 10h16M10 5v14"],
  ["quality", "质量", "Quality", "M12 3l7 3v6c0 4-3 7-7 9-4-2-7-5-7-9V6zM9 12l2 2 4-4"],
  ["plan", "监测计划", "Plan", "M6 4h12v17H6zM9 9h6M9 13h6M9 17h3"],
  ["reports", "报告", "Reports", "M6 3h8l4 4v14H6zM12 10v7M9 14l3 3 3-3"],
  ["alerts", "告警", "Alerts", "M6 17v-6a6 6 0 0 1 12 0v6l1.500 1h-15zM10 21h4"],
];
const TROUBLES = {
  unreachable: [
    "与服务器的连接已中断，正在重试。页面上的数字不再更新。",
    "The connection to the server is lost. Trying again; these figures are not current.",
  ],
  unavailable: [
    "数据库暂时不可用，恢复后自动继续。页面上的数字不再更新。",
    "The database cannot be used just now. The page recovers by itself; these figures are not current.",
  ],
  unauthorized: [
    "登录已过期。已填写的内容都还在，但页面上的数字不再更新。",
    "Your session has ended. What you typed is still there, but these figures are not current.",
  ],
  forbidden: [
    "当前账户已无权查看该站点，请联系管理员。",
    "Your account is no longer for this site. Ask an admin.",
  ],
  "not-found": ["该站点已不存在。", "This site no longer exists."],
};

const ALERT_SECONDS = 15;

let lastSite;

function icon(outline) {
  const [svg, path] = ["svg", "path"].map((tag) =>
    document.createElementNS("http://www.w3.org/2000/svg", tag),
  );
  svg.setAttribute("viewBox", "0 0 24 24");
  svg.setAttribute("aria-hidden", "true");
  path.setAttribute("d", outline);
  return fill(svg, path);
}

export const brand = () =>
  h("a.brand", { href: "/" }, h("img", { src: "/static/icon.svg", alt: "" }), "carbonmeter");
export const languageButton = () =>
  h("button.link", { type: "button", onclick: switchLanguage }, say("English", "中文"));

function siteChooser(view, site) {
  const onchange = ({ target }) =>
    mayLeave() ? go(inChosenYear("overview", sitePath(target.value))) : (target.value = site.site);
  const option = (own) => h("option", { value: own.site, selected: own === site }, own.name);
  if (view.sites.length < 2) return h("div.site", site.name);
  return h("select.site", { onchange, "aria-label": say("站点", "Site") }, view.sites.map(option));
}

/** How many alerts are firing that nobody has acknowledged. */
function alertCount(view, site) {
  const element = h("b.firing");
  async function count() {
    const { alerts } = await api.get(sitePath(site.site, "alerts"), { state: "firing", limit: 99 });
    element.textContent = alerts.filter((alert) => !alert.acknowledged_by).length || "";
  }
  count().catch(() => {});
  view.every(ALERT_SECONDS, count);
  return element;
}

export function drawFrame(view) {
  const side = document.getElementById("side");
  side.hidden = !view.session;
  if (side.hidden) return;
  const sound = view.sites.filter((own) => !own.error);
  const site = view.site ?? sound.find((own) => own.site === lastSite) ?? sound[0];
  lastSite = site?.site;
  const link = (section, href, ...content) =>
    h("a", { href, "aria-current": section === view.section && "page" }, content);
  const sectionLink = ([section, zh, en, outline]) =>
    link(
      section,
      inChosenYear(
        section,
        section === "overview" ? sitePath(site.site) : sitePath(site.site, section),
      ),
      icon(outline),
      h("span", say(zh, en)),
      section === "alerts" && alertCount(view, site),
    );
  const isGroup = site?.members.length > 0 || site?.standard === "industrial-park";
  const sections = SECTIONS.filter(([section]) => isGroup || section !== "members");
  const toggle = () => side.classList.toggle("open");
  side.classList.remove("open");
  fill(
    side,
    brand(),
    h(
      "button.menu",
      { type: "button", onclick: toggle, "aria-label": say("菜单", "Menu") },
      icon("M4 7h16M4 12h16M4 17h16"),
    ),
    site && siteChooser(view, site),
    site && h("nav.sections", sections.map(sectionLink)),
    h(
      "nav.others",
      site && link("to-do", sitePath(site.site, "to-do"), say("待办事项", "To do")),
      site && link("month-end", sitePath(site.site, "month-end"), say("月结", "Month-end")),
      site && !isGroup && view.can("admin") && link("members", sitePath(site.site, "members"), say("成员", "Members")),
      link("sites", "/sites", say("全部站点", "All sites")),
      link("verify", "/verify", say("校验证据包", "Verify a pack")),
      link("accounts", "/accounts", say("账户与令牌", "Accounts and tokens")),
      link("guide", "/guide", say("使用指南", "User's guide")),
      link("docs", "/docs", say("API 文档", "API reference")),
      languageButton(),
      view.session.accounts &&
        h(
          "button.link",
          { type: "button", onclick: logOut },
          say(`退出（${view.session.name}）`, `Log out (${view.session.name})`),
        ),
    ),
  );
}

export function showConnection(trouble) {
  const banner = document.getElementById("connection");
  const text = trouble ? say(...TROUBLES[trouble]) : "";
  const login = trouble === "unauthorized" && button(say("重新登录", "Log in again"), offerLogin);
  if (banner.firstChild?.textContent !== text) fill(banner, text, login);
  banner.hidden = !trouble;
  document.body.classList.toggle("lost", Boolean(trouble));
}
