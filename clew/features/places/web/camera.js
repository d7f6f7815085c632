/** The Mercator projection onto a square of side 1, and which part of that square is in sight. */

import { clamp } from "../../../app/web/kit/range.js";

const RADIANS = Math.PI / 180;
const [EQUATOR_M, POLE] = [40_075_017, 85.05];
const MOST_PX = 2 ** 26; // across the world: about half a metre to a pixel
const [MARGIN_PX, ALONE_PX] = [46, 2 ** 13];
const NARROWER = 0.6; // as the places must be, for the Pacific to be in the middle

export const eastOf = (/** @type {number} */ longitude) => longitude / 360 + 0.5;
export const southOf = (/** @type {number} */ latitude) =>
  0.5 - Math.asinh(Math.tan(clamp(latitude, -POLE, POLE) * RADIANS)) / (2 * Math.PI);

/** @param {Positions} positions */
export const project = ({ latitude, longitude }) => ({
  x: Float64Array.from(longitude, eastOf),
  y: Float64Array.from(latitude, southOf),
});

/** The point (x, y) of the square is in the middle of the picture, and its side is k pixels long.
 * East and west join up. */
export class Camera {
  x = 0.5;
  y = 0.4;
  k = 1;
  width = 1;
  height = 1;

  left = (/** @type {number} */ x) => (x - this.x - Math.round(x - this.x)) * this.k + this.width / 2;
  top = (/** @type {number} */ y) => (y - this.y) * this.k + this.height / 2;

  /** In pixels. @param {number} left @param {number} top */
  sees(left, top, margin = 0) {
    return left >= -margin && top >= -margin && left <= this.width + margin && top <= this.height + margin;
  }

  /** The point under a pixel, whose x may be a turn beyond the square. @param {number} left @param {number} top */
  under(left, top) {
    return [this.x + (left - this.width / 2) / this.k, this.y + (top - this.height / 2) / this.k];
  }

  /** Latitude and longitude under a pixel. @param {number} left @param {number} top */
  degrees(left, top) {
    const [x, y] = this.under(left, top);
    return [Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS, (x - 0.5) * 360];
  }

  /** To a pixel, in the middle of the picture. */
  get metres() {
    return (EQUATOR_M * Math.cos(this.degrees(0, this.height / 2)[0] * RADIANS)) / this.k;
  }

  /** Never off the world. @param {number} x @param {number} y @param {number} k */
  look(x, y, k = this.k) {
    this.k = clamp(k, this.width, MOST_PX);
    const down = Math.min(0.5, this.height / 2 / this.k);
    [this.x, this.y] = [x - Math.floor(x), clamp(y, down, 1 - down)];
  }

  /** As if dragged by so many pixels. @param {number} dx @param {number} dy */
  pan(dx, dy) {
    this.look(this.x - dx / this.k, this.y - dy / this.k);
  }

  /** What is under the pixel stays there. @param {number} factor */
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const [[x, y], k] = [this.under(left, top), clamp(this.k * factor, this.width, MOST_PX)];
    this.look(x - (left - this.width / 2) / k, y - (top - this.height / 2) / k, k);
  }

  /** Shows these points, but for a share at each edge. @param {number[][]} points */
  fit(points, stray = 0) {
    if (!points.length) return this.look(0.5, 0.4, 0);
    const skip = Math.floor(points.length * stray);
    const extent = (/** @type {(point: number[]) => number} */ of) => {
      const sorted = Float64Array.from(points.map(of)).sort();
      return [sorted[skip], sorted[sorted.length - 1 - skip]];
    };
    const [usual, pacific, [north, south]] = [extent(([x]) => x), extent(([x]) => (x < 0.5 ? x + 1 : x)), extent(([, y]) => y)];
    const [west, east] = pacific[1] - pacific[0] < NARROWER * (usual[1] - usual[0]) ? pacific : usual;
    const k = Math.min((this.width - 2 * MARGIN_PX) / (east - west), (this.height - 2 * MARGIN_PX) / (south - north));
    this.look((west + east) / 2, (north + south) / 2, Number.isFinite(k) ? k : ALONE_PX);
  }
}
