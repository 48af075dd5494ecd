import { api } from "../lib/api.js";
import { h, toast } from "../lib/dom.js";
import { day, minute } from "../lib/format.js";
import { ask, dialog, field } from "../lib/forms.js";
import { badge, button, card, empty, heading, notice, paged, table } from "../lib/widgets.js";
import { named, say } from "../lib/words.js";

const ROLES = {
  viewer: ["查看者", "Viewer"],
  verifier: ["核查员", "Verifier"],
  editor: ["编辑者", "Editor"],
  admin: ["管理员", "Admin"],
};
const CHANGES = {
  "user-added": ["新建账户", "Account added"],
  "user-changed": ["修改权限", "Rights changed"],
  "user-removed": ["删除账户", "Account removed"],
  "password-changed": ["修改密码", "Password changed"],
  "token-added": ["新建令牌", "Token added"],
  "token-revoked": ["吊销令牌", "Token revoked"],
  "key-changed": ["更换签名密钥", "Signing key changed"],
};

const userPath = (user) => `/users/${encodeURIComponent(user.name)}`;
const passwordField = (name, label, more) =>
  field(name, label, { type: "password", required: true, autocomplete: "new-password", ...more });

function roleField(value, offered = () => true) {
  const options = Object.keys(ROLES)
    .filter(offered)
    .map((role) => [role, named(ROLES, role)]);
  const hint = say(
    "查看者只读；核查员只读，并可提出和关闭核查问询；编辑者可改数据；管理员还可改监测计划和账户。",
    "A viewer only reads. A verifier also raises and closes queries. An editor changes data. An admin also changes plans and accounts.",
  );
  return field("role", say("角色", "Role"), { options, value, hint, wide: true });
}

function sitesFields(view, sites) {
  const real = view.sites.filter((own) => !own.trial_of);
  const ids = [...new Set([...real.map((own) => own.site), ...(sites ?? [])])];
  const options = ids.map((id) => [id, view.sites.find((own) => own.site === id)?.name ?? id]);
  const some = field("sites", say("可访问的站点", "Its sites"), {
    options,
    multiple: true,
    required: true,
    wide: true,
  });
  for (const option of some.querySelectorAll("option"))
    option.selected = Boolean(sites?.includes(option.value));
  if (view.session.sites !== null) return some;
  const all = field("all", say("全部站点，包括以后新建的", "All sites, also those to come"), {
    type: "checkbox",
    value: sites === null,
  });
  some.hidden = sites === null;
  all.addEventListener("change", ({ target }) => (some.hidden = target.checked));
  return [all, some];
}

function change(view, title, fields, action, send) {
  ask(title, fields, action, async (values) => {
    await send(values);
    view.reload();
  });
}

const withSites = ({ all, sites = null, ...rest }) => ({ ...rest, sites });

function addUser(view) {
  const first = !view.session.accounts;
  const fields = [
    field("name", say("用户名", "Name"), { required: true }),
    passwordField("password", say("密码", "Password")),
    !first && [roleField("viewer"), sitesFields(view, view.session.sites)],
  ];
  change(
    view,
    first ? say("创建管理员账户", "Make the admin's account") : say("新建账户", "Add an account"),
    fields,
    say("创建", "Create"),
    (values) => api.post("/users", withSites({ role: "admin", ...values })),
  );
}

/** The page may be old, so what was left as it is shown must not be sent back. */
function changesTo(user, { role, sites, password }) {
  const listed = (ids) => JSON.stringify(ids && [...ids].sort());
  return {
    password,
    ...(role !== user.role && { role }),
    ...(listed(sites) !== listed(user.sites) && { sites }),
  };
}

function editUser(view, user) {
  const reset =
    user.name !== view.session.name &&
    passwordField("password", say("新密码（留空则不变）", "New password (empty to keep it)"), {
      required: false,
      wide: true,
    });
  change(
    view,
    user.name,
    [roleField(user.role), sitesFields(view, user.sites), reset],
    say("保存", "Save"),
    (values) => api.send("PATCH", userPath(user), changesTo(user, withSites(values))),
  );
}

function remove(view, title, text, path) {
  change(view, title, h("p.wide", text), say("确认", "Confirm"), () => api.send("DELETE", path));
}

function changePassword() {
  const fields = [
    passwordField("old_password", say("当前密码", "Present password"), {
      autocomplete: "current-password",
    }),
    passwordField("new_password", say("新密码", "New password")),
  ];
  ask(say("修改密码", "Change your password"), fields, say("保存", "Save"), async (values) => {
    await api.send("PUT", "/session/password", values);
    toast(say("密码已修改。", "The password is changed."));
  });
}

function addToken(view) {
  const fields = [
    field("label", say("用途", "What it is for"), { required: true }),
    field("days", say("有效天数（留空为长期）", "Days until it expires (empty for never)"), {
      type: "number",
    }),
    roleField("viewer", view.can),
  ];
  change(
    view,
    say("新建 API 令牌", "Add an API token"),
    fields,
    say("创建", "Create"),
    async (values) => {
      const { token: secret } = await api.post("/tokens", values);
      dialog(say("请立即复制令牌", "Copy the token now"), (close) => [
        h(
          "p",
          say(
            "它不会再次显示。程序通过以下请求头使用它：",
            "It is not shown again. A program sends it in this header:",
          ),
        ),
        h("p", h("code.secret", "Authorization: Bearer ", h("b", secret))),
        h("div.buttons", button(say("完成", "Done"), close, "primary")),
      ]);
    },
  );
}

async function usersCard(view) {
  const { users } = await api.get("/users");
  const siteName = (id) => view.sites.find((own) => own.site === id)?.name ?? id;
  const warning = (user) =>
    say(
      `${user.name} 的登录和令牌将立即失效。其已做的记录保留。`,
      `The logins and tokens of ${user.name} end at once. Their entries stay.`,
    );
  const actions = (user) => [
    button(say("编辑", "Edit"), () => editUser(view, user), "link"),
    button(
      say("删除", "Remove"),
      () => remove(view, say("删除账户", "Remove the account"), warning(user), userPath(user)),
      "link",
    ),
  ];
  const columns = [
    [
      say("用户名", "Name"),
      (user) => [
        user.name,
        " ",
        user.name === view.session.name && badge("info", say("我", "You")),
      ],
      "lead",
    ],
    [say("角色", "Role"), (user) => named(ROLES, user.role)],
    [say("站点", "Sites"), (user) => user.sites?.map(siteName).join(", ") ?? say("全部", "All")],
    [say("创建于", "Made"), (user) => day(user.created)],
    ["", actions, "action"],
  ];
  return card(
    say("账户", "Accounts"),
    button(say("新建账户", "Add an account"), () => addUser(view)),
    table(columns, users, { stack: true }),
  );
}

async function tokensCard(view) {
  const { tokens } = await api.get("/tokens");
  const never = say("从未", "Never");
  const revoke = (token) =>
    remove(
      view,
      say("吊销令牌", "Revoke the token"),
      say(
        `使用“${token.label}”的程序将无法再访问。`,
        `Programs that use “${token.label}” lose their access.`,
      ),
      `/tokens/${token.id}`,
    );
  const columns = [
    [say("用途", "For"), (token) => token.label, "lead"],
    [say("账户", "Account"), (token) => `${token.user} · ${named(ROLES, token.role)}`],
    [
      say("到期", "Expires"),
      (token) => (token.expires ? day(token.expires) : say("长期", "Never")),
    ],
    [say("最近使用", "Last used"), (token) => (token.last_used ? minute(token.last_used) : never)],
    ["", (token) => button(say("吊销", "Revoke"), () => revoke(token), "link"), "action"],
  ];
  const none = empty(
    say(
      "还没有令牌。程序凭令牌调用 API。",
      "There is no token. A program uses one to call the API.",
    ),
  );
  return card(
    say("API 令牌", "API tokens"),
    button(say("新建令牌", "Add a token"), () => addToken(view)),
    tokens.length ? table(columns, tokens, { stack: true }) : none,
  );
}

/** The log holds a role's key, and the ids of sites in one text. */
function particulars(view, { user, label, role, sites } = {}) {
  const siteName = (id) => view.sites.find((own) => own.site === id)?.name ?? id;
  const where = sites === "(all sites)" ? say("全部站点", "All sites") : sites?.split(", ").map(siteName).join(say("、", ", "));
  return [user, label, role && named(ROLES, role), where].filter(Boolean).join(" · ");
}

async function changesCard(view) {
  const load = async (before) => {
    const page = await api.get("/journal", { before, limit: 10 });
    return [page.entries, page.next];
  };
  const columns = [
    [
      say("变更", "Change"),
      ({ change }) => [
        badge("plain", named(CHANGES, change.action)),
        " ",
        particulars(view, change.details),
      ],
      "lead",
    ],
    [say("经办", "Who and when"), (entry) => `${entry.author} · ${minute(entry.at)}`],
  ];
  return card(
    say("账户变更记录", "Changes to accounts"),
    null,
    await paged(load, (all) => table(columns, all, { stack: true })),
  );
}

export async function show(view) {
  const { accounts, name, role, sites } = view.session;
  const title = say("账户与令牌", "Accounts and tokens");
  if (!accounts) {
    const text = say(
      "还没有账户，因此只有本机可以访问，且无需登录。创建第一个账户后，所有人都须登录，服务器也才可以对网络开放。",
      "There is no account, so only this machine is served, with no login. Once there is one, everyone must log in, and the server may be opened to the network.",
    );
    return [
      heading(title),
      h(
        "section.card",
        notice("info", text),
        h(
          "p",
          button(say("创建管理员账户", "Make the admin's account"), () => addUser(view), "primary"),
        ),
      ),
    ];
  }
  const cards = await Promise.all([
    view.can("admin") && usersCard(view),
    tokensCard(view),
    view.can("admin") && sites === null && changesCard(view),
  ]);
  return [
    heading(
      title,
      `${name} · ${named(ROLES, role)}`,
      button(say("修改密码", "Change your password"), changePassword),
    ),
    cards,
  ];
}
