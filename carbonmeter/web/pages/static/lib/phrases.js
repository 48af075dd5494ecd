// Small pieces of text that many pages share.
import { monthName } from "./format.js";
import { say } from "./words.js";

/** @type {(items: unknown[]) => string} With the commas of the reader's language. */
export const listed = (items) => items.join(say("、", ", "));

/** @type {(label: string) => string} The name of the month `2025-03`. */
export const monthOf = (label) => monthName(Number(label.slice(5)));
