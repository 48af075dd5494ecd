// The API explains itself in English, so a Chinese page leads with a sentence of its own.
import { h } from "./dom.js";
import { named, say } from "./words.js";

const LEADS = {
  unreachable: ["无法连接服务器。", "The server cannot be reached."],
  unavailable: ["数据库暂时不可用。", "The database cannot be used just now."],
  "bad-input": [
    "输入有误，未保存任何内容。",
    "Something in the input is wrong. Nothing was stored.",
  ],
  conflict: [
    "与已保存的记录冲突，未保存任何内容。",
    "This conflicts with the records. Nothing was stored.",
  ],
  "not-found": ["找不到所要的内容。", "That was not found."],
  "too-large": ["文件或请求过大。", "That is too large."],
  unauthorized: [
    "用户名或密码有误，或登录已过期。",
    "The name or password is wrong, or the login has expired.",
  ],
  forbidden: ["当前账户无权执行此操作。", "This account may not do that."],
  "too-many-requests": ["尝试次数过多，请稍后再试。", "There were too many tries. Wait a little."],
};
const FIELDS = {
  reason: "请填写原因，核查时会被问到。",
  author: "请填写经办人。",
  value: "数值无法识别，或超出合理范围。",
  time: "时间无法识别，或该时间不可用。",
  from: "开始时间有误。",
  to: "结束时间有误，它须晚于开始时间。",
  end: "结束日期有误，或与其他账单重叠。",
  due: "下次校准日期须晚于本次校准。",
  unit: "单位与该监测点不符。",
  point: "该监测点不适用于此操作。",
  password: "密码不符合要求。",
  new_password: "新密码不符合要求。",
  old_password: "当前密码有误。",
  name: "名称不可用。",
};

export function errorBox(error, { brief = false } = {}) {
  const lead = Object.hasOwn(LEADS, error.code)
    ? named(LEADS, error.code)
    : say("出错了。", "Something failed.");
  return h(
    "div.notice.error",
    { role: "alert" },
    h("strong", lead),
    !brief && error.message && h("pre", { lang: "en" }, error.message),
  );
}

export function fieldError({ field, message }) {
  const lead = say(Object.hasOwn(FIELDS, field) ? FIELDS[field] : "此项有误。", null);
  return [lead, h("span", { lang: "en" }, lead ? ` ${message}` : message)];
}
