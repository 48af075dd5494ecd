// The fingerprint of the key that signs this installation's packs, and changing that key.
import { api } from "../lib/api.js";
import { h, toast } from "../lib/dom.js";
import { day } from "../lib/format.js";
import { ask, field } from "../lib/forms.js";
import { button, card } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { authorField } from "./author.js";

/** @typedef {import("../lib/types.js").View} View */

/** @param {View} view */
function changeKey(view) {
  const meaning = say(
    "此后的证据包都用新密钥签名，旧密钥随即销毁。已发出的证据包和已关账年度保留原签名，仍可用旧指纹校验。",
    "A new key signs every pack from now on, and the old one is erased. Packs already given out, and closed years, keep their signatures and verify with the old fingerprint.",
  );
  const fields = [
    h("p.wide", meaning),
    field("reason", say("原因", "Reason"), { required: true, wide: true }),
    authorField(view),
  ];
  /** @param {object} values */
  async function send(values) {
    await api.post("/signing-keys", values);
    await view.reload();
    toast(
      say(
        "密钥已更换。请将新指纹告知核查员，并重新备份。",
        "The key is changed. Give the new fingerprint to your verifier, and make a new backup.",
      ),
    );
  }
  ask(say("更换签名密钥", "Change the signing key"), fields, say("确认", "Confirm"), send);
}

/** @param {View} view */
export async function signingKeyCard(view) {
  /** @type {{keys: {fingerprint: string, created: string, retired: string | null}[]}} */
  const { keys } = await api.get("/signing-keys");
  const [current, ...earlier] = keys;
  const mayChange = view.can("admin") && view.session.sites === null;
  return card(
    say("本系统的签名密钥", "This installation's key"),
    mayChange && button(say("更换密钥", "Change the key"), () => changeKey(view)),
    h(
      "p.soft",
      say(
        "本系统生成的证据包都用此密钥签名。请将其指纹当面或以公函告知核查员，不要只随证据包发送。",
        "It signs every pack that is made here. Give its fingerprint to your verifier in person or by letter, and not only with the pack.",
      ),
    ),
    current && [
      h("p", h("code.fingerprint", { id: "fingerprint" }, current.fingerprint)),
      h("p.soft.small", say(`${day(current.created)} 启用`, `In use since ${day(current.created)}`)),
    ],
    earlier.length > 0 && h("h3", say("以前的密钥", "Earlier keys")),
    earlier.map((key) =>
      h(
        "p.small",
        h("code.fingerprint", key.fingerprint),
        h("span.soft", `${day(key.created)} – ${day(key.retired)}`),
      ),
    ),
  );
}
