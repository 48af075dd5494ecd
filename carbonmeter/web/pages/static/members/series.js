// A group's members and transfers, among the series of its own sources.
import { h } from "../lib/dom.js";
import { NONE, TCO2E, glance } from "../lib/format.js";
import { unit, update } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { state } from "../parts/states.js";

/** A member's series, or that of the transfers. @param {string} id */
export const isGroupPart = (id) => /^(members|transfers)\//.test(id);

/**
 * The live rates of a site's sources and, for a group, of its members and its transfers.
 * @param {any} live
 * @returns {[string, any][]}
 */
export function liveRates(live) {
  /** @type {[string, any][]} */
  const parts = Object.entries(live?.sources ?? {});
  if (!live?.members) return parts;
  for (const [id, own] of Object.entries(live.members)) parts.push([`members/${id}`, own]);
  const rest = parts.reduce((sum, [, own]) => sum - own.rate_tco2e_per_h, live.rate_tco2e_per_h);
  const name = say("内部交易抵消", "Transfers left out");
  const basis = live.rate_basis === "partial" ? "stale" : live.rate_basis;
  return [...parts, ["transfers/", { name, rate_tco2e_per_h: rest, rate_basis: basis }]];
}

/** Beside the cards of the accounting units. @param {import("../lib/types.js").View} view */
export function membersCard(view) {
  const [figure, marks] = [h("span", NONE), h("span.marks")];
  view.onLive((live) => {
    /** @type {{year_tco2e: number | null, complete: boolean, provisional: boolean}[]} */
    const members = Object.values(live?.members ?? {});
    update(figure, live ? glance(members.reduce((sum, own) => sum + (own.year_tco2e ?? 0), 0)) : NONE);
    update(
      marks,
      members.some((own) => !own.complete) && state("partial"),
      members.some((own) => own.provisional) && state("estimated"),
    );
  });
  return h(
    "section.card",
    h("p.soft", h("a", { href: view.address("members") }, say("成员", "Members")), say(" · 本年", " · this year")),
    h("p.figure.modest", figure, unit(TCO2E)),
    marks,
  );
}
