// The locomotive chart: a line for each unit, in a frame on screen and sheet by sheet on paper.

import { bar, drawLine, hatching, ring } from "./bars.js";
import { html, svg } from "./dom.js";
import { Inspector } from "./inspector.js";
import { PAPER } from "./print.js";
import { say } from "./texts.js";
import { DAYS_HEIGHT, Zoom, dayLabels, hoursFor, nowMark } from "./timeline.js";

const MARGIN = 8;
const NOW_HEIGHT = 14;
const LEAST_DAY = 110;
const NAMES_ON_PAPER = 130;
const DAYS_ON_PAPER = 4;

/** The lines that the search leaves, each with its bars as objects. */
export function linesFor(drawn, search) {
  const wanted = (...names) => names.some((name) => search?.wanted.has(name));
  return drawn.lines
    .map((line) => ({
      ...line,
      bars: line.bars.map(([kind, starts, ends, name, origin, destination, tight]) => {
        const sought = wanted(line.unit, name, origin, destination);
        return { kind, starts, ends, name, origin, destination, tight, faint: search !== null && !sought };
      }),
    }))
    .filter(({ bars }) => bars.some(({ faint }) => !faint));
}

export function chart(drawn, lines, search, paper) {
  const cut = !search && drawn.more > 0;
  return html(
    "div",
    { class: "diagram chart" },
    hatching(paper),
    paper ? onPaper(drawn, lines) : onScreen(drawn, lines),
    cut && html("p", { class: "caution" }, say("chart.more", { count: drawn.more })),
  );
}

function onScreen(drawn, lines) {
  const sheet = new Sheet(drawn, 0, drawn.days.length);
  const about = { role: "application", "aria-label": drawn.title, "aria-describedby": "chart-help" };
  const frame = html("div", { class: "frame", tabindex: 0, ...about }, sheet.element);
  const more = html("strong", {}, say("chart.scroll"), " ");
  const inspector = new Inspector(frame, sheet.plot);
  const zoom = new Zoom(frame, sheet.names, draw);

  function draw() {
    const room = frame.clientWidth - sheet.names.offsetWidth - 2 * MARGIN - 1;
    const dayWidth = zoom.dayWidth(Math.max(room / drawn.days.length, LEAST_DAY));
    const rows = sheet.rows(lines, dayWidth);
    inspector.watch(sheet.draw(rows, dayWidth).map((mark) => ({ ...mark, hover: details(drawn, mark) })));
    more.hidden = frame.scrollWidth <= frame.clientWidth && frame.scrollHeight <= frame.clientHeight;
  }

  // Drawing changes the frame's height, which must not start another drawing.
  let width = 0;
  new ResizeObserver(() => {
    if (!frame.clientWidth || frame.clientWidth === width) return;
    draw();
    if (frame.clientWidth !== width && width === 0) draw(); // The names have their width only once drawn.
    width = frame.clientWidth;
  }).observe(frame);
  const help = html(
    "p",
    { class: "quiet small" },
    more,
    html("span", { id: "chart-help" }, say("chart.help")),
  );
  return [html("div", { class: "heading" }, legend(drawn), zoom.buttons), frame, inspector.tip, help];
}

/** A few days at a time, and as many units as a page holds, each page with its own days and legend. */
function onPaper(drawn, lines) {
  const span = Math.ceil(drawn.days.length / Math.ceil(drawn.days.length / DAYS_ON_PAPER));
  const dayWidth = (PAPER.width - NAMES_ON_PAPER - 2 * MARGIN) / span;
  const pages = [];
  for (let first = 0; first < drawn.days.length; first += span) {
    const blank = () => new Sheet(drawn, first, Math.min(span, drawn.days.length - first));
    const rows = blank().rows(lines, dayWidth);
    while (rows.length > 0) {
      let height = 0;
      const over = rows.findIndex((row, at) => (height += row.height) > PAPER.height && at > 0);
      const sheet = blank();
      sheet.draw(rows.splice(0, over < 0 ? rows.length : over), dayWidth);
      pages.push(html("div", { class: "leaf" }, legend(drawn), sheet.element));
    }
  }
  return pages;
}

/** Some days of the chart, with the units' names down the side. */
class Sheet {
  names = html("div", { class: "units", "aria-hidden": "true" });
  plot = svg("svg", { class: "plot" });
  #days = svg("svg", { class: "days", height: DAYS_HEIGHT, "aria-hidden": "true" });
  element = html(
    "div",
    { class: "sheet" },
    html("div", { class: "corner" }),
    this.#days,
    this.names,
    this.plot,
  );

  constructor(drawn, first, count) {
    this.first = first;
    this.labels = drawn.days.slice(first, first + count);
    this.now =
      drawn.now !== null && drawn.now >= first && drawn.now <= first + count ? drawn.now - first : null;
  }

  /** The lines that have work on these days, laid out. */
  rows(lines, dayWidth) {
    const [first, last] = [this.first, this.first + this.labels.length];
    const x = (time) => MARGIN + (Math.min(Math.max(time, first), last) - first) * dayWidth;
    const within = ({ starts, ends }) => starts < last && (starts >= first || ends > first);
    const clipped = (one) => ({ ...one, tight: one.tight && one.starts >= first });
    return lines
      .map((line) => ({ ...line, bars: line.bars.filter(within).map(clipped) }))
      .filter(({ bars }) => bars.length > 0)
      .map((line) => drawLine(line, x, x(last) + MARGIN));
  }

  /** Returns the bars as marks for the inspector. */
  draw(rows, dayWidth) {
    const x = (time) => MARGIN + time * dayWidth;
    const width = Math.floor(x(this.labels.length) + MARGIN);
    const start = this.now === null ? 0 : NOW_HEIGHT;
    let height = start;
    const tops = rows.map((row) => (height += row.height) - row.height);
    const upright = (time, attributes) =>
      svg("line", { x1: x(time), x2: x(time), y2: height, ...attributes });
    const hours = (day) => hoursFor(dayWidth).map((hour) => upright(day + hour / 24, { class: "hour" }));
    const placed = rows.map((row, at) => row.place(tops[at]));

    this.names.style.paddingTop = `${start}px`;
    this.names.replaceChildren(...rows.map(unitLabel));
    for (const part of [this.#days, this.plot]) part.setAttribute("width", width);
    this.plot.setAttribute("height", height);
    this.#days.replaceChildren(svg("g", {}, dayLabels(this.labels, x, dayWidth)));
    this.plot.replaceChildren(
      svg(
        "g",
        {},
        rows.map((row, at) => at % 2 === 0 && svg("rect", { y: tops[at], width, height: row.height })),
        this.labels.map((_, day) => [upright(day), ...hours(day)]),
      ),
      svg("g", { class: "now" }, this.now !== null && nowMark(x(this.now), say("chart.now"), height)),
      svg(
        "g",
        { class: "bars" },
        placed.map(({ element }) => element),
      ),
    );
    return placed.flatMap(({ marks }) => marks);
  }
}

function unitLabel({ unit, type, height }) {
  // A made-up label already holds its type.
  const label = html(
    "div",
    { title: unit },
    html("strong", {}, unit),
    !unit.includes(type) && html("small", {}, type),
  );
  label.style.height = `${height}px`;
  return label;
}

function legend(drawn) {
  const entry = ([kind, label]) => {
    const sample = kind === "tight" ? ring(22, 8) : bar(kind, 1, 27, 8);
    return html("span", {}, svg("svg", { width: 28, height: 16, "aria-hidden": "true" }, sample), label);
  };
  return html("div", { class: "legend" }, Object.entries(drawn.legend).map(entry));
}

function details({ days, legend: kinds }, { unit, kind, name, origin, starts, destination, ends, tight }) {
  const at = (yard, time) => {
    const minutes = Math.round(time * 1440);
    // The last midnight begins no day of the chart, and so is 24:00.
    const day = Math.min(Math.floor(minutes / 1440), days.length - 1);
    const clock = [Math.floor(minutes / 60) - 24 * day, minutes % 60].map((part) =>
      String(part).padStart(2, "0"),
    );
    return `${yard}, ${days[day]} ${clock.join(":")}`;
  };
  const way = at(origin, starts) + (destination ? ` → ${at(destination, ends)}` : "");
  const what = kind === "shop" ? kinds.shop : `${kinds[kind]} ${name}`.trim();
  return [unit, what, way, tight && kinds.tight].filter(Boolean).join(" · ");
}
