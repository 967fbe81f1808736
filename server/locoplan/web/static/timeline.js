// What the diagram and the chart share: days and hours across the top, Now, and the zoom.

import { button, html, svg } from "./dom.js";
import { say } from "./texts.js";

export const DAYS_HEIGHT = 40;
const LABEL_WIDTH = 80;
const MOST_DAY = 2400;

export class Zoom {
  #factor = 1;
  #out;
  #in;

  /** `names` is the column that stays put while `frame` scrolls. */
  constructor(frame, names, draw) {
    const step = (sign, label, factor) => {
      const act = (event) => {
        if (event.currentTarget.getAttribute("aria-disabled") === "true") return;
        const half = (frame.clientWidth - names.offsetWidth) / 2;
        const middle = frame.scrollLeft + half;
        this.#factor *= factor;
        draw();
        frame.scrollLeft = middle * factor - half;
      };
      return button(sign, act, { "aria-label": label, title: label });
    };
    this.#out = step("−", say("diagram.zoom_out"), 1 / 2);
    this.#in = step("+", say("diagram.zoom_in"), 2);
    this.buttons = html("div", { class: "zoom" }, this.#out, this.#in);
  }

  dayWidth(least) {
    const width = least * this.#factor;
    this.#out.setAttribute("aria-disabled", this.#factor === 1);
    this.#in.setAttribute("aria-disabled", width * 2 > MOST_DAY);
    return width;
  }
}

export const nowMark = (x, label, height) => [
  svg("line", { x1: x, x2: x, y1: 0, y2: height }),
  svg("text", { x: x + 4, y: 11 }, label),
];

export function hoursFor(dayWidth) {
  const step = [1, 2, 3, 6, 12].find((hours) => (dayWidth * hours) / 24 >= 48) ?? 24;
  return Array.from({ length: 24 / step - 1 }, (_, at) => (at + 1) * step);
}

export function dayLabels(labels, x, dayWidth) {
  const every = Math.ceil(LABEL_WIDTH / dayWidth);
  return labels.map((label, day) => [
    day % every === 0 && svg("text", { class: "day", x: x(day) + 4, y: 16 }, label),
    svg("line", { x1: x(day), x2: x(day), y1: 4, y2: DAYS_HEIGHT }),
    ...hoursFor(dayWidth).map((hour) =>
      svg("text", { class: "hour", x: x(day + hour / 24), y: 34 }, `${String(hour).padStart(2, "0")}:00`),
    ),
  ]);
}
