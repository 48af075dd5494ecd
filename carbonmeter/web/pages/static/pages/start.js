// A new site's first steps: a standard, a plan, and on to the first figure.
import { api, sitePath } from "../lib/api.js";
import { fill, h, toast } from "../lib/dom.js";
import { field, form, mark, submitButton } from "../lib/forms.js";
import { go, here } from "../lib/navigation.js";
import { empty, heading } from "../lib/widgets.js";
import { language, say } from "../lib/words.js";
import { planForm } from "../parts/plan-editor.js";

function steps(current) {
  const names = [
    say("选择核算标准", "Choose a standard"),
    say("填写单位名称", "Name the site"),
    say("调整监测计划", "Fit the plan"),
    say("录入数据", "Enter data"),
  ];
  return h(
    "ol.steps",
    names.map((name, index) =>
      h(
        "li",
        { "aria-current": index === current && "step", class: index < current && "done" },
        name,
      ),
    ),
  );
}

/** JSON's quoted text is YAML's too. The starter's opening comment speaks of commands. */
function filledIn(starter, { name, site }) {
  return starter
    .slice(starter.search(/^# A point is|^format:/m))
    .replace(/^site:.*$/m, () => `site: ${JSON.stringify(site)}`)
    .replace(/^( +name:).*$/m, (_, key) => `${key} ${JSON.stringify(name)}`);
}

function naming(view, standard, holder) {
  const done = ({ site }) => {
    toast(
      say(
        "监测计划已保存。请录入或导入第一批数据。",
        "The plan is stored. Now enter or import the first figures.",
      ),
    );
    go(sitePath(site, "data"));
  };
  const advice = say(
    "这是一份起步用的监测计划。删去贵单位没有的监测点（points）和排放源（sources），并把电网、纯度等改成自己的。以后随时可以再改。",
    "This plan is a start. Delete the points and sources that you do not have, and put in your own grid, purities and the like. You can change it at any time.",
  );
  const fields = [
    field("name", say("单位名称", "Name of the company or park"), { required: true }),
    field("site", say("站点代号", "Short id"), {
      required: true,
      placeholder: "north-plant",
      hint: say(
        "用于网址和命令，以后不能更改。",
        "For addresses and commands. It cannot be changed later.",
      ),
    }),
  ];
  const element = form(
    fields,
    [h("a.button", { href: "/start" }, say("上一步", "Back")), submitButton(say("下一步", "Next"))],
    (values) => {
      const site = values.site.trim();
      if (view.sites.some((own) => own.site === site))
        return mark(element, "site", say("已有这个代号的站点。", "A site has this id already."));
      const text = filledIn(standard.starter, { name: values.name.trim(), site });
      fill(
        holder,
        steps(2),
        h("section.card", h("p", advice), planForm(view, { text }, undefined, done)),
      );
    },
  );
  return fill(holder, steps(1), h("section.card.narrow", element));
}

export async function show(view) {
  const title = view.sites.length
    ? say("新建站点", "A new site")
    : say("欢迎使用 carbonmeter", "Welcome to carbonmeter");
  const head = heading(title, say("四步得到第一个排放量。", "Four steps to your first figure."));
  if (!view.can("admin"))
    return [
      head,
      h("section.card", empty(say("只有管理员可以新建站点。", "Only an admin may add a site."))),
    ];
  const [{ standards }, names] = await Promise.all([
    api.get("/standards"),
    api.get("/names", { language }),
  ]);
  const chosen = standards.find((own) => own.standard === view.query.get("standard"));
  const choice = (own) =>
    h(
      "a.card.choice",
      { href: here({ standard: own.standard }) },
      h("h2", names.standards[own.standard]),
      h("p.soft", { lang: "zh-CN" }, own.edition),
    );
  return [
    head,
    chosen
      ? naming(view, chosen, h("div.column"))
      : [steps(0), h("div.choices", standards.map(choice))],
  ];
}
