// The types of the plan's forms. carbonmeter/views/plan_forms/ describes each key of the first four.

/** @typedef {{unit: string, default: number | null, proposal: string | null, source: string}} Hint */
/** @typedef {{value: string, label: string, aliases?: string[], group?: string, hints?: Record<string, Hint>}} Option */

/**
 * @typedef {object} Field
 * @property {string} key
 * @property {string} type
 * @property {string} label
 * @property {string} help
 * @property {boolean} required
 * @property {string} default
 * @property {string} default_from
 * @property {string} fold
 * @property {Option[]} options
 * @property {boolean} open_ended
 * @property {string[]} units
 * @property {string[]} refers_to
 * @property {(string | null)[] | null} kinds
 * @property {boolean} takes_quantity
 * @property {boolean} takes_grid
 * @property {boolean | null} accumulates
 * @property {string} last_day
 * @property {boolean} date_only
 * @property {boolean} short
 * @property {string} keyed_by
 * @property {string[]} chosen_by
 * @property {Field[]} fields
 * @property {(slot: Slot) => Slot} [through] Changes how the form reads and writes the key.
 * @property {string} [control] Names a control of its own.
 * @property {Partial<Field>} [points] What differs for its points, as against its fixed figure.
 * @property {string} [point_name] Proposed for a new point.
 * @property {string} [new_point] Its own words for making a point.
 * @property {string} [figure] Its own word for a fixed figure.
 * @property {string} [unset] Its own words for leaving it out.
 */

/**
 * @typedef {object} Forms
 * @property {Field[]} plan
 * @property {Record<string, {fields: Field[], hints: Record<string, Hint>, uses_energy: boolean, buys_power: boolean, has_counterparty: boolean}>} methods
 * @property {Record<string, {label: string, fields: Field[], read: Field[], reads: Record<string, Option[]>}>} protocols
 * @property {(Option & {dimension: string, in_an_hour: string | null, usual: boolean})[]} units
 * @property {Record<"grid" | "name" | "label" | "level" | "year" | "value" | "publication", string>[]} grids
 */

/**
 * One place in a draft. Setting `undefined` removes the key.
 * @typedef {{key: string, get: () => any, set: (value: any) => void}} Slot
 */

/**
 * What a control may use while it is drawn.
 * @typedef {object} Scope
 * @property {import("./draft.js").Draft} draft
 * @property {Map<string, any>} memory What the form shows and the plan does not hold, by key.
 * @property {Set<string>} shownPoints The new points whose fields are already on the form.
 * @property {(fields: Field[], holder: Slot, more?: Partial<Scope>) => Node[]} draw
 * @property {(field: Field, slot: Slot) => Node} drawOne
 * @property {() => void} redraw
 * @property {Slot} [entry] The source, point or device that the field belongs to.
 * @property {Record<string, Hint>} [hints]
 * @property {Record<string, string[]>} [otherUnits] By input, those of its other alternatives.
 */

export {};
