// How a run ended: a plan, a comparison, a fleet size, the workbook's faults, or trouble on the way.

import { curve } from "./curve.js";
import { button, html } from "./dom.js";
import { planSections } from "./plan.js";
import { card, faultTable, withRemarks } from "./sections.js";
import { figures, table } from "./tables.js";
import { language, number, say } from "./texts.js";

/** For `paper`, nothing is folded, scrolled or held back. */
export function render(outcome, actions, paper = false) {
  const draw = { plan, comparison, size, faults, trouble }[outcome.event];
  const back = outcome.from && say(outcome.from.event === "plan" ? "result.back_to_plan" : "result.back");
  return [
    back && !paper && html("p", {}, button(`← ${back}`, actions.back, { class: "link" })),
    ...draw(outcome.views?.[language], outcome, actions, paper),
  ].filter(Boolean);
}

function plan(view, outcome, actions, paper) {
  return [
    verdict(
      { tone: view.tone, above: say("result.plan", { scenario: outcome.scenario }), headline: view.verdict },
      html(
        "div",
        { class: "buttons" },
        view.issuable && button(say("result.issue"), actions.issue),
        downloader(actions),
      ),
      view.missed.map((line) => html("p", { class: "caution" }, line)),
      view.doubt && html("p", { class: "caution" }, html("strong", {}, view.doubt)),
      view.standing && html("p", {}, html("strong", {}, view.standing), " ", view.overview),
      outcome.adopted && html("p", { class: "caution" }, say("result.adopted")),
      html("p", {}, view.cost, " ", view.proven && view.quality),
      view.repeats && html("p", {}, view.repeats),
      view.hired && html("p", {}, view.hired),
      view.fixed && html("p", {}, view.fixed),
      !view.proven && html("p", { class: "caution" }, view.quality),
      view.towing && html("p", { class: "caution" }, view.towing),
      converted(outcome.workbook),
      figures(view.figures),
    ),
    ...planSections(view, actions, paper),
  ];
}

function comparison(view, outcome, actions, paper) {
  const topic = ({ label, lines, count, caution }) =>
    count
      ? html(
          "details",
          { open: paper },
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
      outcome.trial && html("p", {}, say("remedies.tried", { remedy: outcome.trial[language] })),
      converted(outcome.workbook),
      table(view.table, { first: Infinity, label: say("result.comparison") }),
      html("p", { class: "quiet small" }, say("result.changes"), " ", view.key),
    ),
    card("scenarios", view.scenarios.map(scenario)),
  ];
}

function size(view, outcome, actions, paper) {
  const cards = [
    view.curve && card("curve", curve(view.curve)),
    view.table.rows.length > 0 &&
      card(
        "sizes",
        table(view.table, { first: Infinity, label: say("result.sizes") }),
        html("p", { class: "quiet small" }, view.key),
      ),
  ];
  return [
    verdict(
      { tone: view.tone, above: say("result.size", { scenario: view.scenario }), headline: view.verdict },
      downloader(actions),
      html("p", { class: !view.proven && "caution" }, view.proof),
      view.findings.map((line) => html("p", {}, line)),
      converted(outcome.workbook),
    ),
    ...withRemarks(view, cards, paper),
  ];
}

function faults(found, _, actions, paper) {
  const headline = say("faults.heading", { count: found.length });
  return [
    verdict(
      { tone: "bad", headline },
      button(say("choose"), actions.choose, { class: "primary" }),
      html("p", {}, say("faults.advice")),
      faultTable(found, say("faults.message"), headline, paper),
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
