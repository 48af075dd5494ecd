// A measure month by month: for the site by source, or for one area or enterprise.
import { fill, h } from "../lib/dom.js";
import { errorBox } from "../lib/errors.js";
import { periodOf } from "../lib/period.js";
import { colour } from "../lib/plot.js";
import { card } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { change } from "../overview/headline.js";
import { isMostlyEstimated } from "../overview/same-span.js";
import { bars, emissionsOf } from "../parts/bars.js";
import { chosenMeasure, formatOf, titleOf } from "./figures.js";

/** @import {Amounts, Measure, Page} from "./types.js" */

const HEIGHT = 260;

/** @type {(page: Page, measure: Measure) => HTMLElement} The page does not wait for it. */
export function trendCard({ view, period: { year } }, measure) {
  const [holder, period] = [h("div.column"), periodOf(String(year))];
  const key = (
    /** @type {{id: string | null, name: string}} */ { id, name },
    /** @type {number} */ index,
  ) =>
    h(
      "span",
      h("i.swatch", { style: { background: colour(id === null ? -1 : index) } }),
      name || say("其他", "Others"),
    );
  emissionsOf(view, period, { measure, compare: true }).then(
    (
      /** @type {{series: {id: string | null, name: string, tco2e: (number | null)[]}[]}} */ found,
    ) =>
      fill(
        holder,
        h(
          "div.legend",
          found.series.map((own, index) => own.tco2e.some(Boolean) && key(own, index)),
        ),
        bars(view, period, HEIGHT).show(found),
      ),
    (/** @type {Error} */ error) => fill(holder, errorBox(error)),
  );
  return card(
    say(`${year}年逐月${titleOf(measure)}`, `${titleOf(measure)} in each month of ${year}`),
    null,
    holder,
  );
}

/** @type {(page: Page, measure: Measure) => HTMLElement} The site's total on last year's. */
export function onLastYear({ view, period }, measure) {
  const line = h("p.soft");
  const tell = async () => {
    const found = await emissionsOf(view, period, { measure, compare: true });
    const before = found.last_year_total_tco2e;
    if (before === null) return;
    const moved = !isMostlyEstimated(found.totals) && change(found.total_tco2e, before);
    fill(line, moved, say(" 去年同期 ", " same span last year "), formatOf(measure)(before));
  };
  // The chart asks the same of the server, and shows its error.
  tell().catch(() => {});
  return line;
}

/** @type {(page: Page, name: string, amounts: Amounts) => HTMLElement | false} Of a year. */
export function monthsCard({ view, period, analysis }, name, amounts) {
  if (period.level !== "year") return false;
  const [measure, switcher] = chosenMeasure(view);
  const { months = {}, month_marks: marks = {} } = amounts[measure];
  const labels = Array.from(
    { length: 12 },
    (_, i) => `${period.year}-${String(i + 1).padStart(2, "0")}`,
  );
  const has = (/** @type {string} */ month, /** @type {string[]} */ ...kinds) =>
    (marks[month] ?? []).some((mark) => kinds.includes(mark));
  const isEstimate = (/** @type {string} */ month) => has(month, "provisional", "estimated");
  const part = (/** @type {(month: string) => boolean} */ applies) =>
    labels.map((month) => (applies(month) ? (months[month] ?? 0) : 0));
  const series = {
    id: name,
    name,
    tco2e: labels.map((month) => months[month] ?? null),
    estimated_tco2e: part(isEstimate),
    substituted_tco2e: part((month) => !isEstimate(month) && has(month, "substituted")),
  };
  const plot = bars(view, period, HEIGHT).show({
    measure,
    currency: analysis.cost.currency,
    as_of: analysis.change.after.to,
    to: period.to,
    times: labels.map((month) => `${month}-01T00:00`),
    incomplete: labels.map((month) => has(month, "partial", "doubted")),
    series: [series],
  });
  return card(say("逐月", "Month by month"), switcher, plot);
}
