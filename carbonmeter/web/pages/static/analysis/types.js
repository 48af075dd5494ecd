// What `GET /sites/{site}/analysis/page` gives. Nothing loads this file.

/** @typedef {"tco2e" | "tce" | "cost"} Measure */
/** @typedef {import("../lib/types.js").View} View */

/**
 * @typedef {object} Period From `lib/period.js`.
 * @property {string} at
 * @property {string} level
 * @property {string} from
 * @property {string} to
 * @property {number} year
 * @property {boolean} running
 */

/**
 * @typedef {object} Figure
 * @property {number | null} value
 * @property {string[]} marks
 * @property {string | null} reason
 * @property {Record<string, number | null>} [months]
 * @property {Record<string, string[]>} [month_marks]
 */

/** @typedef {Record<Measure, Figure>} Amounts */
/** @typedef {Amounts & {name: string, unit: string, is_money: boolean, output: Figure}} PerOutput */
/** @typedef {Amounts & {source: string, within: string | null, area: string | null}} Flow */
/** @typedef {Amounts & {sources: Record<string, Amounts>}} Remainder */
/** @typedef {{name: string, within: string | null, intensity: Record<string, PerOutput>}} AreaKeys */
/** @typedef {Remainder & AreaKeys} Area */
/** @typedef {{carrier: string, carrier_name: string, activity: Figure, unit: string}} SourceKeys */
/** @typedef {Amounts & SourceKeys & {name: string}} Source */

/**
 * @typedef {object} Causes All are null where the periods cannot be compared.
 * @property {number | null} before_tco2e
 * @property {number | null} after_tco2e
 * @property {number | null} tco2e
 * @property {number | null} output
 * @property {number | null} efficiency
 * @property {number | null} factor
 * @property {number | null} other
 * @property {string | null} reason
 * @property {string} [sentence]
 */

/** @typedef {Causes & {sources: Record<string, Causes>}} GroupChange */
/** @typedef {{from: string, to: string, output: number | null}} Span */

/**
 * @typedef {object} ChangeKeys
 * @property {Span} before
 * @property {Span} after
 * @property {string[]} marks
 * @property {string | null} product
 * @property {string | null} note
 * @property {Record<string, GroupChange>} accounting_units
 * @property {Record<string, GroupChange>} areas
 * @property {GroupChange | null} unallocated
 */

/**
 * @typedef {object} Target
 * @property {string} area
 * @property {string} label
 * @property {string} unit
 * @property {Figure} target
 * @property {Figure} actual
 * @property {boolean | null} met
 * @property {string[]} missed_months
 */

/**
 * @typedef {object} Energy
 * @property {Figure} total_tce
 * @property {Figure} equivalent_tce
 * @property {Record<string, Figure>} sources
 * @property {Record<string, {value: number | null, unit: string, origins: string[],
 *   citation: string}>} coefficients
 * @property {Record<string, PerOutput>} intensity
 */

/**
 * @typedef {object} Cost
 * @property {string} currency
 * @property {Figure} total
 * @property {Record<string, Figure>} sources
 * @property {Record<string, Record<string, {energy: Figure, unit: string, cost: Figure}>>} bands
 * @property {Record<string, Figure>} outside_bands
 */

/** @typedef {Record<string, {tonnes: Figure, gwp: number | null, tco2e: Figure}>} Gases */
/** @typedef {{label: string, tco2e: Figure}} Step */

/**
 * @typedef {object} Scopes
 * @property {string | null} gwp
 * @property {Figure} scope1_tco2e
 * @property {Figure} scope2_location_tco2e
 * @property {Figure} scope2_market_tco2e
 * @property {Figure} total_location_tco2e
 * @property {Figure} total_market_tco2e
 * @property {Figure} standard_tco2e
 * @property {Record<string, Figure>} scope1
 * @property {Record<string, Figure>} scope2_location
 * @property {Record<string, Figure>} scope2_market
 * @property {Gases} gases
 * @property {Gases} montreal
 * @property {Record<string, {bought_mwh: Figure, green_mwh: Figure, residual: boolean}>} power
 * @property {Step[]} reconciliation
 * @property {Step[]} market_reconciliation
 * @property {string[]} left_out
 * @property {string[]} notes
 */

/**
 * @typedef {object} Analysis
 * @property {string[]} months
 * @property {Amounts} total
 * @property {Record<string, Source>} sources
 * @property {Record<string, Amounts>} accounting_units
 * @property {Energy} energy
 * @property {Cost} cost
 * @property {Record<string, Area>} areas
 * @property {Remainder} unallocated
 * @property {Flow[]} flows
 * @property {Target[]} targets
 * @property {Scopes} scopes
 * @property {Record<string, import("./mine-gas.js").Mine>} methane
 * @property {Record<string, import("./gas-balance.js").Balance>} gas_balances
 * @property {GroupChange & ChangeKeys} change
 * @property {{code: string, message: string, area: string | null}[]} findings
 */

/** @typedef {{id: string, name: string, has_page: boolean}} NamedPoint */
/** @typedef {{name: string, unit: string, before: number | null, after: number | null}} Input */
/** @typedef {{share: number | null, part: NamedPoint | null, of: NamedPoint | null}} Take */

/**
 * @typedef {object} Page With the view and the period for which it was fetched.
 * @property {View} view
 * @property {Period} period
 * @property {string} against
 * @property {Analysis} analysis
 * @property {Record<string, {name: string, accounting_unit: string, inputs: Input[],
 *   takes: Record<string, Take>, takes_stations: boolean}>} sources
 * @property {NamedPoint | null} product
 * @property {number} estimated_share
 */

export {};
