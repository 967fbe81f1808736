// Where a run stands: its place in the queue, then the time, the best plan and the bound.

import { byId, html } from "./dom.js";
import { figures, table } from "./tables.js";
import { number, say } from "./texts.js";

const WORDS = {
  plan: { searching: "searching", stopping: "stopping", stop: "stop" },
  compare: { searching: "comparing" },
  size: { searching: "sizing", stopping: "stopping_size", stop: "stop_size" },
};

export class Progress {
  #phase = "sending";
  #place = 0;
  #limit = 0;
  #began = 0;
  #seconds = 0;
  #standing = new Map();
  #command;
  #step = null;
  #timer = setInterval(() => this.draw(), 200);
  stopping = false;

  /** `command` is "compare" or "size", and otherwise the run is for one plan. */
  constructor(command) {
    this.#command = command;
    byId("progress").hidden = false;
    this.draw();
  }

  /** Before the search there is no plan to keep. */
  get hasPlan() {
    return this.#began > 0;
  }

  hear(event) {
    if (event.event === "progress") {
      this.#standing.set(event.scenario, event);
      return;
    }
    if (event.event === "step") {
      this.#step = event;
      return;
    }
    this.#phase = event.event;
    if (event.event === "waiting") this.#place = event.place;
    if (event.event === "searching") [this.#limit, this.#began] = [event.seconds, performance.now()];
    this.draw();
  }

  close() {
    clearInterval(this.#timer);
    byId("progress").hidden = true;
  }

  draw() {
    const searching = this.#phase === "searching";
    if (searching) this.#seconds = (performance.now() - this.#began) / 1000;
    const words = { ...WORDS.plan, ...WORDS[this.#command] };
    const doing = !searching ? this.#phase : this.stopping ? words.stopping : words.searching;
    setText(byId("phase"), say(`run.${doing}`, { place: this.#place }));
    setText(byId("stop"), say(this.hasPlan ? `run.${words.stop}` : "run.cancel"));
    byId("stop").setAttribute("aria-disabled", this.stopping || this.#phase === "writing");
    if (searching && this.#limit > 0) byId("elapsed").value = this.#seconds / this.#limit;
    else byId("elapsed").removeAttribute("value");
    byId("standing").replaceChildren(this.hasPlan ? this.#figures() : "");
  }

  #figures() {
    const time = {
      label: say("run.time"),
      value: say("run.seconds", { seconds: number(this.#seconds, 1) }),
      note: say("run.of_limit", { seconds: Math.ceil(this.#limit) }),
    };
    if (this.#command === "size") {
      const value = this.#step ? say("run.steps_done", this.#step) : "–";
      return figures([time, { label: say("run.steps"), value, note: say("run.steps_note") }]);
    }
    const names = ["best", "bound", "gap"];
    if (this.#command !== "compare") {
      const values = worded([...this.#standing.values()].at(-1));
      const rest = names.map((name, at) => ({
        label: say(`run.${name}`),
        value: values[at],
        note: say(`run.${name}_note`),
      }));
      return figures([time, ...rest]);
    }
    const columns = [
      { label: say("scenario") },
      ...names.map((name) => ({ label: say(`run.${name}`), holds: "number" })),
    ];
    const rows = [...this.#standing].map(([scenario, event]) => [scenario, ...worded(event)]);
    return html("div", {}, figures([time]), table({ columns, rows }, { first: Infinity }));
  }
}

function worded(event) {
  if (!event) return ["–", "–", "–"];
  if (event.bound <= 0) return [number(event.objective, 2), "–", "–"];
  const gap = (event.objective - event.bound) / event.objective;
  // Rounded up, so that a plan never looks closer to the best than it is.
  return [
    number(event.objective, 2),
    number(event.bound, 2),
    `${number(Math.max(0, Math.ceil(gap * 1e4 - 1e-9)) / 100, 2)}%`,
  ];
}

/** Rewriting the same text would make a screen reader say it again. */
function setText(element, text) {
  if (element.textContent !== text) element.textContent = text;
}
