/** An unseen SVG copy of the canvas, for export, the keyboard and screen readers. */

import { svg } from "../kit/dom.js";
import { colourOf } from "../kit/palette.js";
import { FONT_PX, readTheme } from "./canvas.js";

/**
 * @param {SVGSVGElement} twin @param {HTMLElement} pane @param {VisNetwork} network
 * @param {NetworkData} data
 */
export function copyCanvas(twin, pane, network, { nodes, edges }) {
  const { ink, accent } = readTheme(pane);
  const [scale, places] = [network.getScale(), network.getPositions()];
  const chosen = new Set([...network.getSelectedNodes(), ...network.getSelectedEdges()]);
  const at = (/** @type {string} */ id) => network.canvasToDOM(places[id]);
  const lines = edges.map(({ id, from, to, width, about }) => {
    const [a, b] = [at(from), at(to)];
    const stroke = chosen.has(id) ? accent : "#8c96a380";
    const ends = { x1: a.x, y1: a.y, x2: b.x, y2: b.y };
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
    return svg("text", { class: "middle", x, y: y + (size + FONT_PX) * scale, style }, [label]);
  });
  const focused = twin.querySelector(":focus")?.getAttribute("data-id");
  twin.setAttribute("width", `${pane.clientWidth}`);
  twin.setAttribute("height", `${pane.clientHeight}`);
  twin.replaceChildren(...lines, ...dots, ...labels);
  dots.find((dot) => dot.dataset.id === focused)?.focus({ preventScroll: true });
}
