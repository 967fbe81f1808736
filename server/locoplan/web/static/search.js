// The search box, and the sections that it narrows.

import { button, html } from "./dom.js";
import { Names } from "./names.js";
import { say } from "./texts.js";

const MOST_NAMED = 5;
const PAUSE = 150;

/** Kept from one plan of a workbook to the next, so that a yardmaster stays on their yard. */
let query = "";

export function forgetSearch() {
  query = "";
}

/** `sections` builds what a search leaves. `partial` tells that the page lacks some of the plan. */
export function searchable(known, sections, { partial, paper }) {
  const status = html("p", { role: "status", class: "quiet" });
  const found = html("div", { class: "found" });
  let names;

  function narrow() {
    const search = query ? (names ??= new Names(known)).find(query) : null;
    const left = sections(search);
    found.replaceChildren(...left);
    status.textContent = search ? told([...search.wanted], left.length > 0, partial) : "";
  }

  narrow();
  if (paper) return [query && status, found];

  const field = html("input", { type: "search", id: "search", autocomplete: "off", value: query });
  let timer;
  field.addEventListener("input", () => {
    query = field.value.trim();
    clearTimeout(timer);
    timer = setTimeout(narrow, PAUSE);
  });
  const label = html("label", {}, html("span", {}, say("search.label")), field);
  const printer = button(say("search.print"), () => print());
  return [html("div", { class: "card search", role: "search" }, label, status, printer), found];
}

function told(wanted, anything, partial) {
  if (wanted.length === 0) return say("search.unknown", { query });
  const [first, count] = [wanted.slice(0, MOST_NAMED).join(", "), wanted.length - MOST_NAMED];
  const names = count > 0 ? say("search.others", { names: first, count }) : first;
  const said = anything ? say("search.only", { names }) : say("search.idle", { names });
  return partial ? `${said} ${say("search.partial")}` : said;
}
