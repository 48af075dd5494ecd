// Places in a plan's plain data. A form writes only through these, so what it leaves alone stays.

/** @typedef {import("./types.js").Slot} Slot */

/**
 * @param {unknown} value
 * @returns {value is Record<string, unknown>}
 */
export const isMapping = (value) =>
  typeof value === "object" && value !== null && !Array.isArray(value);

/**
 * A key of a mapping. A mapping that loses its last key goes too.
 * @param {Slot} holder
 * @param {string} key
 * @returns {Slot}
 */
export function keyOf(holder, key) {
  const mapping = () => (isMapping(holder.get()) ? holder.get() : {});
  const get = () => (Object.hasOwn(mapping(), key) ? (mapping()[key] ?? undefined) : undefined);
  return {
    key: holder.key ? `${holder.key}.${key}` : key,
    get,
    set(value) {
      if (value === get()) return;
      const changed = { ...mapping(), [key]: value };
      if (value === undefined) delete changed[key];
      holder.set(Object.keys(changed).length ? changed : undefined);
    },
  };
}

/**
 * An item of a list. It keeps its place when it is emptied.
 * @param {Slot} holder
 * @param {number} index
 * @returns {Slot}
 */
export function itemOf(holder, index) {
  return {
    key: `${holder.key}.${index}`,
    get: () => holder.get()?.[index] ?? undefined,
    set: (value) => holder.set(Object.assign([...(holder.get() ?? [])], { [index]: value ?? null })),
  };
}

/**
 * A mapping that is written as plain text while it has only its `first` key.
 * @param {Slot} slot
 * @param {string} first
 * @returns {Slot}
 */
export function spelledOut(slot, first) {
  return {
    key: slot.key,
    get: () => (typeof slot.get() === "string" ? { [first]: slot.get() } : slot.get()),
    set: (value) => slot.set(Object.keys(value ?? {}).join() === first ? value[first] : value),
  };
}

/**
 * A slot for what a form must remember and a plan does not hold.
 * @param {Map<string, any>} memory
 * @param {string} key
 * @returns {Slot}
 */
export const remembered = (memory, key) => ({
  key,
  get: () => memory.get(key),
  set: (value) => memory.set(key, value),
});
