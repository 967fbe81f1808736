// The time–distance diagram: time runs across and the yards down. Each kind has a stroke or a shape of its own.

import { button, html, svg } from "./dom.js";
import { Inspector } from "./inspector.js";
import { say } from "./texts.js";

const DAYS_HEIGHT = 40;
const NAME_HEIGHT = 18;
const MARGIN = 16;
const LEAST_DAY = 80;
const MOST_DAY = 2400;

export function diagram(drawn) {
  const levels = levelsOf(drawn.yards);
  const height = Math.ceil(Math.max(...levels)) + MARGIN;
  // On a large railway the timetable would bury the plan, so it starts switched off.
  const hidden = new Set(drawn.lines.length > 2000 ? ["timetable"] : []);
  let zoom = 1;

  const days = svg("svg", { class: "days", height: DAYS_HEIGHT, "aria-hidden": "true" });
  const plot = svg("svg", { class: "plot", height });
  const names = html("div", { class: "yards", "aria-hidden": "true" }, drawn.yards.map(yardLabel));
  const frame = html(
    "div",
    {
      class: "frame",
      tabindex: 0,
      role: "application",
      "aria-label": drawn.title,
      "aria-describedby": "diagram-help",
    },
    html("div", { class: "sheet" }, html("div", { class: "corner" }), days, names, plot),
  );
  const more = html("strong", {}, say("diagram.more"), " ");
  const inspector = new Inspector(frame, plot);

  function yardLabel({ name }, at) {
    const label = html("span", { title: name }, name);
    label.style.marginTop = `${levels[at] - (at ? levels[at - 1] + NAME_HEIGHT : NAME_HEIGHT / 2)}px`;
    return label;
  }

  function draw() {
    const room = frame.clientWidth - names.offsetWidth - 2 * MARGIN - 1;
    const dayWidth = Math.max(room / drawn.days.length, LEAST_DAY) * zoom;
    const x = (time) => MARGIN + time * dayWidth;
    const width = Math.floor(x(drawn.days.length) + MARGIN);
    const marks = drawn.lines
      .filter((line) => !hidden.has(line.kind))
      .map((line) => {
        const points = line.points.map(([time, yard]) => [x(time), levels[yard]]);
        return { ...line, points, element: mark(line.kind, points) };
      });
    for (const part of [days, plot]) part.setAttribute("width", width);
    days.replaceChildren(svg("g", {}, dayLabels(drawn.days, x, dayWidth)));
    plot.replaceChildren(
      svg("g", {}, grid(drawn.days, levels, x, dayWidth, height)),
      svg(
        "g",
        { class: "marks" },
        marks.map(({ element }) => element),
      ),
      svg("g", { class: "now" }, drawn.now && nowMark(x(drawn.now[0]), drawn.now[1], height)),
    );
    inspector.watch(marks);
    // Some systems hide scroll bars, and nothing else would show that there is more.
    more.hidden = frame.scrollWidth <= frame.clientWidth && frame.scrollHeight <= frame.clientHeight;
    zoomOut.setAttribute("aria-disabled", zoom === 1);
    zoomIn.setAttribute("aria-disabled", dayWidth * 2 > MOST_DAY);
  }

  const zoomBy = (factor) => (event) => {
    if (event.currentTarget.getAttribute("aria-disabled") === "true") return;
    const half = (frame.clientWidth - names.offsetWidth) / 2;
    const middle = frame.scrollLeft + half;
    zoom *= factor;
    draw();
    frame.scrollLeft = middle * factor - half;
  };
  const zoomOut = button("−", zoomBy(1 / 2), {
    "aria-label": say("diagram.zoom_out"),
    title: say("diagram.zoom_out"),
  });
  const zoomIn = button("+", zoomBy(2), {
    "aria-label": say("diagram.zoom_in"),
    title: say("diagram.zoom_in"),
  });

  function legendEntry([kind, label]) {
    const box = html("input", { type: "checkbox", checked: !hidden.has(kind) });
    box.addEventListener("change", () => {
      if (box.checked) hidden.delete(kind);
      else hidden.add(kind);
      draw();
    });
    const isPoint = kind === "departure" || kind === "shortfall";
    const sample = mark(
      kind,
      isPoint
        ? [[8, 8]]
        : [
            [2, 8],
            [28, 8],
          ],
    );
    return html(
      "label",
      {},
      box,
      svg("svg", { width: isPoint ? 16 : 33, height: 16, "aria-hidden": "true" }, sample),
      label,
    );
  }

  new ResizeObserver(() => frame.isConnected && draw()).observe(frame);
  const legend = html(
    "div",
    { class: "legend", role: "group", "aria-label": say("diagram.show") },
    Object.entries(drawn.legend).map(legendEntry),
  );
  return html(
    "div",
    { class: drawn.lines.length > 700 ? "diagram crowded" : "diagram" },
    html("div", { class: "heading" }, legend, html("div", { class: "zoom" }, zoomOut, zoomIn)),
    frame,
    inspector.tip,
    html(
      "p",
      { class: "quiet small" },
      more,
      drawn.caption,
      " ",
      html("span", { id: "diagram-help" }, say("diagram.help")),
    ),
  );
}

/** To scale where there is room, and never so close that two names touch. */
function levelsOf(yards) {
  const span = Math.min(Math.max(36 * (yards.length - 1), 120), 480);
  let level = -Infinity;
  return yards.map(({ position }) => (level = Math.max(MARGIN + position * span, level + NAME_HEIGHT)));
}

function mark(kind, points) {
  const [x, y] = points.at(-1);
  const cross = `M${x - 5} ${y - 5}l10 10m0 -10l-10 10`;
  const shapes =
    kind === "shortfall"
      ? [svg("path", { class: "halo", d: cross }), svg("path", { d: cross })]
      : kind === "departure"
        ? svg("circle", { cx: x, cy: y, r: 3 })
        : [
            svg("polyline", { points: points.join(" ") }),
            kind === "light" && svg("circle", { cx: x, cy: y, r: 3 }),
          ];
  return svg("g", { class: `mark ${kind}` }, shapes);
}

const nowMark = (x, label, height) => [
  svg("line", { x1: x, x2: x, y1: 0, y2: height }),
  svg("text", { x: x + 4, y: 11 }, label),
];

function hoursFor(dayWidth) {
  const step = [1, 2, 3, 6, 12].find((hours) => (dayWidth * hours) / 24 >= 48) ?? 24;
  return Array.from({ length: 24 / step - 1 }, (_, at) => (at + 1) * step);
}

function dayLabels(labels, x, dayWidth) {
  return labels.map((label, day) => [
    svg("text", { class: "day", x: x(day) + 4, y: 16 }, label),
    svg("line", { x1: x(day), x2: x(day), y1: 4, y2: DAYS_HEIGHT }),
    ...hoursFor(dayWidth).map((hour) =>
      svg("text", { class: "hour", x: x(day + hour / 24), y: 34 }, `${String(hour).padStart(2, "0")}:00`),
    ),
  ]);
}

function grid(labels, levels, x, dayWidth, height) {
  const upright = (time, attributes) =>
    svg("line", { x1: x(time), x2: x(time), y1: 0, y2: height, ...attributes });
  return [
    labels.map((_, day) => day % 2 === 0 && svg("rect", { x: x(day), width: dayWidth, height })),
    labels.flatMap((_, day) => [
      upright(day),
      ...hoursFor(dayWidth).map((hour) => upright(day + hour / 24, { class: "hour" })),
    ]),
    levels.map((y) => svg("line", { x1: 0, x2: x(labels.length), y1: y, y2: y })),
  ];
}
