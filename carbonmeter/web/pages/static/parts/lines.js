// A point's chart as plotly's traces.
import { significant } from "../lib/format.js";
import { clockTime, plain } from "../lib/plot.js";

export function lineOf({ entries, starts, ends, values, unit }, name, tint, more = {}) {
  const hover = { name: plain(name), hovertemplate: "%{customdata}", ...more };
  const text = (value) => plain(`${significant(value, 6)} ${unit}`);
  if (entries && starts.some((start, i) => start !== ends[i])) {
    const width = starts.map((start, i) => new Date(ends[i]) - new Date(start));
    const marker = { color: tint, opacity: 0.85 };
    const sized = { offset: 0, width: width.map((length) => Math.max(length * 0.94, 43_200_000)) };
    return {
      type: "bar",
      x: starts.map(clockTime),
      y: values,
      customdata: values.map(text),
      marker,
      ...sized,
      ...hover,
    };
  }
  if (entries) {
    return {
      type: "scatter",
      mode: "markers",
      x: starts.map(clockTime),
      y: values,
      customdata: values.map(text),
      marker: { color: tint, size: 8 },
      ...hover,
    };
  }
  // Each step is drawn up to its end, so that one value between two gaps can be seen.
  const drawn = values.flatMap((value, i) => {
    const last = value !== null && (values[i + 1] ?? null) === null;
    return last
      ? [
          [starts[i], value],
          [ends[i], value],
        ]
      : [[starts[i], value]];
  });
  const [x, y] = [drawn.map(([time]) => clockTime(time)), drawn.map(([, value]) => value)];
  return {
    type: "scatter",
    mode: "lines",
    x,
    y,
    customdata: y.map(text),
    connectgaps: false,
    line: { color: tint, width: 1.6, shape: "hv" },
    ...hover,
  };
}

/** The stretches without a value, as shaded bands. */
export function gapsOf({ entries, starts, ends, values }, fillcolor) {
  const gaps = [];
  values.forEach((value, i) => {
    if (entries || value !== null) return;
    if (values[i - 1] === null) gaps.at(-1).x1 = clockTime(ends[i]);
    else
      gaps.push({
        type: "rect",
        yref: "paper",
        y0: 0,
        y1: 1,
        x0: clockTime(starts[i]),
        x1: clockTime(ends[i]),
        layer: "below",
        line: { width: 0 },
        fillcolor,
      });
  });
  return gaps;
}
