import { chosenMeasure, titleOf } from "../analysis/figures.js";
import { fill, h } from "../lib/dom.js";
import { zoneName } from "../lib/format.js";
import { withQuery } from "../lib/navigation.js";
import { periodOf, periodPicker } from "../lib/period.js";
import { colour } from "../lib/plot.js";
import { card, choices, empty, heading } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { membersCard } from "../members/series.js";
import { attention, forecast, intensities, tiles } from "../overview/aside.js";
import { SPANS, rateCard, soFarCard, unitCard } from "../overview/headline.js";
import { cardLink } from "../overview/same-span.js";
import { showRates, totalsTable } from "../overview/totals.js";
import { bars, emissionsOf } from "../parts/bars.js";
import { closedNotice } from "../parts/states.js";

const REFRESH_SECONDS = 20;
const ONWARD = {
  tco2e: ["change", "查看变化原因", "See why it moved"],
  tce: ["energy", "查看实物量和折标系数", "See amounts and coefficients"],
  cost: ["cost", "查看或填写单价", "See or give the prices"],
};

export async function show(view) {
  const period = periodOf(view.query.get("at"), ["years", "year", "month", "day"]);
  const [by, grouping] = choices(view, "by", [
    ["source", say("按排放源", "By source")],
    ["accounting_unit", say("按核算单元", "By enterprise")],
  ]);
  const [measure, measuring] = chosenMeasure(view);
  const load = () =>
    Promise.all([view.get("overview"), emissionsOf(view, period, { by, measure, compare: true })]);
  let [[overview, emissions], { meters }] = await Promise.all([load(), view.get("meters")]);
  const bySource = by === "source";
  const tintOf = (id) => colour(emissions.series.findIndex((series) => series.id === id));
  const spans = Object.keys(SPANS).map((key) => [key, soFarCard(view, key)]);
  const [closed, totals, matters, outlook, perUnit, units] = Array.from({ length: 6 }, () =>
    h("div"),
  );
  const [plot, drawn, rates] = [bars(view, period, 300), h("div"), new Map()];
  const [tab, ...words] = ONWARD[measure];
  const href = withQuery(view.address("analysis"), { at: period.at, tab });
  const onward = h("a", { href }, say(...words), " ›");
  const isGroup = view.site.members.length > 0;
  const ownName = isGroup ? say("本级排放源", "Own sources") : view.site.name;
  const members = isGroup && membersCard(view);
  let entry, latest;

  function draw() {
    for (const own of overview.accounting_units) own.id = own.name;
    // The sources that name no accounting unit stand under the site's id.
    const ofUnits = bySource ? [] : [...emissions.series, ...emissions.totals];
    for (const own of [...ofUnits, ...overview.accounting_units])
      if (own.name === view.site.site) own.name = ownName;
    for (const [key, element] of spans) element.show(overview[key]);
    fill(
      closed,
      emissions.closed.map((year) => closedNotice(view, year)),
    );
    const hasChart = measure === "tco2e" || emissions.total_tco2e !== null;
    if (hasChart !== drawn.contains(plot)) fill(drawn, hasChart && plot);
    plot.show(emissions);
    fill(
      totals,
      emissions.totals.length
        ? totalsTable(view, period, emissions, bySource, tintOf, rates)
        : empty(say("该时段没有排放源。", "No source ran in this period.")),
    );
    fill(matters, attention(view, overview.attention));
    fill(outlook, forecast(overview));
    fill(perUnit, intensities(overview.intensities));
    fill(
      units,
      overview.accounting_units.length > 1 &&
        h(
          "div.units",
          overview.accounting_units.map((own) => unitCard(view, own)),
          members,
        ),
    );
    showRates(rates, latest, bySource);
  }

  async function refresh() {
    [overview, emissions] = await load();
    draw();
  }

  draw();
  view.every(REFRESH_SECONDS, refresh);
  view.onLive((live) => {
    showRates(rates, (latest = live), bySource);
    if (live && (entry ??= live.entry) !== live.entry) refresh().catch(() => {});
    entry = live?.entry ?? entry;
  });
  return [
    heading(
      view.site.name,
      say(
        `监测计划 ${view.site.version} · ${zoneName(view.site.timezone)}`,
        `Plan ${view.site.version} · ${view.site.timezone}`,
      ),
    ),
    h(
      "div.stats",
      rateCard(view, (id) => (bySource ? tintOf(id) : "var(--accent)")),
      spans.map(([, element]) => element),
    ),
    units,
    h(
      "div.columns",
      card(
        titleOf(measure),
        [measuring, overview.accounting_units.length > 1 && grouping, periodPicker(period)],
        closed,
        drawn,
        measure === "cost" &&
          ["month", "day"].includes(period.level) &&
          h(
            "p.soft.small",
            say(
              "账单金额按时间均摊到每天、每小时。",
              "A bill is spread evenly over its days and hours.",
            ),
          ),
        totals,
        h("p.more", onward),
      ),
      h(
        "div.column",
        card(say("需要关注", "Needs attention"), null, matters),
        card(say("今年年末预测", "Year-end forecast"), null, outlook, cardLink(view, "year")),
        card(say("排放强度", "Intensity"), null, perUnit, cardLink(view, "year")),
        tiles(view, meters),
      ),
    ),
  ];
}
