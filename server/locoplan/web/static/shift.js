// The forms for the shift: the moment to plan from, and an event to report.

import { byId } from "./dom.js";

/** The clock's reading that the field shows, which unlike a typed time moves on with each run. */
let shown = "";

function now() {
  const field = byId("now");
  if (!field.value.trim() || field.value === shown) {
    const local = new Date(Date.now() - new Date().getTimezoneOffset() * 60_000);
    field.value = shown = local.toISOString().slice(0, 16).replace("T", " ");
  }
  return field.value;
}

export function offerShift(plan) {
  const form = byId("event");
  const fit = () => {
    for (const label of form.querySelectorAll("[data-events]")) {
      const applies = label.dataset.events.includes(form.elements.event.value.split(" ")[0]);
      label.hidden = label.querySelector("input").disabled = !applies;
    }
  };
  form.elements.event.addEventListener("change", fit);
  fit();
  byId("shift").addEventListener("toggle", now);
  byId("replan").addEventListener("submit", (event) => {
    event.preventDefault();
    plan({ now: now(), scenario: byId("scenario").value });
  });
  form.addEventListener("submit", async (event) => {
    event.preventDefault();
    const typed = Object.fromEntries(new FormData(form));
    if (await plan({ ...typed, since: typed.unit ? now() : "", now: now() })) {
      form.reset();
      fit();
    }
  });
}
