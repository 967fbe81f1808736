// Yard orders: one yard at a time on screen, and one to a page on paper.

import { button, html } from "./dom.js";
import { printOnly } from "./print.js";
import { card } from "./sections.js";
import { pick, table } from "./tables.js";
import { say } from "./texts.js";

/** The yard on screen, which outlasts a search, a change of language and a new plan. */
let chosen = null;

/** The first column of `orders` is the yard. Null where the search leaves nothing. */
export function yardOrders(orders, search, paper) {
  if (search?.moving.size) return followed(orders, search, paper);
  const yards = [...new Set(orders.rows.map(([yard]) => yard))].filter(
    (yard) => !search || search.wanted.has(yard),
  );
  if (yards.length === 0) return null;
  const cut = !search && orders.more_yards > 0;
  const more = cut && html("p", { class: "caution" }, say("yards.more", { count: orders.more_yards }));
  if (paper) return [more, ...yards.map((yard) => ofYard(orders, yard, true))];

  const list = html(
    "select",
    {},
    yards.map((yard) => new Option(yard, yard, false, yard === chosen)),
  );
  const shown = html("div", {}, ofYard(orders, list.value, false));
  list.addEventListener("change", () => shown.replaceChildren(ofYard(orders, (chosen = list.value), false)));
  const printer = button(say("yards.print"), () =>
    printOnly(() => [card("yard_orders", ofYard(orders, list.value, true))]),
  );
  const label = html("label", {}, html("span", {}, say("yards.yard")), list);
  return [html("div", { class: "fields" }, label, printer), shown, more];
}

function ofYard(orders, yard, paper) {
  const own = pick(
    orders,
    orders.rows.flatMap(([name], at) => (name === yard ? [at] : [])),
  );
  const used = own.columns.map((_, at) => at > 0 && own.rows.some((row) => row[at]));
  const kept = (cells) => cells.filter((_, at) => used[at]);
  const label = `${say("result.yard_orders")}: ${yard}`;
  const title = [label, " ", html("small", {}, orders.about)];
  const options = paper ? { first: Infinity, title } : { first: 15, label };
  return html(
    "div",
    { class: "yard" },
    table({ ...own, columns: kept(own.columns), rows: own.rows.map(kept) }, options),
  );
}

/** A train or a unit goes from yard to yard, so its lines are put in order of time. */
function followed(orders, search, paper) {
  const named = new Set(search.placesIn(orders, search.moving));
  const places = orders.by_time.filter((at) => named.has(at) || search.wanted.has(orders.rows[at][0]));
  const options = { first: paper ? Infinity : 30, label: say("result.yard_orders") };
  return places.length > 0 ? table({ ...pick(orders, places), days: [] }, options) : null;
}
