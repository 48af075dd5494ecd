// A point's last value and its calibration, wherever they are shown.
import { h } from "../lib/dom.js";
import { NONE, significant } from "../lib/format.js";
import { unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { state } from "./states.js";

/** `point` is the live one. The digits are those of a register or an entry, and of any other. */
export function lastValue(point, meter, [exact, rough] = [10, 5]) {
  if (!point || point.value === null) return NONE;
  const digits = point.kind === "counter" || meter?.by_hand ? exact : rough;
  return [
    h("b", { class: point.quality !== "good" && "stale" }, significant(point.value, digits)),
    unit(meter?.unit),
    point.multiplier !== 1 && unit(`×\u00a0${significant(point.multiplier)}`),
  ];
}

export function calibration({ calibration: own }) {
  return own
    ? [state(own.state), h("span.soft", say(` 至 ${own.due}`, ` until ${own.due}`))]
    : h("span.soft", say("无记录", "None on record"));
}
