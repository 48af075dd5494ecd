// The table under the chart, which is also its legend.
import { formatOf, unitOf, why } from "../analysis/figures.js";
import { h } from "../lib/dom.js";
import { NONE, rate, signed } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { periodName } from "../lib/period.js";
import { badge, table, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { isGroupPart, liveRates } from "../members/series.js";
import { SMALLEST_TONNES, bases, state } from "../parts/states.js";
import { change } from "./headline.js";
import { isMostlyEstimated, runningStep, upTo } from "./same-span.js";

export function totalsTable(view, period, emissions, bySource, tintOf, rates) {
  const largest = Math.max(...emissions.totals.map((total) => Math.abs(total.tco2e)), 1e-9);
  const [format, unit] = [
    formatOf(emissions.measure),
    unitOf(emissions.measure, emissions.currency),
  ];
  const inTonnes = emissions.measure === "tco2e";
  const name = (row) => {
    const href =
      row.id &&
      (isGroupPart(row.id)
        ? withQuery(view.address("members"), { at: period.year })
        : bySource
        ? withQuery(view.address("sources", row.id), { at: period.at })
        : withQuery(view.address("enterprise"), { at: period.at, name: row.id }));
    return row.id
      ? [h("i.swatch", { style: { background: tintOf(row.id) } }), h("a", { href }, row.name)]
      : row.name;
  };
  const bar = (row) =>
    row.id &&
    h(
      "div.share",
      h("i", {
        class: row.tco2e < 0 && "deducted",
        style: { width: `${(Math.abs(row.tco2e) / largest) * 100}%`, color: tintOf(row.id) },
      }),
    );
  const shift = (row) =>
    Math.abs((row.current_tco2e ?? 0) - (row.tco2e ?? 0)) >= SMALLEST_TONNES &&
    badge("warning", say("现差 ", "now ") + signed(row.current_tco2e - row.tco2e));
  const now = (row) => row.id && rates.set(row.id, rates.get(row.id) ?? h("span.live")).get(row.id);
  const complete = emissions.totals.every((total) => total.complete);
  const size = (key) => emissions.totals.reduce((sum, total) => sum + Math.abs(total[key]), 0);
  const reach =
    period.level !== "years" && runningStep(emissions) >= 0
      ? upTo(emissions.as_of, period.level)
      : "";
  const compared = emissions.totals.some((total) => total.last_year_tco2e !== null);
  // Whenever the total is compared, so is every row, or the rows would not explain it.
  const isCompared = (row) =>
    !isMostlyEstimated(emissions.totals) || (row.id && !isMostlyEstimated([row]));
  // A deduction is compared by its size.
  const moved = ({ tco2e: own, last_year_tco2e: before }) =>
    own !== null && own * before >= 0 && change(Math.abs(own), Math.abs(before), before < 0);
  const columns = [
    [
      bySource ? say("排放源", "Source") : say("核算单元", "Enterprise"),
      (row) => [
        h(
          "div.named",
          h("span", name(row)),
          h("span.marks", bases(row, false, unit), row.id && shift(row)),
        ),
        why(row.reason),
      ],
    ],
    ["", bar, "bar roomy"],
    inTonnes && [say("当前 t/h", "Now, t/h"), now, "number"],
    [`${periodName(period)} ${reach}`.trim(), (row) => format(row.tco2e), "number"],
    compared && [
      say("去年同期", "Same span last year"),
      (row) => format(row.last_year_tco2e),
      "number roomy",
    ],
    compared && [say("同比", "Change"), (row) => (isCompared(row) && moved(row)) || NONE, "number"],
  ];
  // A refrigerant has no energy, and leaves nothing out.
  const rows = emissions.totals
    .filter((row) => inTonnes || row.tco2e !== null || !row.complete)
    .sort((a, b) => b.tco2e - a.tco2e);
  return table(columns, rows, {
    footer: {
      name: say(`合计（${unit}）`, `Total (${unit})`),
      tco2e: emissions.total_tco2e,
      last_year_tco2e: emissions.last_year_total_tco2e,
      complete,
      estimated_tco2e: size("estimated_tco2e"),
      substituted_tco2e: size("substituted_tco2e"),
      gap_hours: size("gap_hours"),
    },
  });
}

export function showRates(rates, live, bySource) {
  for (const [id, cell] of rates) {
    const own = liveRates(live)
      .filter(([key, source]) => (bySource ? key : (source.accounting_unit ?? key)) === id)
      .map(([, source]) => source);
    const has = (basis) => own.some((source) => source.rate_basis === basis);
    const text = rate(own.reduce((sum, source) => sum + source.rate_tco2e_per_h, 0));
    const guess =
      has("estimated") &&
      h("span.guess", { title: say("按台账暂估", "Estimated from the ledger") }, `≈ ${text}`);
    update(cell, !own.length ? NONE : has("stale") || has("partial") ? state("stale") : guess || text);
  }
}
