// One point: its chart, its raw readings, and what people have put on record about it.
import { hasLoad } from "../analysis/load.js";
import { ApiError, apiAddress } from "../lib/api.js";
import { fill, h, joined } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { ago, local, moment, significant } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { periodOf, periodPicker } from "../lib/period.js";
import { axis, canDrag, chart, colour, themed, timeAxis } from "../lib/plot.js";
import {
  button,
  card,
  empty,
  facts,
  heading,
  notice,
  paged,
  table,
  update,
} from "../lib/widgets.js";
import { language, messageOf, named, say } from "../lib/words.js";
import { connectButton } from "../parts/add-meter.js";
import { journal } from "../parts/journal.js";
import { gapsOf, lineOf } from "../parts/lines.js";
import { calibrate, meterEvents, replace } from "../parts/meter-events.js";
import { originAddress } from "../parts/origins.js";
import { queryButton } from "../parts/raise-query.js";
import { calibration, lastValue } from "../parts/readings.js";
import * as records from "../parts/records.js";
import { state } from "../parts/states.js";

const READINGS_AT_ONCE = 60;
const REFRESH_SECONDS = 15;
const PARTICULARS = {
  place: ["位置", "Place"],
  method: ["方法", "Method"],
  instrument: ["仪器", "Instrument"],
  accuracy: ["精度", "Accuracy"],
  calibration: ["校准频次", "Calibration interval"],
  owner: ["责任部门", "Owner"],
  note: ["备注", "Note"],
};

function readingsList(view, seen, meter, range) {
  const counts = (reading) => !["replaced", "withdrawn"].includes(reading.quality);
  const mayCorrect = (reading) => view.can("editor") && counts(reading);
  const origin = (r) =>
    h(
      "a",
      { href: originAddress(view, meter.id, r.time, r.entry) },
      say(`出处 #${r.entry}`, `Origin #${r.entry}`),
    );
  const columns = [
    [
      say("时间", "Time"),
      (r) =>
        r.end && meter.by_hand
          ? `${moment(r.time)} → ${moment(r.end)}`
          : meter.by_hand
            ? moment(r.time)
            : local(r.time),
      "time",
    ],
    [
      meter.unit || say("数值", "Value"),
      (r) => h("span.what", significant(r.value, meter.by_hand ? 14 : 9)),
      "number",
    ],
    [say("状态", "State"), (r) => [state(r.quality), r.entry && [" ", origin(r)]]],
    [
      "",
      (r) =>
        (counts(r) &&
          queryButton(view, { point: meter.id, from: r.time }, [meter.name, moment(r.time)])) ||
        (mayCorrect(r) && [
          button(say("更正", "Correct"), () => records.correct(view, seen, meter, r), "link"),
          " ",
          r.quality !== "excluded" &&
            button(say("剔除", "Exclude"), () => records.excludeReading(view, seen, meter, r), "link"),
        ]),
      "action",
    ],
  ];
  const load = async (from = range.from) => {
    const page = await view.get(["points", meter.id, "readings"], {
      from,
      to: range.to,
      limit: READINGS_AT_ONCE,
      raw: true,
    });
    return [page.readings, page.next];
  };
  const rowClass = (reading) =>
    ["replaced", "withdrawn", "excluded"].includes(reading.quality) && "struck";
  return paged(load, (all) =>
    all.length
      ? table(columns, all, { rowClass })
      : empty(say("该时段没有读数。", "There is no reading in this time.")),
  );
}

function actions(view, seen, meter, range) {
  const stretch = (open) => () => open(view, seen, meter, range().from, range().to);
  return [
    meter.by_hand && button(say("录入", "Enter"), () => records.enter(view, seen, [meter])),
    button(say("剔除一个时段", "Exclude a stretch"), stretch(records.exclude)),
    meter.kind !== "sample" && button(say("人工替代", "Override"), stretch(records.override)),
    meter.kind === "counter" &&
      button(say("换表", "Replace the meter"), () => replace(view, seen, meter)),
    button(say("记录校准", "Record a calibration"), () => calibrate(view, seen, meter)),
  ];
}

export async function show(view) {
  const { meters, entry: seen } = await view.get("meters");
  const meter = meters.find((own) => own.id === view.subject);
  if (!meter) throw new ApiError(404, { code: "not-found", message: view.subject });
  const period = periodOf(view.query.get("at"), undefined, meter.by_hand ? "year" : "day");
  const whole = { from: period.from, to: period.to };
  let range = whole;
  const [trouble, log, readings, caption, value, health] = [
    h("div"),
    h("div"),
    h("div.tall"),
    h("span.soft"),
    h("span.live"),
    h("span"),
  ];
  const reset = button(say("还原缩放", "Reset the zoom"), () => zoom(whole), "link");
  const onZoom = ({ "xaxis.range[0]": from, "xaxis.range[1]": to }) =>
    from && zoom({ from: from.slice(0, 19), to: to.slice(0, 19) });
  const plot = chart(view, 300, meter.name, { plotly_relayout: onZoom });

  async function drawChart() {
    const asked = range;
    const found = await view.get(["points", meter.id, "chart"], asked);
    if (asked !== range) return;
    const meaning = found.entries
      ? say("，各条记录的数值", ", entry by entry")
      : say("，各时间段的平均值，已乘倍率", ", the mean of each step, after the multiplier");
    fill(caption, found.unit || say("数值", "Value"), meaning);
    plot.draw([lineOf(found, meter.name, colour(0))], {
      dragmode: canDrag() && "zoom",
      xaxis: timeAxis(found.from, found.to, { fixedrange: false }),
      yaxis: axis({ tickformat: ",~r" }),
      shapes: gapsOf(found, themed("error-wash")),
    });
    return found;
  }

  async function zoom(wanted) {
    range = wanted;
    reset.hidden = range === whole;
    fill(trouble);
    const tell = (error) => void fill(trouble, errorBox(error));
    const drawn = await drawChart().catch(tell);
    await list(wanted, drawn).catch(tell);
  }

  /** A bill that began earlier counts in this time, and so belongs to its evidence. */
  async function list(wanted, drawn) {
    const earlier = drawn?.entries && new Date(drawn.starts[0]) < new Date(drawn.from);
    const reach = earlier ? { ...wanted, from: drawn.starts[0] } : wanted;
    const found = await Promise.all([
      readingsList(view, seen, meter, reach),
      journal(view, seen, { point: meter.id, ...reach }),
    ]);
    if (wanted === range) [readings, log].forEach((holder, i) => fill(holder, found[i]));
  }

  const [events] = await Promise.all([meterEvents(view, seen, meter), zoom(whole)]);
  if (period.running && !meter.by_hand)
    view.every(REFRESH_SECONDS, () => range === whole && drawChart());
  view.onLive((live) => {
    const point = live?.points[meter.id];
    update(value, lastValue(point, meter));
    update(
      health,
      point && [state(point.quality), h("span.soft", ` ${ago(point.time, live.time)}`)],
      point?.error && h("div.bad.small", messageOf(point, "error")),
    );
  });
  const sources = Object.entries(meter.sources).map(([id, name]) =>
    h("a", { href: withQuery(view.address("sources", id), { at: period.at }) }, name),
  );
  const load = withQuery(view.address("analysis"), { tab: "load", point: meter.id, at: period.at });
  const exported = apiAddress(view.address("export"), {
    point: meter.id,
    resolution: "raw",
    titled: true,
    language,
    ...whole,
  });
  return [
    h("a.back", { href: view.address("meters") }, say("‹ 仪表", "‹ Meters")),
    heading(
      meter.name,
      `${meter.kind_name} · ${meter.frequency}`,
      period.level !== "years" && queryButton(view, { point: meter.id, ...whole }, [meter.name], ""),
      periodPicker(period),
    ),
    !meter.in_force &&
      notice(
        "info",
        say("现行监测计划中没有该监测点。", "The plan in force does not have this point."),
      ),
    h(
      "section.card",
      facts([
        [say("最新值", "Last value"), value],
        [say("状态", "Health"), health],
        [say("校准", "Calibration"), calibration(meter)],
        [say("用于", "Used by"), sources.length > 0 && joined(sources, say("、", ", "))],
        ...Object.entries(meter.particulars).map(([key, text]) => [named(PARTICULARS, key), text]),
      ]),
      view.can("editor") &&
        h(
          "div.tools.below",
          actions(view, seen, meter, () => range),
          meter.in_force &&
            meter.kind !== "stock" &&
            connectButton(view, { point: meter.id }, Boolean(meter.device)),
        ),
    ),
    h(
      "section.card",
      trouble,
      plot,
      h(
        "div.legend",
        caption,
        !meter.by_hand && h("span", h("i.swatch.lacking"), say("无数据", "No data")),
        hasLoad(meter) && h("a", { href: load }, say("负荷分析 ›", "Its load ›")),
        canDrag() && h("span.hint", reset, say(" 横向拖动以放大", " Drag across to zoom")),
      ),
    ),
    events,
    h(
      "div.columns.even",
      card(
        say("原始读数", "Raw readings"),
        h("a", { href: exported, download: true }, say("下载 CSV", "Download CSV")),
        readings,
      ),
      card(say("记录与附件", "Records and attachments"), null, log),
    ),
  ];
}
