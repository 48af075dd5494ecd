import { api } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { field, form, submitButton } from "../lib/forms.js";
import { say } from "../lib/words.js";
import { brand, languageButton } from "../parts/frame.js";

/** A link may name any address, and only this server's own are followed. */
function ownAddress(next) {
  const wanted = URL.canParse(next, location.origin) && new URL(next, location.origin);
  return wanted.origin === location.origin ? wanted.href : "/";
}

export function show(view) {
  const fields = [
    field("name", say("用户名", "Name"), {
      required: true,
      wide: true,
      autocomplete: "username",
      autofocus: true,
    }),
    field("password", say("密码", "Password"), {
      type: "password",
      required: true,
      wide: true,
      autocomplete: "current-password",
    }),
  ];
  async function logIn(values) {
    await api.post("/session", values);
    location.assign(ownAddress(view.query.get("next") ?? "/"));
  }
  const briefly = (error) => error.status === 401;
  return h(
    "section.card.login",
    brand(),
    h("h1", say("登录", "Log in")),
    form(fields, [languageButton(), submitButton(say("登录", "Log in"))], logIn, briefly),
  );
}
