// The details of one line of the diagram or bar of the chart, chosen by the pointer or by the arrow keys.

import { html, svg } from "./dom.js";

const REACH = 12;
const MOST_AT_ONCE = 4;

export class Inspector {
  tip = html("div", { class: "tip", role: "status" });
  #frame;
  #plot;
  #marks = [];
  #chosen = -1;
  #highlight = svg("g", { class: "highlight" });

  constructor(frame, plot) {
    this.#frame = frame;
    this.#plot = plot;
    plot.addEventListener("pointermove", (event) => this.#point(event));
    plot.addEventListener("pointerdown", (event) => this.#point(event));
    plot.addEventListener("pointerleave", (event) => event.pointerType === "touch" || this.#clear());
    frame.addEventListener("keydown", (event) => this.#press(event));
    frame.addEventListener(
      "focus",
      () => frame.matches(":focus-visible") && this.#step(Math.max(this.#chosen, 0)),
    );
    frame.addEventListener("blur", () => this.#clear());
  }

  /** Marks have their points in pixels. The keys go through them in the order given. */
  watch(marks) {
    this.#marks = marks;
    this.#chosen = -1;
    this.#plot.append(this.#highlight);
    this.#clear();
  }

  #point({ clientX, clientY }) {
    const { left, top } = this.#plot.getBoundingClientRect();
    const at = [clientX - left, clientY - top];
    // A single point is harder to hit than the lines that pass through it, so it is favoured.
    const distances = this.#marks.map(({ points }) =>
      points.length > 1 ? distance(at, points) : Math.hypot(at[0] - points[0][0], at[1] - points[0][1]) - 5,
    );
    const least = distances.reduce((a, b) => Math.min(a, b), Infinity);
    if (least > REACH) return this.#clear();
    this.#chosen = distances.indexOf(least);
    // A deadhead move lies exactly on the train that tows it, and both must be told.
    this.#show(
      this.#marks.filter((_, index) => distances[index] < least + 0.3),
      at,
    );
  }

  #press(event) {
    const last = this.#marks.length - 1;
    const moves = {
      ArrowRight: 1,
      ArrowDown: 1,
      ArrowLeft: -1,
      ArrowUp: -1,
      PageDown: 20,
      PageUp: -20,
      End: Infinity,
      Home: -Infinity,
    };
    if (event.key === "Escape") return this.#clear();
    if (!(event.key in moves) || event.altKey) return;
    event.preventDefault();
    this.#step(Math.min(Math.max(this.#chosen + moves[event.key], 0), last));
  }

  #step(index) {
    const mark = this.#marks[index];
    if (!mark) return;
    this.#chosen = index;
    const [x, y] = mark.points[0];
    const frame = this.#frame;
    if (x < frame.scrollLeft || x > frame.scrollLeft + frame.clientWidth * 0.7)
      frame.scrollLeft = x - frame.clientWidth / 4;
    if (y < frame.scrollTop || y > frame.scrollTop + frame.clientHeight - 60)
      frame.scrollTop = y - frame.clientHeight / 2;
    this.#show([mark], [x, y]);
  }

  #show(marks, [x, y]) {
    const lines = marks.slice(0, MOST_AT_ONCE).map((mark) => html("p", {}, mark.hover));
    if (marks.length > MOST_AT_ONCE) lines.push(html("p", {}, `+ ${marks.length - MOST_AT_ONCE}`));
    this.tip.replaceChildren(...lines);
    this.#highlight.replaceChildren(...marks.map((mark) => mark.element.cloneNode(true)));
    this.#plot.classList.add("inspecting");

    const plot = this.#plot.getBoundingClientRect();
    const around = this.tip.parentElement.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height } = this.tip;
    const below = plot.top + y + 18;
    const top = below + height > Math.min(innerHeight, around.bottom) ? below - height - 36 : below;
    this.tip.style.left = `${Math.max(0, Math.min(plot.left + x + 14 - around.left, around.width - width))}px`;
    this.tip.style.top = `${top - around.top}px`;
  }

  #clear() {
    this.tip.replaceChildren();
    this.#highlight.replaceChildren();
    this.#plot.classList.remove("inspecting");
  }
}

function distance([x, y], points) {
  let least = Infinity;
  for (let at = 1; at < points.length; at++) {
    const [[x1, y1], [x2, y2]] = [points[at - 1], points[at]];
    const [across, down] = [x2 - x1, y2 - y1];
    const share = Math.min(
      Math.max(((x - x1) * across + (y - y1) * down) / (across ** 2 + down ** 2 || 1), 0),
      1,
    );
    least = Math.min(least, Math.hypot(x - x1 - share * across, y - y1 - share * down));
  }
  return least;
}
