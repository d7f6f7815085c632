/** Finds against documents read. When it goes flat, little is left to find this way. */

import { html, svg } from "../../../app/web/kit/dom.js";
import { pathThrough } from "../../../app/web/maps/geometry.js";

const [WIDTH_PX, HEIGHT_PX, EDGE_PX] = [56, 22, 3];
const SHORTEST = 5; // each axis reaches at least this far

/** @param {number[]} curve @param {string} advice */
export function drawCurve(curve, advice) {
  const [across, up] = [curve.length, curve.at(-1) ?? 0].map((most) => Math.max(SHORTEST, most));
  /** @type {Spot[]} */
  const spots = [0, ...curve].map((found, read) => [
    EDGE_PX + (read / across) * (WIDTH_PX - 2 * EDGE_PX),
    HEIGHT_PX - EDGE_PX - (found / up) * (HEIGHT_PX - 2 * EDGE_PX),
  ]);
  const [cx, cy] = spots[curve.length];
  const label = "Relevant documents found, against documents read";
  const chart = svg("svg", { width: WIDTH_PX, height: HEIGHT_PX, role: "img", "aria-label": label }, [
    svg("title", {}, [label]),
    svg("path", { class: "edge", d: `M0.5,0V${HEIGHT_PX - 0.5}H${WIDTH_PX}` }),
    svg("path", { class: "finds", d: pathThrough(spots) }),
    svg("circle", { class: "finds", cx, cy, r: 1.5 }),
  ]);
  return html("div", { class: "curve" }, [chart, html("p", { class: "about", title: advice }, [advice])]);
}
