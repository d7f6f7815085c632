/** The outlines of countries and of the largest countries' states, from scripts/outlines.py. */

import { eastOf, southOf } from "./camera.js";

const DETAIL_PX = 1.5; // a corner that is nearer to the last is not drawn

/** @typedef {{points: Float64Array, box: number[], coarse: Map<number, Float64Array>}} Ring x, y, x, y… */
/** @typedef {{id: string, name: string, x: number, y: number, zoom: number, region: boolean, rings: Ring[], size: number}} Shape */

/** @type {{steps: number, shapes: {id: string, name: string, at: number[], zoom: number, rings: string[]}[]}} */
const file = await (await fetch(new URL("outlines.json", import.meta.url))).json();

/** @param {string} text an encoded polyline @returns {Ring} */
function decode(text) {
  /** @type {number[]} */
  const points = [];
  const [sums, box] = [[0, 0], [1, 1, 0, 0]];
  for (let i = 0, value = 0, shift = 0; i < text.length; i++) {
    const bits = text.charCodeAt(i) - 63;
    value |= (bits & 31) << shift;
    shift += 5;
    if (bits & 32) continue;
    const axis = points.length % 2;
    sums[axis] += value & 1 ? ~(value >> 1) : value >> 1;
    const at = (axis ? southOf : eastOf)(sums[axis] / file.steps);
    points.push(at);
    box[axis] = Math.min(box[axis], at);
    box[axis + 2] = Math.max(box[axis + 2], at);
    value = shift = 0;
  }
  return { points: Float64Array.from(points), box, coarse: new Map() };
}

const sizeOf = (/** @type {Ring} */ { box }) => Math.max(box[2] - box[0], box[3] - box[1]);

/** Countries first. @type {Shape[]} */
export const SHAPES = file.shapes.map(({ id, name, at, zoom, rings: encoded }) => {
  const [rings, region] = [encoded.map(decode), id.startsWith("region:")];
  return { id, name, x: eastOf(at[0]), y: southOf(at[1]), zoom, region, rings, size: Math.max(...rings.map(sizeOf)) };
});
export const SHAPE_OF = new Map(SHAPES.map((shape) => [shape.id, shape]));

/** With only the corners that show when the world is 2 ** level pixels wide. @param {Ring} ring @param {number} level */
function coarse(ring, level) {
  const known = ring.coarse.get(level);
  if (known) return known;
  const [{ points }, least] = [ring, DETAIL_PX / 2 ** level];
  const kept = [points[0], points[1]];
  for (let i = 2; i < points.length; i += 2) {
    const far = Math.abs(points[i] - kept[kept.length - 2]) + Math.abs(points[i + 1] - kept[kept.length - 1]);
    if (far > least || i === points.length - 2) kept.push(points[i], points[i + 1]);
  }
  const made = Float64Array.from(kept);
  ring.coarse.set(level, made);
  return made;
}

/** Fills or outlines what is in sight of a shape.
 * @param {import("../../../app/web/kit/canvas.js").Pen} pen @param {import("./camera.js").Camera} camera @param {Shape} shape */
export function traceShape(pen, camera, shape) {
  const { k } = camera;
  const [[left, north], [right, south]] = [camera.under(0, 0), camera.under(camera.width, camera.height)];
  for (let turn = Math.floor(left); turn < right; turn++) {
    const [west, east] = [left - turn, right - turn];
    const seen = shape.rings.filter((ring) => {
      const { box } = ring;
      return box[0] < east && box[2] > west && box[1] < south && box[3] > north && sizeOf(ring) * k > DETAIL_PX;
    });
    if (!seen.length) continue;
    pen.trace((to) => {
      for (const ring of seen) {
        const points = coarse(ring, Math.min(16, Math.floor(Math.log2(k))));
        to.moveTo((points[0] - west) * k, (points[1] - north) * k);
        for (let i = 2; i < points.length; i += 2) to.lineTo((points[i] - west) * k, (points[i + 1] - north) * k);
      }
    });
  }
}

/** Whether a point of the square lies in a shape. @param {Shape} shape @param {number} x @param {number} y */
export function holds(shape, x, y) {
  let inside = false;
  x -= Math.floor(x);
  for (const { points: p, box } of shape.rings) {
    if (x < box[0] || x > box[2] || y < box[1] || y > box[3]) continue;
    for (let i = 2; i < p.length; i += 2) {
      if (p[i + 1] > y === p[i - 1] > y) continue;
      if (x < p[i] + ((p[i - 2] - p[i]) * (y - p[i + 1])) / (p[i - 1] - p[i + 1])) inside = !inside;
    }
  }
  return inside;
}
