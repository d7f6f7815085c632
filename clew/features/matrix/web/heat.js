/** The cells as a pyramid of ever coarser grids, so that a frame costs its pixels and no more. */

import { html } from "../../../app/web/kit/dom.js";
import { clamp } from "../../../app/web/kit/range.js";

const LEAST_CELL_PX = 1.25;
// Above and below zero.
const COLOURS = { light: ["#017a70", "#8c510a"], dark: ["#4fc4b4", "#d9a858"] };

/** @param {string} text base64 */
function bytesOf(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return bytes;
}

/**
 * Level d has a cell for each square of 2^d by 2^d, with the strongest code in it: an average
 * would fade a sparse matrix to nothing.
 * @param {number} n @param {MatrixCells} cells
 */
export function readCells(n, cells) {
  const counts = new Uint16Array(bytesOf(cells.counts).buffer);
  const columns = new Uint16Array(bytesOf(cells.columns).buffer);
  const codes = bytesOf(cells.codes);
  const levels = [];
  for (let depth = 0; !depth || n >> depth > 32; depth++) {
    const side = Math.ceil(n / 2 ** depth);
    const grid = new Uint8Array(side * side);
    for (let row = 0, at = 0; row < n; row++) {
      for (let k = 0; k < counts[row]; k++, at++) {
        const r = row >> depth;
        const c = (columns.length ? columns[at] : row + k) >> depth;
        if (codes[at] > grid[r * side + c]) grid[r * side + c] = grid[c * side + r] = codes[at];
      }
    }
    levels.push({ side, grid });
  }
  return levels;
}

/** Red, green and blue of any CSS colour. @param {string} colour */
function channelsOf(colour) {
  const context = /** @type {CanvasRenderingContext2D} */ (
    html("canvas", { width: 1, height: 1 }).getContext("2d", { willReadFrequently: true })
  );
  context.fillStyle = colour;
  context.fillRect(0, 0, 1, 1);
  return [...context.getImageData(0, 0, 1, 1).data.slice(0, 3)];
}

/** Gives red, green and blue for a shade from -1 to 1. @param {string} paper */
export function shader(paper) {
  const blank = channelsOf(paper);
  const [above, below] = COLOURS[blank[1] < 128 ? "dark" : "light"].map(channelsOf);
  return (/** @type {number} */ shade) =>
    blank.map((from, i) => Math.round(from + ((shade < 0 ? below : above)[i] - from) * Math.abs(shade)));
}

/** @param {ReturnType<typeof readCells>} levels @param {number[]} shades @param {string} paper */
export function makeHeat(levels, shades, paper) {
  const mix = shader(paper);
  const inks = new Uint32Array(Uint8Array.from(shades.flatMap((shade) => [...mix(shade), 255])).buffer);
  const canvas = html("canvas");
  const context = /** @type {CanvasRenderingContext2D} */ (
    canvas.getContext("2d", { willReadFrequently: true })
  );
  const n = levels[0].side;
  return {
    colour: (/** @type {number} */ shade) => `rgb(${mix(shade)})`,
    code: (/** @type {number} */ row, /** @type {number} */ column) => levels[0].grid[row * n + column],
    /** @param {import("../../../app/web/kit/canvas.js").Pen} pen @param {import("./frame.js").Frame} frame */
    paint(pen, { across, down }) {
      const wanted = Math.ceil(Math.log2(LEAST_CELL_PX / Math.min(across.step, down.step)));
      const depth = clamp(wanted, 0, levels.length - 1);
      const { side, grid } = levels[depth];
      const [left, top] = [across.first >> depth, down.first >> depth];
      const [width, height] = [(across.last >> depth) - left + 1, (down.last >> depth) - top + 1];
      const image = new ImageData(width, height);
      const pixels = new Uint32Array(image.data.buffer);
      for (let y = 0; y < height; y++) {
        const from = (top + y) * side + left;
        for (let x = 0; x < width; x++) pixels[y * width + x] = inks[grid[from + x]];
      }
      Object.assign(canvas, { width, height });
      context.putImageData(image, 0, 0);
      pen.ink(paper);
      pen.image(canvas, {
        x: across.at(left << depth),
        y: down.at(top << depth),
        width: (width << depth) * across.step,
        height: (height << depth) * down.step,
      });
    },
  };
}
