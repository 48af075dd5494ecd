// The figures at the top: the rate now, the spans so far, and the enterprises side by side.
import { fill, h } from "../lib/dom.js";
import { NONE, TCO2E, glance, local, percent, rate } from "../lib/format.js";
import { unit, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { liveRates } from "../members/series.js";
import { bases, state } from "../parts/states.js";
import { cardLink, upTo } from "./same-span.js";

export const SPANS = {
  today: ["今日", "Today"],
  month: ["本月", "This month"],
  year: ["本年", "This year"],
};

export function change(now, before, moreIsBetter = false) {
  if (!(before > 0)) return null;
  const share = now / before - 1;
  if (Math.abs(share) < 0.0005) return h("span.change", "±0.0%");
  return h(
    "span.change",
    { class: share > 0 !== moreIsBetter ? "up" : "down" },
    `${share > 0 ? "▲" : "▼"} ${percent(Math.abs(share))}`,
  );
}

function meter(share, mark, over) {
  const width = (part) => `${Math.min(Math.max(part, 0), 1) * 100}%`;
  return h(
    "div.meter",
    { class: over && "over" },
    h("i", { style: { width: width(share) } }),
    h("b", { style: { left: width(mark) } }),
  );
}

export function soFarCard(view, key) {
  const [figure, marks, rest] = [h("span.live", { id: `${key}-total` }), h("span.marks"), h("div")];
  const reach = h("span");
  const element = h(
    "section.card.stat",
    h("header", h("h2", say(...SPANS[key]), " ", reach)),
    h("p.figure", figure, unit(TCO2E)),
    rest,
    marks,
    cardLink(view, key),
  );
  view.onLive((live) => update(figure, live ? glance(live[`${key}_tco2e`]) : NONE));
  element.show = (own) => {
    const { tco2e, last_year_tco2e: before, budget_tco2e: budget } = own;
    const used = budget && percent(tco2e / budget, 0);
    const ofBudget =
      key === "year"
        ? say(`已用预算 ${used}`, `${used} of the budget`)
        : say(`已用均摊预算 ${used}`, `${used} of its share of the budget`);
    fill(reach, `· ${upTo(local(), key)}`);
    fill(marks, bases(own, true));
    fill(
      rest,
      h(
        "p.soft",
        before === null
          ? say("无可比的去年同期数", "No comparable figure for last year")
          : [
              own.mostly_estimated
                ? say("多为暂估，不作比较；", "Mostly provisional, so not compared;")
                : change(tco2e, before),
              say(` 去年同期 ${glance(before)}`, ` same span last year ${glance(before)}`),
            ],
      ),
      budget > 0 && [
        meter(tco2e / budget, own.elapsed, tco2e > budget),
        h("p.soft.small", ofBudget),
      ],
    );
  };
  return element;
}

export function rateCard(view, tintOf) {
  const [figure, marks, mix, time] = [
    h("span.live", { id: "rate" }),
    h("span.marks"),
    h("div.mix"),
    h("p.soft"),
  ];
  const split = h("p.soft.small");
  view.onLive((live) => {
    update(figure, live ? rate(live.rate_tco2e_per_h) : NONE);
    update(marks, live && state(live.rate_basis));
    figure.classList.toggle("stale", live?.rate_basis === "partial");
    update(
      time,
      live
        ? [h("i.pulse"), say("实时 ", "Live at "), local(live.time).slice(11)]
        : say("等待数据…", "Waiting for data…"),
    );
    const rates = liveRates(live).map(([id, source]) => [
      id,
      source.name,
      source.rate_tco2e_per_h ?? 0,
    ]);
    const part = ([id, name, own]) =>
      h("i", { title: name, style: { flexGrow: Math.round(own * 1000), background: tintOf(id) } });
    const sum = (sign) =>
      rate(rates.reduce((total, [, , own]) => total + Math.max(sign * own, 0), 0));
    update(mix, rates.filter(([, , own]) => own > 0).map(part));
    update(
      split,
      live?.rate_tco2e_per_h != null &&
        say(`排放 ${sum(1)}，扣减 ${sum(-1)}`, `${sum(1)} emitted, ${sum(-1)} deducted`),
    );
  });
  return h(
    "section.card.stat.now",
    h("header", h("h2", say("当前排放速率", "Rate now"))),
    h("p.figure", figure, unit(`${TCO2E}/h`)),
    time,
    mix,
    split,
    marks,
    cardLink(view, "today"),
  );
}

export function unitCard(view, own) {
  const comparable = own.last_year_tco2e > 0 && !own.mostly_estimated;
  const compared = comparable && [
    change(own.tco2e, own.last_year_tco2e),
    say(" 同比", " on last year"),
  ];
  return h(
    "section.card",
    h("p.soft", own.name, say(" · 本年", " · this year")),
    h("p.figure.modest", glance(own.tco2e), unit(TCO2E)),
    h("p.soft.small", compared),
    h("span.marks", !own.complete && state("partial"), own.provisional && state("estimated")),
    cardLink(view, "year", { name: own.id }),
  );
}
