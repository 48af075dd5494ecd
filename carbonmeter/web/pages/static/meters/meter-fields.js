// The fields of a meter, in the order in which they are known on site.
import { h } from "../lib/dom.js";
import { listed } from "../lib/phrases.js";
import { say } from "../lib/words.js";
import { labelled, selectBox } from "../plan/controls.js";
import { entryFields } from "../plan/entries.js";
import { Renderer } from "../plan/renderer.js";
import { HOW_IT_COUNTS, METERED_KINDS } from "./meter-draft.js";

/** @typedef {import("../plan/types.js").Field} Field */
/** @typedef {import("../plan/types.js").Scope} Scope */
/** @typedef {import("./meter-draft.js").MeterDraft} MeterDraft */
/** @typedef {import("./types.js").ListedMeter} ListedMeter */

/** @param {ListedMeter | undefined} target */
export function nameFor(target) {
  if (!target) return "";
  const users = Object.values(target.sources);
  const name = users.length === 1 && target.kind === "amount" ? users[0] : target.name;
  // The guided start marks a register that is read by hand, and this mark takes that one's place.
  const plain = name.replace(/（表底）$| \(register\)$/, "");
  if (/[）)]$/.test(plain)) return say(`${plain}仪表`, `${plain} meter`);
  return say(`${plain}（仪表）`, `${plain} (meter)`);
}

/** @param {ListedMeter} own */
export function figureName({ name, sources }) {
  const users = Object.values(sources).filter((source) => source !== name);
  return users.length ? `${name} · ${listed(users)}` : name;
}

/** @type {(number: number, title: string) => HTMLElement} */
const step = (number, title) => h("h3.wide.step", h("span", number), title);

/**
 * @param {MeterDraft} meter
 * @param {ListedMeter[]} targets The figures that it may measure.
 * @param {HTMLElement} browser Lists what the device has.
 */
export function meterFields(meter, targets, browser) {
  /** @type {Renderer} */
  const renderer = new Renderer(meter.draft, (scope) => {
    // A key whose field leaves the form is removed, which must not befall another entry.
    const anew = () => renderer.reset();
    const parts = [
      step(1, say("计量什么", "What it measures")),
      targets.length > 0 && targetField(meter, targets, scope, anew),
      pointFields(meter, scope, { name: {} }),
      step(2, say("如何连接", "How it is connected")),
      deviceFields(meter, scope, anew),
      meter.traits && [
        step(3, say("读取什么", "What to read")),
        meter.traits.lists_values && browser,
        readFields(meter, scope),
      ],
    ];
    return /** @type {Node[]} */ (parts.flat(3).filter(Boolean));
  });
  return renderer;
}

/** @type {(meter: MeterDraft, targets: ListedMeter[], scope: Scope, anew: () => void) => Node} */
function targetField(meter, targets, scope, anew) {
  const slot = {
    key: "target",
    get: () => meter.target?.id,
    /** @param {string} id */
    set(id) {
      const target = targets.find((own) => own.id === id);
      meter.measure(target, nameFor(target));
      anew();
    },
  };
  const kept = say(
    "自仪表的第一个读数起改用仪表，此前的数据保持不变。",
    "The meter takes over from its first reading, and the past stays as it is.",
  );
  const field = { label: say("它计量的数据", "The figure that it gives"), help: meter.replaces && kept };
  const options = [
    { value: "", label: say("其他（暂不计入排放）", "Something else, with no tonnes for now") },
    ...targets.map((own) => ({ value: own.id, label: figureName(own) })),
  ];
  return labelled(field, selectBox(slot, field, options, scope));
}

/** @type {(meter: MeterDraft, scope: Scope, anew: () => void) => Node[]} */
function deviceFields(meter, scope, anew) {
  const { draft, device, deviceId } = meter;
  const slot = {
    key: `${meter.point.key}.device`,
    get: () => deviceId,
    /** @param {string} id */
    set(id) {
      meter.connectTo(id);
      anew();
    },
  };
  const known = draft.ids("devices").filter((id) => !draft.isNew(id));
  const options = [
    { value: meter.newDevice, label: say("新设备", "A new device") },
    ...known.map((id) => ({ value: id, label: draft.nameOf("devices", id) })),
  ];
  const choice = { label: say("设备", "Device") };
  const all = entryFields(draft, "devices", deviceId);
  const more = all.find((field) => field.fold)?.fold;
  const isShared = !draft.isNew(deviceId) && !meter.target?.device;
  const fields = all
    .filter((field) => more || field.key !== "name")
    .map((field) => {
      const own = field.key === "name" ? { ...field, required: false, fold: more ?? "" } : field;
      return isShared ? { ...own, fold: say("该设备的连接设置", "Its connection") } : own;
    })
    .map((field) => (["protocol", "profile"].includes(field.key) ? clearsRead(meter, field) : field));
  return [
    ...(known.length ? [labelled(choice, selectBox(slot, choice, options, scope))] : []),
    ...scope.draw(fields, device, { entry: device }),
  ];
}

/** @type {(meter: MeterDraft, field: Field) => Field} A model's first value is its main one. */
const clearsRead = (meter, field) => ({
  ...field,
  ...(field.key === "profile" && {
    label: say("仪表型号", "Model"),
    help: say("列表中没有的型号不必选，在下面给出寄存器即可。", "If it is not listed, describe its register below."),
    options: field.options.map((option) => ({
      ...option,
      label: meter.models.profiles[option.value]?.title ?? option.label,
    })),
  }),
  through: (slot) => ({
    ...slot,
    set(value) {
      slot.set(value);
      const [first] = Object.entries(meter.namedReads);
      meter.setRead(first?.[0], first?.[1]);
      const every = meter.device.get().every;
      if (meter.traits?.polled === false && every === "10 s")
        meter.device.set({ ...meter.device.get(), every: "1 min" });
    },
  }),
});

/** @type {(meter: MeterDraft, scope: Scope) => Node[]} */
function readFields(meter, scope) {
  const names = Object.keys(meter.namedReads);
  const labels = Object.values(meter.draft.forms.protocols).flatMap((own) => Object.values(own.reads).flat());
  const isClicked = meter.traits?.lists_values && !names.length;
  const kinds = meter.draft.field("points").fields.find(({ key }) => key === "kind")?.options ?? [];
  const offered = [...METERED_KINDS, meter.point.get().kind];
  const unusual = say("会清零、倒走或给出无效值代码的表", "A meter that resets, runs backwards or sends codes");
  const hasVolume = /^(万?m3|m3\/h)$/.test(meter.point.get().unit) || meter.point.get().conditions;
  return [
    pointFields(meter, scope, {
      read: {
        fold: isClicked ? say("读取地址（点选后自动填入）", "Its address, filled in by a click") : "",
        open_ended: false,
        options: names.map((value) => labels.find((own) => own.value === value) ?? { value, label: value }),
        through: (slot) => ({ ...slot, set: (read) => meter.setRead(read, meter.namedReads[read]) }),
      },
    }),
    pointFields(meter, scope, {
      kind: {
        options: kinds.filter(({ value }) => offered.includes(value)),
        help: say(
          "只增不减的总数是累计表底；温度、浓度等是状态量。",
          "A total that only rises is a counter. A temperature or a share is a gauge.",
        ),
      },
      unit: {},
      multiplier: {},
      ...(hasVolume && { conditions: {} }),
    }),
    pointFields(meter, scope, Object.fromEntries(HOW_IT_COUNTS.map((key) => [key, { fold: unusual }]))),
  ].flat();
}

/** @type {(meter: MeterDraft, scope: Scope, shown: Record<string, Partial<Field>>) => Node[]} */
function pointFields({ draft, point, pointId }, scope, shown) {
  const fields = entryFields(draft, "points", pointId).filter(({ key }) => key in shown);
  const changed = fields.map((field) => ({ ...field, fold: "", ...shown[field.key] }));
  return scope.draw(changed, point, { entry: point });
}
