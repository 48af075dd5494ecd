// What passes between a group's sites, and what its gate meter measures.
import { h } from "../lib/dom.js";
import { TCO2E, fixed, percent, stretch, tonnes } from "../lib/format.js";
import { listed } from "../lib/phrases.js";
import { badge, card, empty, table, unit } from "../lib/widgets.js";
import { say } from "../lib/words.js";
import { state } from "../parts/states.js";

/** @import { Gate, Group, Transfer } from "./types.js" */

const LEFT_OUT = ["matched", "gate", "no-export"];

/** @type {(value: number | null, shown: string) => unknown} */
const amount = (value, shown) => [fixed(value, 1), value !== null && unit(shown)];

/** @param {Group} group */
export function transfersCard({ transfers, year }) {
  const isWhole = (/** @type {Transfer} */ own) =>
    own.from.startsWith(`${year}-01-01T00`) && own.to.startsWith(`${year + 1}`);
  /** @type {[string, (transfer: Transfer) => unknown, string?][]} */
  const columns = [
    [
      say("供方 → 购方", "Seller → buyer"),
      (own) => [
        `${own.seller_name} → ${own.buyer_name}`,
        !isWhole(own) && h("div.soft.small", stretch(own.from, own.to)),
      ],
      "lead",
    ],
    [say("种类", "Carrier"), (own) => own.carrier_name],
    [say("供方记录", "Sold"), (own) => amount(own.sold, own.unit), "number"],
    [say("购方记录", "Bought"), (own) => amount(own.bought, own.unit), "number"],
    [say(`对合计的影响（${TCO2E}）`, `In the total (${TCO2E})`), (own) => tonnes(own.tco2e), "number"],
    [
      say("处理", "Treatment"),
      (own) =>
        h(
          "span.marks",
          badge(LEFT_OUT.includes(own.state) ? "good" : "warning", own.state_name),
          !own.complete && state("partial"),
        ),
    ],
  ];
  return card(say("内部交易", "Transfers"), null, table(columns, transfers, { stack: true }));
}

/** @param {Gate} gate */
function gateTable({ carrier_name: carrier, unit: shown, sources, bought, passed_on: passed, rest }) {
  const rows = [
    [listed(sources), bought],
    [say("转供成员", "Passed on to members"), passed],
    [say("公用及损耗", "Common use and losses"), rest],
  ];
  /** @type {[string, (row: [string, number | null]) => unknown, string?][]} */
  const columns = [
    [carrier, ([name]) => name],
    [shown, ([, value]) => fixed(value, 1), "number"],
    [say("占比", "Share"), ([, value]) => percent(bought && value !== null ? value / bought : null), "number"],
  ];
  return table(columns, rows);
}

/** @param {Group} group */
export const gateCard = ({ gates }) =>
  card(
    say("关口表", "Gate meter"),
    null,
    gates.length
      ? gates.map(gateTable)
      : empty(say("没有成员经本级的关口表购电或购热。", "No member buys power or heat through a meter of the group's.")),
  );
