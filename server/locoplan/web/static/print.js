// Printing. Paper gets a copy of its own, laid out whole, and the screen stays as the user left it.

import { byId, html } from "./dom.js";

/** The room for a picture, in pixels, on A4 or Letter lying on its side. */
export const PAPER = { width: 950, height: 560 };

let part = null;

/** `whole` builds the outcome for paper, if there is one. */
export function offerPrinting(whole) {
  const copy = html("div", { class: "paper" });
  addEventListener("beforeprint", () => {
    const content = (part ?? whole)();
    if (!content) return;
    copy.replaceChildren(html("p", { class: "quiet" }, byId("file-name").textContent), ...content);
    byId("outcome").append(copy);
  });
  addEventListener("afterprint", () => {
    part = null;
    copy.remove();
    copy.replaceChildren();
  });
}

/** Prints what `build` gives, and nothing else. */
export function printOnly(build) {
  part = build;
  print();
}
