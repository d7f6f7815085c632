/** What the marks mean, as SVG so that an export carries it too. */

import { svg } from "./dom.js";
import { colourOf } from "./palette.js";

const LINE_PX = 18;
const ARROW = "M0,9H19M13,5L19,9L13,13";

/** @param {LegendKey} key */
function drawSwatch({ shape, types }) {
  const [first, second] = types.map(colourOf);
  const box = { y: 4, height: 10, rx: 2 };
  const right = { ...box, x: 10, width: 10, fill: second };
  switch (shape) {
    case "bar":
      return [svg("rect", { class: "bar", ...box, width: 20, fill: first ?? "grey" })];
    case "solid":
      return [svg("rect", { class: "arrow", ...box, width: 20 })];
    case "bundle":
      return [
        svg("rect", { class: "share", ...box, width: 10, fill: first }),
        svg("rect", { class: first === second ? "share pale" : "share", ...right }),
      ];
    case "link":
      return [svg("path", { class: "link strong", d: "M0,9H20" })];
    case "line":
      if (first) return [svg("path", { d: "M0,9H20", stroke: first, "stroke-width": 3 })];
      return [svg("path", { class: "edge", d: "M0,9H20", "stroke-width": 3 })];
    case "tie":
      return [svg("path", { class: "found thin", d: ARROW })];
    case "vouched":
      return [svg("path", { class: "found", d: ARROW })];
    case "alleged":
    case "former":
      return [svg("path", { class: "found thin", d: "M0,9H20", "stroke-dasharray": shape === "former" ? "2 4" : "8 4" })];
    case "dot":
      return [svg("circle", { cx: 14, cy: 9, r: 5, fill: first })];
    case "ring":
      return [svg("circle", { class: "edge", cx: 14, cy: 9, r: 5, style: "stroke-width: 2.5; stroke-opacity: 0.8" })];
    case "node":
      return [3, 6].map((r, i) => svg("circle", { class: "arrow", cx: 3 + 11 * i, cy: 9, r }));
    case "selected":
      return [svg("rect", { class: "picked", ...box, x: 1, width: 18 })];
    case "related":
      return [0.08, 0.36].map((shade, i) =>
        svg("rect", { class: "related", ...box, x: 1 + 10 * i, width: 9, "fill-opacity": shade }),
      );
    case "missing":
      return [svg("path", { class: "missing", d: "M0,9H20" })];
    case "found":
      return [svg("rect", { class: "found", ...box, x: 1, width: 18 })];
  }
}

/**
 * Fills `parent` with the keys, wrapped to its width.
 * @param {HTMLElement} parent @param {LegendKey[]} keys
 */
export function drawLegend(parent, keys) {
  const width = parent.clientWidth;
  const legend = svg("svg", { width, "aria-label": "Legend" });
  parent.replaceChildren(legend);
  let [x, y] = [0, 0];
  for (const key of keys) {
    const label = svg("text", { class: "quiet", x: 25, y: LINE_PX / 2 }, [key.label]);
    const group = legend.appendChild(svg("g", {}, [...drawSwatch(key), label]));
    const size = 25 + label.getComputedTextLength();
    if (x && x + size > width) [x, y] = [0, y + LINE_PX];
    group.setAttribute("transform", `translate(${x},${y})`);
    x += size + 14;
  }
  legend.setAttribute("height", `${y + LINE_PX}`);
  return legend;
}
