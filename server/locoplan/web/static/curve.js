// Unmet units and move cost against fleet size, as in the workbook's picture.
import { html, svg } from "./dom.js";

const [WIDTH, HEIGHT, TOP, BOTTOM] = [480, 300, 26, 254];
const DIGIT = 7;

export function curve(drawn) {
  const panels = drawn.panels.map((one) => html("div", { class: one.key }, html("h4", {}, one.title), panel(drawn, one)));
  return [html("div", { class: "curve" }, panels), html("p", { class: "quiet small" }, drawn.caption)];
}

function panel(drawn, { title, ticks, dots }) {
  const left = 10 + DIGIT * Math.max(...ticks.map(([, label]) => label.length));
  const x = (share) => left + share * (WIDTH - left);
  const y = (share) => BOTTOM - share * (BOTTOM - TOP);
  const text = (across, down, anchor, label, look) =>
    svg("text", { x: across, y: down, "text-anchor": anchor, class: look }, label);
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": `${drawn.title}: ${title}` },
    ticks.map(([at, label]) => [
      svg("path", { class: "rule", d: `M${left} ${y(at)}H${WIDTH}` }),
      text(left - 6, y(at) + 4, "end", label),
    ]),
    drawn.ticks.map(([at, label]) => [
      svg("path", { class: "rule", d: `M${x(at)} ${BOTTOM}v5` }),
      text(x(at), BOTTOM + 19, "middle", label),
    ]),
    text(x(0.5), HEIGHT - 6, "middle", drawn.axis),
    drawn.marks.map(([at, label]) => [
      svg("path", { class: "mark", d: `M${x(at)} ${BOTTOM}V${TOP - 6}` }),
      text(x(at), TOP - 12, at < 0.5 ? "start" : "end", label, "marked"),
    ]),
    svg("polyline", { points: dots.map(([across, up]) => `${x(across)},${y(up)}`).join(" ") }),
    dots.map(([across, up, proven, hover]) =>
      svg("circle", { cx: x(across), cy: y(up), r: 4, class: !proven && "unproven" }, svg("title", {}, hover)),
    ),
  );
}
