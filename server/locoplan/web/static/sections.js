// The cards that an outcome is made of.

import { html } from "./dom.js";
import { table } from "./tables.js";
import { number, say } from "./texts.js";

export const card = (name, ...content) =>
  html("section", { class: "card", id: name }, html("h3", {}, say(`result.${name}`)), content);

/** Its content is built when it is first opened. */
export function folded(name, count, content, open) {
  const title = html("h3", {}, say(`result.${name}`));
  const summary = html("summary", {}, title, html("span", { class: "quiet" }, count));
  const details = html("details", { class: "card", id: name, open }, summary, open && content());
  if (!open) details.addEventListener("toggle", () => details.append(content()), { once: true });
  return details;
}

/** Warnings stand above the cards, and assumptions folded below them. */
export function withRemarks(view, cards, paper) {
  const remarks = (name) => faultTable(view[name], say("result.remark"), say(`result.${name}`), paper);
  const { warnings, assumptions } = view;
  return [
    warnings.length > 0 && card("warnings", remarks("warnings")),
    ...cards,
    assumptions.length > 0 &&
      folded("assumptions", number(assumptions.length), () => remarks("assumptions"), paper),
  ];
}

export function faultTable(found, about, label, paper) {
  const placed = found.some((fault) => fault.sheet);
  const places = placed ? ["sheet", "cell"] : [];
  const columns = [
    ...places.map((name) => ({ label: say(`faults.${name}`), holds: "place" })),
    { label: about, holds: "prose" },
  ];
  const rows = found.map((fault) => [...places.map((name) => fault[name] ?? ""), fault.message]);
  return table({ columns, rows }, { first: paper ? Infinity : 50, label });
}
