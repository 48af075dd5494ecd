import { sourceChange } from "../analysis/change.js";
import { loadPage } from "../analysis/page.js";
import { fill, h, joined } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { TCO2E, significant, tonnes } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { periodName, periodOf, periodPicker } from "../lib/period.js";
import { axis, chart, colour, plain, timeAxis } from "../lib/plot.js";
import { badge, card, heading, table, unit, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { connectButton } from "../parts/add-meter.js";
import { bars, emissionsOf } from "../parts/bars.js";
import { findingsTable } from "../parts/findings.js";
import { lineOf } from "../parts/lines.js";
import { queryButton } from "../parts/raise-query.js";
import { bases, closedNotice, state } from "../parts/states.js";

const MOST_PANELS = 5;
const PANEL_HEIGHT = 120;
const REFRESH_SECONDS = 20;
const ORIGIN_TONES = { measured: "good", calculated: "info", default: "plain", given: "plain" };

const toneOf = (input) => (input.marks.length ? "warning" : ORIGIN_TONES[input.origin]);

const isSwitch = ({ unit, values }) =>
  !unit && values.every((value) => value >= 0 && value <= 1 + 1e-6);

function working(source) {
  const { gas, formula, numbers, tco2e_per_tonne: factor } = source;
  const line = (left, ...right) => [h("span.left", left), h("span", "="), h("span", right)];
  return h(
    "div.formula",
    line(gas, formula),
    numbers && line("", numbers),
    source.tonnes !== null &&
      line(
        "",
        h("b", factor === 1 ? tonnes(source.tonnes) : significant(source.tonnes)),
        ` t ${gas}`,
      ),
    source.tonnes !== null &&
      factor !== 1 &&
      line(
        "CO₂e",
        `${significant(source.tonnes)} × ${factor < 0 ? `(${significant(factor)})` : significant(factor)} = `,
        h("b", tonnes(source.tco2e)),
        ` ${TCO2E}`,
      ),
  );
}

function inputsTable(view, source, period) {
  const link = (point) =>
    h(
      "a",
      {
        href: withQuery(view.address("meters", point.id), {
          at: point.by_hand ? (period.year ?? period.at) : period.at,
        }),
      },
      point.name,
    );
  return table(
    [
      [say("参数", "Input"), (input) => input.name, "lead"],
      [say("数值", "Value"), (input) => [significant(input.value), unit(input.unit)], "number"],
      [say("类型", "Origin"), (input) => badge(toneOf(input), input.origin_name)],
      [
        say("依据", "Evidence"),
        (input) =>
          joined(
            [...input.points.map(link), input.citation && h("span.soft", input.citation)],
            " · ",
          ),
      ],
    ],
    source.inputs,
    { stack: true },
  );
}

/** The metered inputs and the tonnes on one time axis: a flare's flow, methane, flame and result. */
async function together(view, source, period) {
  const points = [
    ...new Map(
      source.inputs
        .flatMap((input) => input.points)
        .filter((point) => !point.by_hand)
        .map((point) => [point.id, point]),
    ).values(),
  ];
  if (!points.length || period.level === "years") return null;
  const [range, step] = [
    { from: period.from, to: period.to },
    period.level === "year" ? "day" : "hour",
  ];
  const asked = points
    .slice(0, MOST_PANELS)
    .map((point) => view.get(["points", point.id, "chart"], range));
  const [emissions, ...charts] = await Promise.all([
    view.get("emissions", { ...range, step, source: source.id }),
    ...asked,
  ]);
  const result = {
    starts: emissions.times,
    ends: [...emissions.times.slice(1), emissions.to],
    values: emissions.times
      .map((_, i) => emissions.series[0]?.tco2e[i] ?? null)
      .map((value) => (value === null ? null : value / source.tco2e_per_tonne)),
    unit: step === "day" ? say("t/日", "t a day") : say("t/小时", "t an hour"),
  };
  const outcome =
    source.tco2e_per_tonne < 0
      ? say(`${source.gas} 扣减量`, `${source.gas} deducted`)
      : say(`${source.gas} 排放量`, `${source.gas} emitted`);
  const panels = [...charts.map((own, i) => [own, points[i].name]), [result, outcome]];
  const layout = {
    xaxis: timeAxis(period.from, period.to, { anchor: `y${panels.length}` }),
    annotations: [],
    hoversubplots: "axis",
    margin: { l: 8, r: 8, t: 8, b: 8 },
  };
  const traces = panels.map(([own, name], i) => {
    const [suffix, top] = [i ? i + 1 : "", 1 - i / panels.length];
    layout[`yaxis${suffix}`] = axis({
      domain: [Math.max(top - 1 / panels.length, 0), top - 0.26 / panels.length],
      nticks: 4,
      tickformat: ",~r",
      ...(isSwitch(own) && { range: [-0.15, 1.15], dtick: 1 }),
    });
    const text = plain(own.unit ? `${name} · ${own.unit}` : name);
    layout.annotations.push({
      text,
      xref: "paper",
      yref: "paper",
      x: 0,
      y: top - 0.26 / panels.length,
      xanchor: "left",
      yanchor: "bottom",
      showarrow: false,
      font: { color: colour(i) },
    });
    return lineOf(own, name, colour(i), { yaxis: `y${suffix}` });
  });
  return { traces, layout };
}

/** Call `show(figure)` on the result. It stays empty for a source with no meter. */
function togetherCard(view) {
  const [element, title] = [h("div"), say("仪表与排放对照", "Meters and tonnes together")];
  let plot;
  element.show = (figure) => {
    if (!figure) return;
    if (!plot) {
      plot = chart(view, PANEL_HEIGHT * figure.traces.length + 40, title);
      fill(element, card(title, null, plot));
    }
    plot.draw(figure.traces, figure.layout);
  };
  return element;
}

function summary(source, emissions) {
  const total = emissions.totals[0] ?? { tco2e: null, current_tco2e: null, complete: true };
  // The chart's figures are shared, and may be some seconds older than the formula's.
  const frozen = total.tco2e !== total.current_tco2e;
  return h(
    "div.named",
    h(
      "p.figure",
      h("span", { id: "source-total" }, tonnes(frozen ? total.tco2e : source.tco2e)),
      unit(TCO2E),
    ),
    h(
      "span.marks",
      source.tco2e_per_tonne < 0 && badge("info", say("扣减项", "Deduction")),
      bases(total, true),
    ),
  );
}

function formulaCard(view, source, period) {
  return card(
    say("计算公式", "Formula"),
    source.provisional && state("estimated"),
    working(source),
    h(
      "p.soft.small",
      say(
        `依据《${source.edition}》${source.clause}。逐小时计算后求和；因子为可复现该结果的加权平均值。`,
        `By ${source.clause} of ${source.edition}. Worked out hour by hour and summed; a factor is the weighted mean that reproduces the sum.`,
      ),
    ),
    inputsTable(view, source, period),
  );
}

export async function show(view) {
  const period = periodOf(view.query.get("at"));
  const [closed, total, findings, formula] = [h("div"), h("div"), h("div"), h("div.column")];
  const [plot, meters] = [period.level !== "hour" && bars(view, period, 260), togetherCard(view)];

  async function refresh() {
    const [source, emissions] = await Promise.all([
      view.get(["sources", view.subject], { from: period.from, to: period.to }),
      emissionsOf(view, period, { source: view.subject }),
    ]);
    update(
      closed,
      emissions.closed.map((year) => closedNotice(view, year)),
    );
    update(total, summary(source, emissions));
    if (plot) plot.show(emissions);
    update(findings, findingsTable(view, source.findings, { withSource: false }));
    update(formula, formulaCard(view, source, period));
    meters.show(await together(view, source, period));
    return source;
  }

  const source = await refresh();
  // This takes the whole site's analysis, so the page neither waits for it nor renews it.
  const compared = h("div");
  if (period.level !== "years")
    loadPage(view, period).then(
      (page) => fill(compared, sourceChange(page, source.id)),
      (error) => fill(compared, errorBox(error)),
    );
  if (period.running) view.every(REFRESH_SECONDS, refresh);
  const about = [
    source.method_name,
    ...Object.values(source.details),
    source.accounting_unit !== view.site.site && source.accounting_unit,
  ];
  return [
    h(
      "a.back",
      { href: withQuery(view.address(), { at: period.at }) },
      say("‹ 总览", "‹ Overview"),
    ),
    heading(
      source.name,
      about.filter(Boolean).join(" · "),
      connectButton(view, { source: source.id }),
      period.level !== "years" &&
        queryButton(view, { source: source.id, from: period.from, to: period.to }, [source.name, periodName(period)], ""),
      periodPicker(period),
    ),
    closed,
    h(
      "div.columns.even",
      h(
        "div.column",
        card(periodName(period), null, total, plot),
        card(say("数据问题", "Findings"), null, findings),
      ),
      formula,
    ),
    compared,
    meters,
  ];
}
