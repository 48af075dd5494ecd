// A group's members and transfers, among the series of its own sources.
import { say } from "../lib/words.js";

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
