// The types that checked scripts share. Nothing loads this file.

/**
 * What `main.js` gives a page.
 * @typedef {object} View
 * @property {{site: string, name: string, timezone: string, members: string[], trial_of?: string}} site
 * @property {{accounts: boolean, name: string | null, role: string, sites: string[] | null}} session
 * @property {string | undefined} subject
 * @property {URLSearchParams} query
 * @property {AbortSignal} signal
 * @property {(role: string) => boolean} can
 * @property {(...parts: (string | number)[]) => string} address
 * @property {(parts: string | (string | number)[], query?: object) => Promise<any>} get
 * @property {() => Promise<void>} reload
 * @property {(seconds: number, work: () => unknown) => void} every
 * @property {(listener: (live: any) => void) => void} onLive
 * @property {(doubts: object[]) => void} offerRemedies
 */

/**
 * An item of `GET /sites/{site}/meters`.
 * @typedef {object} Meter
 * @property {string} id
 * @property {string} name
 * @property {string} kind
 * @property {string} unit
 * @property {string} hourly_unit
 * @property {boolean} by_hand
 */

export {};
