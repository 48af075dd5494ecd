// The API's reference, drawn from its own OpenAPI description.
import { request } from "../lib/api.js";
import { fill, h } from "../lib/dom.js";
import { badge, card, heading, table } from "../lib/widgets.js";
import { say } from "../lib/words.js";

const TONES = { get: "good", post: "info", delete: "error" };

/** Text between backticks is code. */
const prose = (text = "") =>
  text.split("`").map((part, index) => (index % 2 ? h("code", part) : part));
const nameOf = (reference) => reference.split("/").at(-1);

function typeOf(schema = {}) {
  if (schema.$ref) return nameOf(schema.$ref);
  if (schema.anyOf ?? schema.oneOf) return (schema.anyOf ?? schema.oneOf).map(typeOf).join(" | ");
  if (schema.enum ?? schema.const)
    return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value)).join(" | ");
  if (schema.items) return `[${typeOf(schema.items)}]`;
  if (schema.additionalProperties?.constructor === Object)
    return `{id: ${typeOf(schema.additionalProperties)}}`;
  return schema.format ?? schema.type ?? "any";
}

function referred(schema = {}) {
  const inner = [
    ...(schema.anyOf ?? schema.oneOf ?? []),
    schema.items,
    schema.additionalProperties,
  ].filter((own) => own?.constructor === Object);
  return schema.$ref ? [nameOf(schema.$ref)] : inner.flatMap(referred);
}

function lazily(summary, content) {
  const body = h("div.opened");
  return h(
    "details",
    { ontoggle: () => body.firstChild || fill(body, content()) },
    h("summary", summary),
    body,
  );
}

function fieldsTable(fields, schemas) {
  const limits = ({ schema: own }) =>
    ["default", "minimum", "maximum", "maxLength"]
      .filter((key) => own[key] !== undefined)
      .map((key) => `${key} ${JSON.stringify(own[key])}`)
      .join(", ");
  const meaning = (own) => [
    prose(own.description ?? own.schema.description),
    " ",
    h("span.soft", limits(own)),
    models(own.schema, schemas),
  ];
  return table(
    [
      [
        say("名称", "Name"),
        (own) => [
          h("code", own.name),
          own.required && h("span.bad", { title: say("必填", "Required") }, " *"),
        ],
        "tight",
      ],
      [say("类型", "Type"), (own) => h("code.soft", typeOf(own.schema))],
      [say("说明", "Meaning"), meaning],
    ],
    fields,
    { stack: true },
  );
}

function model(name, schemas) {
  const { properties = {}, required = [], description } = schemas[name];
  const fields = Object.entries(properties).map(([key, schema]) => ({
    name: key,
    schema,
    required: required.includes(key),
  }));
  return [
    description && h("p.soft", prose(description)),
    fields.length ? fieldsTable(fields, schemas) : h("code", typeOf(schemas[name])),
  ];
}

const models = (schema, schemas) =>
  referred(schema).map((name) => lazily(h("code", name), () => model(name, schemas)));

function bodies(title, content = {}, schemas) {
  return Object.entries(content).map(([type, { schema }]) => [
    h("h3", title, " ", h("code.soft", type)),
    referred(schema).map((name) => model(name, schemas)),
  ]);
}

function operation(
  { method, path, description, summary, parameters = [], requestBody, responses },
  schemas,
) {
  const title = [
    badge(TONES[method] ?? "warning", method.toUpperCase()),
    " ",
    h("code", path),
    " ",
    h("span.soft", { lang: "en" }, summary),
  ];
  const good = Object.entries(responses).filter(([status]) => status.startsWith("2"));
  return lazily(title, () => [
    description && h("p", { lang: "en" }, prose(description)),
    parameters.length > 0 && [h("h3", say("参数", "Parameters")), fieldsTable(parameters, schemas)],
    bodies(say("请求体", "Body"), requestBody?.content, schemas),
    good.map(([status, { content }]) =>
      bodies(say(`响应 ${status}`, `Response ${status}`), content, schemas),
    ),
  ]);
}

export async function show() {
  const {
    info,
    paths,
    components: { schemas },
  } = await (await request("GET", "/openapi.json")).json();
  const groups = new Map();
  for (const [path, methods] of Object.entries(paths)) {
    for (const [method, own] of Object.entries(methods)) {
      const tag = own.tags?.[0] ?? "server";
      groups.set(tag, [...(groups.get(tag) ?? []), { path, method, ...own }]);
    }
  }
  const about = say(
    "页面能做的事，API 都能做。有账户后，程序须发送 `Authorization: Bearer 令牌`。修改类请求加上 `?preview=true` 只显示影响而不保存。所有错误的格式相同：",
    "The API does everything that a page can. Once there are accounts, a program sends `Authorization: Bearer TOKEN`. With `?preview=true` a change shows its effect and stores nothing. Every error has one form:",
  );
  return [
    heading(
      say("API 文档", "API reference"),
      `${info.title} ${info.version}`,
      h("a.button", { href: "/openapi.json", download: "openapi.json" }, "openapi.json"),
    ),
    h(
      "section.card.reference",
      h("p", prose(about)),
      lazily(h("code", "Failure"), () => model("Failure", schemas)),
    ),
    [...groups].map(([tag, own]) =>
      card(
        tag[0].toUpperCase() + tag.slice(1),
        null,
        h(
          "div.reference",
          own.map((one) => operation(one, schemas)),
        ),
      ),
    ),
  ];
}
