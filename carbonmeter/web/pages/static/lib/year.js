// The year that the reader chose, which the links to other pages carry on.
import { withQuery } from "./navigation.js";

const KEY = "carbonmeter-year";
const BY_YEAR = ["overview", "members", "data", "quality", "reports"];
const BY_ANY_PERIOD = ["source", "point", "analysis", "area", "enterprise"];

/**
 * A page that has no period, such as the list of meters, leaves the choice as it is.
 * @param {string} page
 * @param {URLSearchParams} query
 */
export function noteYear(page, query) {
  const year = query.get("at")?.match(/^\d{4}/)?.[0];
  if (year && [...BY_YEAR, ...BY_ANY_PERIOD].includes(page)) sessionStorage.setItem(KEY, year);
  else if (BY_YEAR.includes(page)) sessionStorage.removeItem(KEY);
}

/**
 * @param {string} page
 * @param {string} address
 * @returns {string}
 */
export const inChosenYear = (page, address) =>
  [...BY_YEAR, ...BY_ANY_PERIOD].includes(page)
    ? withQuery(address, { at: sessionStorage.getItem(KEY) })
    : address;
