// One unit's line of the chart. A haul is solid, a tow hatched, a light run hollow and a shop visit
// a line between two posts, as in the workbook.

import { svg } from "./dom.js";

const THICK = 8;
const LANE = 11;
const PAD = 2;
const LEAST_LENGTH = 3;

const ruler = document.createElement("canvas").getContext("2d");
ruler.font = `10px ${getComputedStyle(document.body).fontFamily}`;

/** The screen's pattern is hidden on paper, and a hidden pattern paints nothing, so paper has its own. */
export function hatching(paper) {
  const size = { width: 4, height: 4 };
  const pattern = svg(
    "pattern",
    {
      id: paper ? "hatch-paper" : "hatch",
      ...size,
      patternUnits: "userSpaceOnUse",
      patternTransform: "rotate(45)",
    },
    svg("rect", { ...size, fill: "#fff" }),
    svg("rect", { ...size, width: 1.8, fill: "#0072b2" }),
  );
  return svg("svg", { class: "patterns", "aria-hidden": "true" }, pattern);
}

export function bar(kind, left, right, middle) {
  const [look, top] = [`run ${kind}`, middle - THICK / 2];
  if (kind !== "shop") return svg("rect", { class: look, x: left, y: top, width: right - left, height: THICK });
  const posts = [left + 1, right - 1].map((x) => `M${x} ${top}v${THICK}`).join("");
  return svg("path", { class: look, d: `${posts}M${left} ${middle}H${right}` });
}

export const ring = (x, y) => svg("circle", { class: "tight", cx: x, cy: y, r: 3.6 });

/**
 * A name starts where its bar does: above it, or else in the first free lane below. The line grows to hold them,
 * so no name is dropped or overwritten. `place` draws it once its top is known.
 */
export function drawLine({ unit, type, bars }, x, edge) {
  const free = [-Infinity, -Infinity];
  const laid = bars.map((one, at) => {
    const left = x(one.starts);
    const right = Math.max(x(one.ends), left + LEAST_LENGTH);
    const before = bars[at - 1];
    if (!one.name || (before?.name === one.name && left - x(before.ends) < 12))
      return { ...one, left, right };
    const width = ruler.measureText(one.name).width;
    const start = Math.min(left, edge - width - 1);
    const found = free.findIndex((end) => end + 4 <= start);
    const lane = found < 0 ? free.length : found;
    free[lane] = start + width;
    return { ...one, left, right, start, lane };
  });

  function place(top) {
    const middle = top + PAD + LANE + THICK / 2;
    const baseline = (lane) => (lane ? middle + THICK / 2 + lane * LANE - 1 : middle - THICK / 2 - 2);
    const marks = laid.map((one) => {
      const { kind, left, right, start, lane, name, faint } = one;
      const element = svg(
        "g",
        { class: faint && "faint", "data-name": name },
        lane > 1 && svg("path", { class: "leader", d: `M${left - 1} ${middle}V${baseline(lane)}` }),
        bar(kind, left, right, middle),
        lane !== undefined && svg("text", { x: start, y: baseline(lane) }, name),
        one.tight && ring(left, middle),
      );
      return { ...one, unit, element, points: [left, right].map((end) => [end, middle]) };
    });
    return {
      marks,
      element: svg(
        "g",
        { "data-unit": unit },
        marks.map(({ element }) => element),
      ),
    };
  }

  return { unit, type, height: 2 * PAD + THICK + free.length * LANE, place };
}
