// The time–distance diagram: time runs across and the yards down. Each kind has a stroke or a shape of its own.

import { html, svg } from "./dom.js";
import { Inspector } from "./inspector.js";
import { PAPER } from "./print.js";
import { say } from "./texts.js";
import { DAYS_HEIGHT, Zoom, dayLabels, hoursFor, nowMark } from "./timeline.js";

const NAME_HEIGHT = 18;
const MARGIN = 16;
const LEAST_DAY = 80;
const NAMES_ON_PAPER = 192;

export function diagram(drawn, paper) {
  const levels = levelsOf(drawn.yards);
  const height = Math.ceil(Math.max(...levels)) + MARGIN;
  // On a large railway the timetable would bury the plan, so it starts switched off.
  const hidden = new Set(drawn.lines.length > 2000 ? ["timetable"] : []);
  // A line that ran from one sheet of paper to the next could not be followed.
  const scale = Math.min(1, PAPER.height / (height + DAYS_HEIGHT));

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
  const zoom = new Zoom(frame, names, draw);

  function yardLabel({ name }, at) {
    const label = html("span", { title: name }, name);
    label.style.marginTop = `${levels[at] - (at ? levels[at - 1] + NAME_HEIGHT : NAME_HEIGHT / 2)}px`;
    return label;
  }

  function draw() {
    const across = paper ? PAPER.width / scale - NAMES_ON_PAPER : frame.clientWidth - names.offsetWidth;
    const dayWidth = zoom.dayWidth(
      Math.max((across - 2 * MARGIN - 1) / drawn.days.length, paper ? 1 : LEAST_DAY),
    );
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
    inspector.watch(marks.sort((a, b) => a.points[0][0] - b.points[0][0] || a.points[0][1] - b.points[0][1]));
    // Some systems hide scroll bars, and nothing else would show that there is more.
    more.hidden = frame.scrollWidth <= frame.clientWidth && frame.scrollHeight <= frame.clientHeight;
  }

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

  if (paper) {
    frame.style.zoom = scale;
    draw();
  } else new ResizeObserver(() => frame.isConnected && draw()).observe(frame);
  const legend = html(
    "div",
    { class: "legend", role: "group", "aria-label": say("diagram.show") },
    Object.entries(drawn.legend).map(legendEntry),
  );
  return html(
    "div",
    { class: drawn.lines.length > 700 ? "diagram crowded" : "diagram" },
    html("div", { class: "heading" }, legend, zoom.buttons),
    frame,
    inspector.tip,
    html(
      "p",
      { class: "quiet small" },
      more,
      drawn.caption,
      " ",
      html("span", { id: "diagram-help", class: "help" }, say("diagram.help")),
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
