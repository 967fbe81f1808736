// Tables and rows of figures. The server has already worded every cell.

import { button, html } from "./dom.js";
import { say } from "./texts.js";

const MOST_ROOMY_COLUMNS = 9;
const UNIT_LISTS = ["locomotives", "take_off", "put_on", "stays_on", "standing"];

/** The table with only the rows at `places`, in that order. */
export function pick(whole, places) {
  const among = (listed = []) => {
    const wanted = new Set(listed);
    return places.flatMap((place, at) => (wanted.has(place) ? [at] : []));
  };
  const rows = places.map((place) => whole.rows[place]);
  return { columns: whole.columns, rows, alarms: among(whole.alarms), days: among(whole.days) };
}

export function figures(entries) {
  const tile = ({ label, value, note, tone }) =>
    html(
      "div",
      { class: tone },
      html("dt", {}, label),
      html("dd", {}, value),
      note && html("dd", { class: "note" }, note),
    );
  return html("dl", { class: "figures" }, entries.map(tile));
}

/** A time or a list of road numbers may wrap, but only between its parts. */
function inParts(value, { holds, key }) {
  const parts = (text, between) =>
    text.split(between).flatMap((part, at) => [at > 0 && " ", html("span", { class: "part" }, part)]);
  if (holds === "time") return parts(value, / (?=\d\d:\d\d$)/);
  if (key === "day" || key === "where") return value.split("\n").map((line) => html("div", {}, line));
  if (!UNIT_LISTS.includes(key)) return value;
  return value.split(/(?<=\n)/).map((line) => html("div", {}, parts(line, /(?<=[,:]) | (?=→)/)));
}

/**
 * A cell is a string, an element, or a value with a `note` to set under it.
 * Long tables open on their `first` rows. The rows in `days` begin a day.
 */
export function table(content, { first = 10, label, title } = {}) {
  const { columns, rows, alarms = [], days = [], more = 0 } = content;
  const [marked, ruled] = [new Set(alarms), new Set(days)];
  const cell = (value, at) =>
    html(
      "td",
      { class: `${columns[at].holds}${value.length <= 22 ? " short" : ""}`, "data-key": columns[at].key },
      value.note === undefined ? inParts(value, columns[at]) : [value.text, html("small", {}, value.note)],
    );
  const line = (row, at) =>
    html("tr", { class: marked.has(at) && "alarm", "data-new-day": ruled.has(at) }, row.map(cell));
  const shown = rows.length > first + 3 ? first : rows.length;
  const head = html(
    "tr",
    {},
    columns.map((column) =>
      html("th", { scope: "col", class: column.holds, "data-key": column.key }, column.label),
    ),
  );
  // In the head, a title is repeated on each sheet of paper.
  const banner = title && html("tr", {}, html("th", { colspan: columns.length, class: "title" }, title));
  const body = html("tbody", {}, rows.slice(0, shown).map(line));
  const scroller = html(
    "div",
    { class: "scroller", tabindex: label && 0, role: label && "region", "aria-label": label },
    html(
      "table",
      { class: columns.length > MOST_ROOMY_COLUMNS && "wide" },
      html("thead", {}, banner, head),
      body,
    ),
  );
  const rest = html("p", { class: "quiet" }, more > 0 && say("result.in_workbook", { count: more }));
  if (shown === rows.length) return html("div", { class: "table" }, scroller, more > 0 && rest);

  const showAll = button(
    say(more ? "result.show_first" : "result.show_all", { count: rows.length }),
    () => {
      body.replaceChildren(...rows.map(line));
      showAll.replaceWith(rest);
      scroller.focus({ preventScroll: true });
    },
    { class: "link" },
  );
  return html("div", { class: "table" }, scroller, showAll);
}
