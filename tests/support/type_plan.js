// Types a plan's points and sources into their forms' controls, and gives the plan that results.
async ({ points, sources, ...header }) => {
  const { entryForm } = await import("/static/parts/plan-forms.js");
  const data = { ...header, points: {}, sources: {} };
  const { draftOf, formsOf } = await import("/static/plan/draft.js");
  const { methods } = await formsOf(header.standard);
  const options = (field) => [...field.options, ...field.fields.flatMap(options)];
  const known = Object.values(methods).flatMap((method) => method.fields.flatMap(options));
  let form;
  const controls = () => [...form.element.querySelectorAll("[name]")];
  const named = (name) => controls().find((control) => control.name === name);
  const offers = (control, value) => [...control.options].some((own) => own.value === value);
  function set(control, value) {
    control.value = value;
    control.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function type(name, value) {
    const control = named(name);
    if (Array.isArray(value))
      return value.forEach((item, index) => {
        if (!named(`${name}.${index}`)) named(name).click();
        type(`${name}.${index}`, item);
      });
    if (value.value) return type(name, value.value), type(`${name}.source`, value.source);
    if (typeof value === "object") {
      if (control?.type === "checkbox") set(Object.assign(control, { checked: true }), "on");
      for (const [key, item] of Object.entries(value)) {
        if (!named(`${name}.${key}`)) set(named(name), key);
        type(`${name}.${key}`, item);
      }
      return;
    }
    if (control.tagName !== "SELECT") return set(control, value);
    const alike = known.filter((own) => own.aliases.includes(value)).map((own) => own.value);
    const option = [value, ...alike].find((own) => offers(control, own));
    if (option) return set(control, option);
    if (!offers(control, "/figure")) return set(control, "\0other"), set(named(name), value);
    const [number, unit] = value.split(" ");
    set(control, "/figure");
    set(named(name), number);
    type(`${name}:unit`, unit);
  }

  /** Tries the alternatives until every key has a field. */
  function reveal(prefix, keys, tried = []) {
    if (keys.every((key) => named(`${prefix}.${key}`))) return true;
    const way = controls().find(({ name }) => name.startsWith(`${prefix}:`) && !tried.includes(name));
    return [...(way?.options ?? [])].some(({ value }) => {
      set(named(way.name), value);
      return reveal(prefix, keys, [...tried, way.name]);
    });
  }

  for (const [section, entries] of Object.entries({ points, sources }))
    for (const [id, { method, kind, ...keys }] of Object.entries(entries)) {
      const draft = await draftOf({ data, profiles: {} });
      form = entryForm(draft, section, null, {}).renderer;
      set(controls()[0], id);
      type(`${section}.${id}.${method ? "method" : "kind"}`, method ?? kind ?? "derived");
      if (!reveal(`${section}.${id}`, Object.keys(keys))) throw new Error(`${id} lacks a field`);
      for (const [key, value] of Object.entries(keys)) type(`${section}.${id}.${key}`, value);
      data[section] = { ...data[section], ...draft.changes()[section] };
    }
  return data;
}
