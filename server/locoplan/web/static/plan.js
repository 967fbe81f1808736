// What stands under a plan's verdict, narrowed by the search.

import { chart, linesFor } from "./chart.js";
import { diagram } from "./diagram.js";
import { button, html } from "./dom.js";
import { searchable } from "./search.js";
import { card, folded, withRemarks } from "./sections.js";
import { pick, table } from "./tables.js";
import { number, say } from "./texts.js";
import { yardOrders } from "./yards.js";

export function planSections(view, actions, paper) {
  const tables = ["changed", "shortfalls", "remedies", "shop", "rosters", "chart", "yard_orders", ...view.folded];
  const partial = tables.some((name) => view[name]?.more > 0);
  const found = searchable(view.names, (search) => sections(view, search, actions, paper), { partial, paper });
  return withRemarks(view, found, paper);
}

/** `search` is null where nothing is looked for. */
function sections(view, search, actions, paper) {
  const narrowed = (whole) => (search ? pick(whole, search.placesIn(whole)) : whole);
  const laid = (name, shown, first) =>
    table(shown, { first: paper ? Infinity : first, label: say(`result.${name}`) });

  function open(name, first) {
    const shown = narrowed(view[name]);
    return shown.rows.length > 0 && card(name, laid(name, shown, first));
  }

  function listed(name) {
    const [shown, total] = [narrowed(view[name]), view[name].rows.length + view[name].more];
    const count = search ? say("search.count", { count: shown.rows.length, total }) : number(total);
    return (
      shown.rows.length > 0 && folded(name, count, () => laid(name, shown, 30), paper || search !== null)
    );
  }

  function remedies(whole) {
    const shown = narrowed(paper ? whole : withButtons(whole, actions.tryRemedy));
    if (search && shown.rows.length === 0) return null;
    return card("remedies", html("p", {}, whole.lead), shown.rows.length > 0 && laid("remedies", shown, 3));
  }

  function rosters(whole) {
    const shown = narrowed(whole);
    const positions = whole.positions.map((line) => html("li", {}, line));
    return (
      shown.rows.length > 0 &&
      card(
        "rosters",
        html("p", {}, whole.lead),
        laid("rosters", shown, 8),
        !search && [html("h4", {}, whole.heading), html("ul", {}, positions)],
      )
    );
  }

  const lines = view.chart ? linesFor(view.chart, search) : [];
  // The diagram cannot be narrowed, and is a tangle where the yards do not form a line.
  const picture = view.diagram && !search && (() => diagram(view.diagram, paper));
  const leads = view.forms_a_line || !view.chart;
  const orders = view.yard_orders && yardOrders(view.yard_orders, search, paper);
  return [
    open("changed", 12),
    open("shortfalls", 6),
    view.remedies && remedies(view.remedies),
    open("shop", 10),
    view.rosters && rosters(view.rosters),
    picture && leads && card("diagram", picture()),
    lines.length > 0 && card("chart", chart(view.chart, lines, search, paper)),
    orders && card("yard_orders", orders),
    ...view.folded.map(listed),
    !search && folded("breakdown", view.breakdown.rows.at(-1)[1], () => laid("breakdown", view.breakdown), paper),
    picture && !leads && folded("diagram", "", picture, paper),
  ].filter(Boolean);
}

function withButtons(remedies, tryRemedy) {
  const label = say("remedies.try");
  const offer = (row, at) =>
    at < remedies.edits.length
      ? button(label, () => tryRemedy(at), { "aria-label": `${label}: ${row[1]}` })
      : "";
  return {
    ...remedies,
    columns: [...remedies.columns, { label: "", holds: "action" }],
    rows: remedies.rows.map((row, at) => [...row, offer(row, at)]),
  };
}
