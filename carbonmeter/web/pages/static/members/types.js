// The types of a group's page. Nothing loads this file.

/**
 * @typedef {{product: string, unit: string, tco2e_per_unit: number | null, rank: number | null}} Intensity
 * @typedef {import("../month-end/states.js").MonthState} Month
 *
 * @typedef {object} Member
 * @property {string} site
 * @property {string} name
 * @property {number | null} tco2e
 * @property {number} direct_tco2e
 * @property {number | null} rank
 * @property {boolean} complete
 * @property {boolean} provisional
 * @property {number | null} revision
 * @property {string[]} lacking
 * @property {Intensity[]} intensities
 * @property {Month[]} months
 * @property {boolean} late
 * @property {boolean} may_open
 *
 * @typedef {{site: string, name: string, from: string | null, until: string | null}} Membership
 *
 * @typedef {object} Transfer
 * @property {string} seller_name
 * @property {string} buyer_name
 * @property {string} carrier_name
 * @property {string} state
 * @property {string} state_name
 * @property {string} from
 * @property {string} to
 * @property {string} unit
 * @property {number | null} sold
 * @property {number | null} bought
 * @property {number} tco2e
 * @property {boolean} complete
 *
 * @typedef {object} Gate
 * @property {string} carrier_name
 * @property {string} unit
 * @property {string[]} sources
 * @property {number | null} bought
 * @property {number | null} passed_on
 * @property {number | null} rest
 *
 * @typedef {object} Group
 * @property {number} year
 * @property {number} total_tco2e
 * @property {number} own_tco2e
 * @property {number} members_tco2e
 * @property {number} transfers_tco2e
 * @property {boolean} complete
 * @property {boolean} provisional
 * @property {number | null} closed_tco2e
 * @property {Member[]} members
 * @property {Membership[]} memberships
 * @property {Transfer[]} transfers
 * @property {Gate[]} gates
 * @property {string[]} findings
 *
 * @typedef {import("../lib/types.js").View & {sites: {site: string, name: string, trial_of?: string}[]}} GroupView
 */

export {};
