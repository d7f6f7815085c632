/** An unseen SVG copy of the canvas, for export, the keyboard and screen readers. */

import { svg } from "../kit/dom.js";
import { colourOf } from "../kit/palette.js";
import { FONT_PX, readTheme } from "./canvas.js";

/** An asserted link, along the curve that vis-network gave it.
 * @param {VisNetwork} network @param {NetworkEdge} edge @param {string} stroke */
function copyArrow(network, { id, width, about, label = "" }, stroke) {
  const [curve, scale] = [network.body.edges[id].edgeType, network.getScale()];
  const [a, middle, near, tip, b] = [0, 0.5, 0.75, 0.8, 1].map((share) =>
    network.canvasToDOM(curve.getPoint(share)),
  );
  const pull = [2 * middle.x - (a.x + b.x) / 2, 2 * middle.y - (a.y + b.y) / 2];
  const angle = Math.atan2(tip.y - near.y, tip.x - near.x);
  const [left, right] = [-0.45, 0.45].map((turn) => [
    tip.x - 10 * scale * Math.cos(angle + turn),
    tip.y - 10 * scale * Math.sin(angle + turn),
  ]);
  const d = `M${a.x},${a.y}Q${pull} ${b.x},${b.y}M${left}L${tip.x},${tip.y}L${right}`;
  const style = `font-size: ${(FONT_PX - 1) * scale}px`;
  return [
    svg("path", { d, stroke, fill: "none", "stroke-width": width * scale, "aria-label": about[0] }),
    svg("text", { class: "middle", x: middle.x, y: middle.y - 8 * scale, style }, [label]),
  ];
}

/**
 * @param {SVGSVGElement} twin @param {HTMLElement} pane @param {VisNetwork} network
 * @param {NetworkData} data
 */
export function copyCanvas(twin, pane, network, { nodes, edges }) {
  const { ink, accent } = readTheme(pane);
  const [scale, places] = [network.getScale(), network.getPositions()];
  const chosen = new Set([...network.getSelectedNodes(), ...network.getSelectedEdges()]);
  const at = (/** @type {string} */ id) => network.canvasToDOM(places[id]);
  const lines = edges.flatMap((edge) => {
    const { id, from, to, width, about, label } = edge;
    if (label !== undefined) return copyArrow(network, edge, chosen.has(id) ? accent : ink);
    const [a, b] = [at(from), at(to)];
    const stroke = chosen.has(id) ? accent : "#8c96a380";
    const ends = { x1: a.x, y1: a.y, x2: b.x, y2: b.y, "stroke-dasharray": edge.dashes ? "5 5" : "none" };
    return svg("line", { ...ends, stroke, "stroke-width": width * scale, "aria-label": about[0] });
  });
  const dots = nodes.map(({ id, size, group, opened, about }) => {
    const [{ x, y }, fill] = [at(id), colourOf(group)];
    const stroke = chosen.has(id) ? accent : opened ? ink : fill;
    const look = { fill, stroke, "stroke-width": (chosen.has(id) ? 4 : 1.5) * scale };
    const role = { role: "button", tabindex: 0, "aria-label": about[0], "data-id": id };
    return svg("circle", { cx: x, cy: y, r: size * scale, ...look, ...role });
  });
  const labels = nodes.map(({ id, size, label }) => {
    const [{ x, y }, style] = [at(id), `font-size: ${FONT_PX * scale}px`];
    const side = network.body.nodes[id].options.font.vadjust ? -1 : 1;
    return svg("text", { class: "middle", x, y: y + side * (size + FONT_PX) * scale, style }, [label]);
  });
  const focused = twin.querySelector(":focus")?.getAttribute("data-id");
  twin.setAttribute("width", `${pane.clientWidth}`);
  twin.setAttribute("height", `${pane.clientHeight}`);
  twin.replaceChildren(...lines, ...dots, ...labels);
  dots.find((dot) => dot.dataset.id === focused)?.focus({ preventScroll: true });
}
