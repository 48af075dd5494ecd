// A period in the address: "years", 2025, 2025-03, 2025-03-05 or 2025-03-05T08.
import { h } from "./dom.js";
import { local, monthName } from "./format.js";
import { here } from "./navigation.js";
import { say } from "./words.js";

const LEVELS = ["years", "year", "month", "day", "hour"];
const LENGTHS = { year: 4, month: 7, day: 10, hour: 13 };
const NAMES = {
  years: ["历年", "Years"],
  year: ["年", "Year"],
  month: ["月", "Month"],
  day: ["日", "Day"],
  hour: ["时", "Hour"],
};
const YEARS_SHOWN = 5;

const current = (level) => local().replace(" ", "T").slice(0, LENGTHS[level]);
const firstMoment = (at) => at + "0000-01-01T00:00".slice(at.length);

function shifted(at, level, steps) {
  const date = new Date(`${firstMoment(at)}Z`);
  const part = { year: "FullYear", month: "Month", day: "Date", hour: "Hours" }[level];
  date[`setUTC${part}`](date[`getUTC${part}`]() + steps);
  return date.toISOString().slice(0, LENGTHS[level]);
}

export function periodOf(at, levels = LEVELS, fallback = "year") {
  if (at === "years" && levels.includes(at)) {
    const year = Number(current("year"));
    const [from, to] = [year - YEARS_SHOWN + 1, year + 1].map((edge) => `${edge}-01-01T00:00`);
    return { at, level: at, from, to, step: "year", levels, running: true };
  }
  const sound =
    /^\d{4}(-\d\d(-\d\d(T\d\d)?)?)?$/.test(at) && !Number.isNaN(Date.parse(`${firstMoment(at)}Z`));
  const level = sound && levels.find((name) => LENGTHS[name] === at.length);
  if (!level) return periodOf(current(fallback), levels);
  const [from, to] = [at, shifted(at, level, 1)].map(firstMoment);
  const step = LEVELS[LEVELS.indexOf(level) + 1] ?? "hour";
  return {
    at,
    level,
    from,
    to,
    step,
    levels,
    year: Number(at.slice(0, 4)),
    running: at >= current(level),
  };
}

/** The period of one step, from the time at which it starts. */
export const stepAt = (period, time) => time.slice(0, LENGTHS[period.step]);

export function stepLabel(period, time) {
  const labels = {
    year: time.slice(0, 4),
    month: monthName(Number(time.slice(5, 7))),
    day: time.slice(5, 10),
  };
  return labels[period.step] ?? time.slice(11, 16);
}

export function periodName({ at, level, from, to }) {
  if (level === "years") return `${from.slice(0, 4)}–${to.slice(0, 4) - 1}`;
  const [year, month, day, hour] = at.split(/[-T]/).map(Number);
  const clock = hour === undefined ? "" : ` ${at.slice(11)}:00`;
  const zh = `${year}年${month ? `${month}月` : ""}${day ? `${day}日` : ""}`;
  return say(zh, [day, month && monthName(month), year].filter(Boolean).join(" ")) + clock;
}

/** The same time at another level: the present if it lies within, or else its start. */
function atLevel(period, level) {
  if (level === "years") return level;
  return period.running && current("hour") >= period.from.slice(0, 13)
    ? current(level)
    : period.from.slice(0, LENGTHS[level]);
}

export function periodPicker(period) {
  const { at, level, levels } = period;
  const arrow = (steps, text, label, possible) =>
    h(
      "a.arrow",
      { href: possible ? here({ at: shifted(at, level, steps) }) : null, "aria-label": label },
      text,
    );
  const moves = level !== "years";
  const choice = (name) =>
    h(
      "a",
      { href: here({ at: atLevel(period, name) }), "aria-current": name === level && "true" },
      say(...NAMES[name]),
    );
  return h(
    "div.period",
    h(
      "div.stepper",
      arrow(-1, "‹", say("上一时段", "Earlier"), moves),
      h("b", periodName(period)),
      arrow(1, "›", say("下一时段", "Later"), moves && !period.running),
    ),
    levels.length > 1 && h("div.segments", levels.map(choice)),
  );
}
