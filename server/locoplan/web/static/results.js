// How a run ended: a plan, a comparison, the workbook's faults, or trouble on the way.

import { diagram } from "./diagram.js";
import { button, html } from "./dom.js";
import { figures, table } from "./tables.js";
import { language, number, say } from "./texts.js";

export function render(outcome, actions) {
  const draw = { plan, comparison, faults, trouble }[outcome.event];
  return draw(outcome.views?.[language], outcome, actions).filter(Boolean);
}

function plan(view, outcome, actions) {
  const section = (name, count, content) => count > 0 && folded(say(`result.${name}`), count, content);
  const listed = (name) => {
    const { rows, more } = view[name];
    return section(name, rows.length + more, () =>
      table(view[name], { first: 30, label: say(`result.${name}`) }),
    );
  };
  const remarks = (name) => faultTable(view[name], say("result.remark"), say(`result.${name}`));
  return [
    actions.back && html("p", {}, button(`← ${say("result.back")}`, actions.back, { class: "link" })),
    verdict(
      { tone: view.tone, above: say("result.plan", { scenario: outcome.scenario }), headline: view.verdict },
      html(
        "div",
        { class: "buttons" },
        view.issuable && button(say("result.issue"), actions.issue),
        downloader(actions),
      ),
      view.standing && html("p", {}, html("strong", {}, view.standing), " ", view.overview),
      outcome.adopted && html("p", { class: "caution" }, say("result.adopted")),
      html("p", {}, view.cost, " ", view.proven && view.quality),
      !view.proven && html("p", { class: "caution" }, view.quality),
      view.towing && html("p", { class: "caution" }, view.towing),
      converted(outcome.workbook),
      figures(view.figures),
    ),
    view.changed.rows.length > 0 &&
      card("changed", table(view.changed, { first: 12, label: say("result.changed") })),
    view.warnings.length > 0 && card("warnings", remarks("warnings")),
    view.shortfalls.rows.length > 0 &&
      card("shortfalls", table(view.shortfalls, { first: 6, label: say("result.shortfalls") })),
    view.diagram && card("diagram", diagram(view.diagram)),
    ...view.folded.map(listed),
    section("assumptions", view.assumptions.length, () => remarks("assumptions")),
  ];
}

function comparison(view, outcome, actions) {
  const topic = ({ label, lines, count, caution }) =>
    count
      ? html(
          "details",
          {},
          html("summary", {}, `${label} (${number(count)})`),
          html(
            "ul",
            {},
            lines.map((line) => html("li", {}, line)),
          ),
        )
      : caution
        ? lines.map((line) => html("p", { class: "caution" }, line))
        : html("p", {}, html("strong", {}, `${label}: `), lines.join(" "));
  const scenario = ({ name, verdict: said, topics }) =>
    html(
      "div",
      { class: "scenario", role: "group", "aria-label": name },
      html(
        "div",
        {},
        html("h4", {}, name),
        said && button(say("result.open"), () => actions.open(name), { class: "link" }),
      ),
      html("div", { class: "topics" }, said && html("p", {}, said), topics.map(topic)),
    );
  return [
    verdict(
      { above: say("result.comparison"), headline: view.verdict },
      downloader(actions),
      converted(outcome.workbook),
      table(view.table, { first: Infinity, label: say("result.comparison") }),
      html("p", { class: "quiet small" }, say("result.changes"), " ", view.key),
    ),
    card("scenarios", view.scenarios.map(scenario)),
  ];
}

function faults(found, _, actions) {
  const headline = say("faults.heading", { count: found.length });
  return [
    verdict(
      { tone: "bad", headline },
      button(say("choose"), actions.choose, { class: "primary" }),
      html("p", {}, say("faults.advice")),
      faultTable(found, say("faults.message"), headline),
    ),
  ];
}

function trouble(_, { key, status, message }, actions) {
  const said = key ? say(key, { status: String(status) }) : (message[language] ?? message);
  const needsFile = key === "trouble.changed" || key === "trouble.several" || status === 413;
  return [
    verdict(
      { tone: "caution", headline: say("trouble.heading") },
      needsFile ? button(say("choose"), actions.choose) : button(say("trouble.again"), actions.again),
      html("p", { role: "alert" }, said, " ", status === 401 && say("trouble.token")),
    ),
  ];
}

function verdict({ tone = "", above, headline }, action, ...content) {
  const title = html(
    "div",
    {},
    above && html("p", { class: "quiet" }, above),
    html("h2", { tabindex: -1 }, headline),
  );
  return html(
    "section",
    { class: `card verdict ${tone}` },
    html("div", { class: "heading" }, title, action),
    content,
  );
}

const downloader = (actions) => button(say("result.download"), actions.download, { class: "primary" });

const converted = ({ was, extension }) =>
  was !== extension && html("p", { class: "quiet" }, say("result.converted", { was }));

const card = (name, content) =>
  html("section", { class: "card", id: name }, html("h3", {}, say(`result.${name}`)), content);

/** Its content is built when it is first opened. */
function folded(title, count, content) {
  const summary = html("summary", {}, html("h3", {}, title), html("span", { class: "quiet" }, number(count)));
  const details = html("details", { class: "card" }, summary);
  details.addEventListener("toggle", () => details.append(content()), { once: true });
  return details;
}

function faultTable(found, about, label) {
  const placed = found.some((fault) => fault.sheet);
  const places = placed ? ["sheet", "cell"] : [];
  const columns = [
    ...places.map((name) => ({ label: say(`faults.${name}`), holds: "place" })),
    { label: about, holds: "prose" },
  ];
  const rows = found.map((fault) => [...places.map((name) => fault[name] ?? ""), fault.message]);
  return table({ columns, rows }, { first: 50, label });
}
