/** Layouts and outlines as numbers. */

import { toSegment } from "../kit/hit.js";

const MARGIN_PX = 26;
const CROWD = 0.9; // of the points

/**
 * Fits a layout into a box, with one scale for both axes so that distances keep their meaning.
 * A share is a place in the box, from 0 to 1 each way.
 * @param {{x: number[], y: number[]}} points @param {Box} box
 */
export function fitInto(points, { width, height }) {
  const [[left, right], [top, bottom]] = [points.x, points.y].map((values) => [
    values.reduce((a, b) => Math.min(a, b)),
    values.reduce((a, b) => Math.max(a, b)),
  ]);
  const room = (/** @type {number} */ px) => Math.max(1, px - 2 * MARGIN_PX);
  const scale = 1 / (Math.max((right - left) / room(width), (bottom - top) / room(height)) || 1);
  const [cx, cy] = [(left + right) / 2, (top + bottom) / 2];
  return {
    /** @param {Spot} place @returns {Spot} */
    toShare: ([x, y]) => [0.5 + ((x - cx) * scale) / width, 0.5 + ((y - cy) * scale) / height],
    /** @param {Spot} share @returns {Spot} */
    toLayout: ([x, y]) => [cx + ((x - 0.5) * width) / scale, cy + ((y - 0.5) * height) / scale],
  };
}

/** The middle of most points, and how many times they can be enlarged and stay in the box. @param {Spot[]} shares */
export function crowdOf(shares) {
  const quantile = (/** @type {number[]} */ values, /** @type {number} */ q) =>
    Float64Array.from(values).sort()[Math.ceil(q * (values.length - 1))];
  const [x, y] = [0, 1].map((axis) => quantile(shares.map((share) => share[axis]), 0.5));
  const reach = quantile(shares.map(([sx, sy]) => Math.max(Math.abs(sx - x), Math.abs(sy - y))), CROWD);
  return { x, y, k: reach ? 0.45 / reach : 1 };
}

/** @param {Spot[]} corners @param {Spot} spot */
export function encloses(corners, [x, y]) {
  let inside = false;
  corners.forEach(([ax, ay], i) => {
    const [bx, by] = corners[(i + 1) % corners.length];
    if (ay > y !== by > y && x < ax + ((y - ay) * (bx - ax)) / (by - ay)) inside = !inside;
  });
  return inside;
}

/** How far a spot is outside a polygon, which may be a line or a point. @param {Spot[]} corners @param {Spot} spot */
export function distanceTo(corners, spot) {
  if (encloses(corners, spot)) return 0;
  const edges = corners.map((from, i) => toSegment(...spot, ...from, ...corners[(i + 1) % corners.length]));
  return Math.min(...edges);
}

/** @param {Spot[]} spots */
export const pathThrough = (spots) => `M${spots.map(([x, y]) => `${x.toFixed(1)},${y.toFixed(1)}`).join("L")}`;

/** The path that keeps `away` pixels outside a convex polygon. @param {Spot[]} corners @param {number} away */
export function pathAround(corners, away) {
  const next = (/** @type {Spot[]} */ ring, /** @type {number} */ i) => ring[(i + 1) % ring.length];
  const area = corners.reduce((sum, [x, y], i) => sum + x * next(corners, i)[1] - y * next(corners, i)[0], 0);
  const turned = area < 0 ? [...corners].reverse() : corners;
  const apart = turned.filter(([x, y], i) => Math.hypot(next(turned, i)[0] - x, next(turned, i)[1] - y) > 0.01);
  const [x, y] = corners[0];
  const ring = /** @type {Spot[]} */ (apart.length > 1 ? apart : [[x, y], [x + 0.1, y]]);
  const sides = ring.map(([ax, ay], i) => {
    const [bx, by] = next(ring, i);
    const stretch = away / Math.hypot(bx - ax, by - ay);
    const [nx, ny] = [(by - ay) * stretch, (ax - bx) * stretch];
    return [`${ax + nx},${ay + ny}`, `${bx + nx},${by + ny}`];
  });
  const rounded = sides.map(([, end], i) => `L${end}A${away},${away} 0 0 1 ${sides[(i + 1) % sides.length][0]}`);
  return `M${sides[0][0]}${rounded.join("")}Z`;
}
