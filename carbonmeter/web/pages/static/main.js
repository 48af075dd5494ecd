// Finds the page for the address, and gives it what it needs.
import { api, onLoggedOut, sitePath } from "./lib/api.js";
import { fill, h, toast } from "./lib/dom.js";
import { errorBox, leadOf } from "./lib/errors.js";
import { setZone } from "./lib/format.js";
import { follow } from "./lib/live.js";
import { go, hasUnsavedWork, loginAddress, mayLeave, onAddress } from "./lib/navigation.js";
import { language, say } from "./lib/words.js";
import { noteYear } from "./lib/year.js";
import { offerRemedies } from "./parts/doubts.js";
import { archivedNotice } from "./parts/archiving.js";
import { drawFrame, showConnection } from "./parts/frame.js";
import { noteAccount, offerLogin } from "./parts/session.js";
import { markTrial } from "./parts/trials.js";

const RETRY_MS = 3000;
const ROLES = {
  viewer: ["viewer"],
  verifier: ["viewer", "verifier"],
  editor: ["viewer", "editor"],
  admin: ["viewer", "editor", "admin"],
};
const OF_THE_INSTALLATION = ["login", "start", "accounts", "docs", "guide", "sites", "verify"];
const OF_A_SITE = [
  ...["overview", "meters", "data", "quality", "plan", "reports", "alerts"],
  ...["to-do", "month-end", "trial", "analysis", "enterprise", "members", "folders", "origin"],
];
const OF_A_SUBJECT = new Map([
  ["sources", "source"],
  ["meters", "point"],
  ["plan", "editor"],
  ["areas", "area"],
]);
const SECTION_OF = new Map([
  ["sources", "overview"],
  ["areas", "analysis"],
  ["folders", "data"],
  ["origin", "data"],
  ["enterprise", "analysis"],
]);

const main = document.getElementById("page");
let shown = new AbortController();

function placeOf(path) {
  const [first, site, page = "overview", subject, more] = path
    .split("/")
    .filter(Boolean)
    .map(decodeURIComponent);
  if (!first) return { module: "home" };
  if (!site) return { module: OF_THE_INSTALLATION.find((known) => known === first), section: first };
  if (first !== "sites" || more) return {};
  const module = subject ? OF_A_SUBJECT.get(page) : OF_A_SITE.find((known) => known === page);
  return { module, site, subject, section: SECTION_OF.get(page) ?? page };
}

async function viewOf(place, signal) {
  const view = {
    ...place,
    signal,
    query: new URLSearchParams(location.search),
    reload: () => show(true),
  };
  if (place.module === "login") return view;
  const listing = api.get("/sites", { archived: true });
  const [session, { sites }] = await Promise.all([api.get("/session"), listing]);
  sites.sort((a, b) => b.members.length - a.members.length);
  const id = place.site;
  const site = sites.find((own) => own.site === id);
  // A trial's plan is fixed, so its pages offer an admin no more than an editor.
  const held = site?.trial_of && session.role === "admin" ? "editor" : session.role;
  return {
    ...view,
    offerRemedies(doubts) {
      offerRemedies(this, doubts);
    },
    session,
    site,
    can: (role) => ROLES[held].includes(role) || (role === "verifier" && !session.accounts),
    sites: sites.filter((site) => !site.archived || site.site === id),
    archived: sites.filter((site) => site.archived),
    address: (...parts) => sitePath(id, ...parts),
    get: (parts, query) => api.get(sitePath(id, ...[parts].flat()), { language, ...query }),
    every: (seconds, work) => repeat(seconds, work, signal),
    onLive: (listener) => follow(id, signal, listener, showConnection),
  };
}

function repeat(seconds, work, signal) {
  setTimeout(async () => {
    if (signal.aborted) return;
    try {
      if (!document.hidden) await work();
    } catch (error) {
      // The live stream tells of a lost connection, and the next round tries again.
      if (!error.passing) console.warn(error);
    }
    repeat(seconds, work, signal);
  }, seconds * 1000);
}

function home(sites) {
  const outer = sites.filter(({ site }) => !sites.some((group) => group.members.includes(site)));
  if (outer.length === 1 && !sites.some((own) => own.error)) return sitePath(outer[0].site);
  return sites.length ? "/sites" : "/start";
}

const homeLink = () => h("a", { href: "/" }, say("返回首页", "Go to the start"));

function nothingAt({ site }, { name, sites }) {
  const forbidden = site && sites && !sites.includes(site);
  const title = forbidden
    ? say("当前账户无权查看该站点", "Your account is not for this site")
    : say("没有这个页面", "There is no such page");
  const cure = say(`请管理员为账户“${name}”开通该站点。`, `Ask an admin to add it for ${name}.`);
  return h("div.card.empty", h("h1", title), forbidden && h("p", cure), homeLink());
}

/** A page that holds work stays. A change waits for the login; a refresh does not interrupt. */
function withoutSession(method) {
  if (method !== "GET" || document.querySelector("form[aria-busy]")) return offerLogin();
  const working = document.querySelector("[data-unsaved], dialog[open], #page form");
  if (working && !document.body.classList.contains("loading")) showConnection("unauthorized");
  else if (location.pathname !== "/login") location.assign(loginAddress());
  return false;
}

async function show(keepScroll = false) {
  shown.abort();
  const { signal } = (shown = new AbortController());
  document.body.classList.add("loading");
  let content;
  try {
    const place = placeOf(location.pathname);
    const view = await viewOf(place, signal);
    if (signal.aborted) return;
    if (place.module === "home") return go(home(view.sites), { replace: true });
    if (view.site?.error) return go("/sites", { replace: true });
    noteAccount(view.session?.name);
    noteYear(place.module, view.query);
    drawFrame(view);
    markTrial(view);
    if (!place.module || (place.site && !view.site)) {
      showConnection(null);
      content = nothingAt(place, view.session);
    } else {
      setZone(view.site?.timezone);
      if (view.site) view.onLive(() => {});
      else showConnection(null);
      content = await (await import(`./pages/${place.module}.js`)).show(view);
      content = [archivedNotice(view), content];
    }
  } catch (error) {
    content = h("div.card", errorBox(error), !error.passing && h("p", homeLink()));
    if (error.passing) setTimeout(() => signal.aborted || show(true), RETRY_MS);
    else if (!error.status) console.error(error);
  }
  if (signal.aborted) return;
  const top = keepScroll ? scrollY : 0;
  fill(main, content);
  scrollTo(0, top);
  document.title = [main.querySelector("h1")?.textContent, "carbonmeter"]
    .filter(Boolean)
    .join(" · ");
  document.body.classList.remove("loading");
}

document.documentElement.lang = language === "zh" ? "zh-CN" : "en";
document.addEventListener("click", (event) => {
  const link = event.target.closest("a[href^='/']");
  const plain = !(event.ctrlKey || event.metaKey || event.shiftKey || event.defaultPrevented);
  if (link && plain && !link.hasAttribute("download") && !link.target) {
    event.preventDefault();
    if (mayLeave()) go(link.getAttribute("href"));
  }
});
addEventListener("beforeunload", (event) => hasUnsavedWork() && event.preventDefault());
// A request that no form stands behind must not fail in silence.
addEventListener("unhandledrejection", ({ reason }) => reason?.code && toast(leadOf(reason)));
onLoggedOut(withoutSession);
onAddress(show);
show();
