/** Paints a map: hulls, trails and points below, and whatever is lit above. */

import { colourOf } from "../kit/palette.js";
import { pathAround, pathThrough } from "./geometry.js";
import { HULL_PX } from "./map.js";

/** @typedef {import("./map.js").PointMap} PointMap @typedef {import("../kit/canvas.js").Pen} Pen */
/** @typedef {{text: string, paper: string, accent: string}} Theme */

const RING = "#7a68d1";

/** @param {Pen} pen @param {PointMap} map @param {Theme} theme @param {{trails: boolean, gliding: boolean}} options */
export function paintPoints(pen, map, theme, { trails, gliding }) {
  const { points, discs, strength, ranked, lights } = map;
  if (!gliding)
    map.outlines().forEach((corners, i) => {
      const [path, colour] = [pathAround(corners, HULL_PX), colourOf(points.hulls[i].colour)];
      pen.ink(colour, 0.13);
      pen.path(path);
      pen.ink(colour, 0.8, 1);
      pen.path(path);
    });
  if (trails) {
    pen.ink(theme.text, ranked.length > 300 ? 0.12 : 0.3, 1);
    for (const i of ranked) pen.path(pathThrough([map.origin(i), map.spot(i)]));
  }
  const colours = points.palette.map(colourOf);
  // Small on top of large, so that none is buried.
  for (const i of ranked) {
    if (map.memory.held.get(i)) continue; // moved points are lit
    const dimmed = lights.found && !lights.found.has(i);
    pen.ink(colours[points.colour[i]], dimmed ? 0.1 : 0.3 + 0.6 * strength[i]);
    pen.disc(discs.x[i], discs.y[i], discs.r[i]);
  }
}

/** @param {Pen} pen @param {PointMap} map @param {Theme} theme */
export function paintLights(pen, map, theme) {
  const { points, discs, memory, lights } = map;
  const ring = (/** @type {number} */ i, /** @type {number} */ gap) =>
    pen.disc(discs.x[i], discs.y[i], discs.r[i] + gap);
  const { rings } = lights;
  for (let i = 0; rings && i < rings.length; i++) {
    if (rings[i] < 0.02) continue;
    const width = 0.4 + rings[i] * (rings.length > 300 ? 2 : 5);
    pen.ink(points.plainRings ? theme.text : RING, 0.35 + 0.55 * rings[i], width);
    ring(i, 1 + width / 2);
  }
  pen.ink(theme.accent, 0.8, 1);
  if (!memory.held.size) for (const i of points.taught) ring(i, 2);
  for (const [i, moved] of memory.held) if (moved) pen.path(pathThrough([map.home(i), map.spot(i)]));
  for (const [i, moved] of memory.held) {
    if (!moved) continue;
    pen.ink(colourOf(points.palette[points.colour[i]]), 0.9);
    ring(i, 0);
  }
  pen.ink(theme.accent, 1, 2.5);
  for (const i of memory.held.keys()) ring(i, 1.5);
  pen.ink(theme.text, 0.9, 1.25);
  for (const i of lights.chosen) ring(i, 4);
  if (lights.hovered >= 0) ring(lights.hovered, 1);
  if (!map.loop.length) return;
  const loop = `${pathThrough(map.loop)}Z`;
  pen.path(loop);
  pen.ink(theme.accent, 0.1);
  pen.path(loop);
}
