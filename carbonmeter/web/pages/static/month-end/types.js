// The API's shapes for month-end. Nothing loads this file.

/** @import { MonthState, Signature } from "./states.js" */
/** @import { ListedDoubt } from "../parts/doubt-notice.js" */

/** @typedef {{name: string, sha256: string}} StoredFile */
/** @typedef {{name: string, tco2e: number | null, complete: boolean, activity: number | null, unit: string}} SourceFigure */
/** @typedef {{name: string, value: number | null, unit: string}} OutputFigure */
/** @typedef {{code: string, state: "done" | "due" | "blocking" | "note", point: string | null}} Remark */
/** @typedef {Signature & {kind: "submission" | "approval" | "return", comment: string, total_tco2e: number | null, files: StoredFile[]}} Step */
/** @typedef {{number: number, author: string, at: string, reason: string, files: StoredFile[]}} Entry */

/**
 * @typedef {object} Figures
 * @property {number} total_tco2e
 * @property {boolean} complete
 * @property {boolean} provisional
 * @property {Record<string, SourceFigure>} sources
 * @property {Record<string, OutputFigure>} outputs
 */

/**
 * @typedef {object} Difference
 * @property {"source" | "output"} kind
 * @property {string} id
 * @property {string} name
 * @property {string} unit
 * @property {number | null} before
 * @property {number | null} after
 * @property {boolean} by_later_samples
 */

/**
 * @typedef {object} Details
 * @property {string} site
 * @property {string} name
 * @property {string} shown
 * @property {Record<string, string>} units
 * @property {Figures} figures
 * @property {Figures | null} previous
 * @property {Figures | null} last_year
 * @property {Remark[]} checklist
 * @property {boolean} needs_comment
 * @property {Difference[]} differences
 * @property {number | null} compared_with
 * @property {Step[]} steps
 * @property {ListedDoubt[]} doubts
 * @property {Entry[]} changes
 * @property {Entry[]} originals
 */

/** @typedef {MonthState & Details} Review */

export {};
