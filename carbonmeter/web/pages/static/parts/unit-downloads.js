// One enterprise's figures as files, with nothing of its neighbours in them.
import { apiAddress } from "../lib/api.js";
import { h } from "../lib/dom.js";
import { field } from "../lib/forms.js";
import { card } from "../lib/widgets.js";
import { language, say } from "../lib/words.js";
import { chosenIn, downloadButtons } from "./downloads.js";

/** @import { View } from "../lib/types.js" */

/** @type {(view: View, year: number, chosen: () => string) => unknown} */
export function unitDownloads(view, year, chosen) {
  const offered = (/** @type {string} */ label, /** @type {object} */ query) => ({
    label,
    kind: "CSV",
    address: () =>
      apiAddress(view.address("export"), {
        ...query,
        year,
        language,
        accounting_unit: chosen(),
        titled: true,
      }),
  });
  return [
    downloadButtons([
      offered(say("逐月排放量", "Tonnes by month"), { resolution: "month" }),
      offered(say("逐月能耗与费用", "Energy and cost by month"), { analysis: true }),
    ]),
    h(
      "p.soft.small",
      say(
        "文件按当前记录生成，只含该企业的排放源，可以直接交给企业。",
        "The files are from today's records and hold only this enterprise's sources, so they can be given to it.",
      ),
    ),
  ];
}

/** @type {(view: View, year: number) => Promise<HTMLElement | false>} */
export async function unitDownloadsCard(view, year) {
  /** @type {{accounting_units: string[]}} */
  const { accounting_units: units } = await view.get("accounting-units", { year });
  const options = units.map((name) => [name, name === view.site.site ? view.site.name : name]);
  const chosen = field("accounting_unit", say("核算单元", "Enterprise"), { options });
  return (
    units.length > 1 &&
    card(
      say("单个企业的数据", "One enterprise's figures"),
      null,
      h("div.fields", chosen),
      unitDownloads(view, year, () => chosenIn(chosen)),
    )
  );
}
