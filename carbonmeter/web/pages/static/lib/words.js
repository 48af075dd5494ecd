// The reader's language: their own choice, or else the browser's.
const KEY = "carbonmeter-language";

export const language =
  localStorage.getItem(KEY) ?? (navigator.language.toLowerCase().startsWith("zh") ? "zh" : "en");

export const say = (zh, en) => (language === "zh" ? zh : en);

/** The words for a key of a table of [Chinese, English], or else the key itself. */
export const named = (table, key) => (Object.hasOwn(table, key) ? say(...table[key]) : key);

/** The API's own sentence, where it gives one in each language. */
export const messageOf = (item, key = "message") => say(item[`${key}_zh`] || item[key], item[key]);

export function switchLanguage() {
  localStorage.setItem(KEY, say("en", "zh"));
  location.reload();
}
