/** Where everything is at one zoom. The tree, the strips and the names share the matrix's axes. */

import { panned } from "../../../app/web/kit/zoom.js";

export const LINE_PX = 13; // of a name
export const STRIP_PX = 9;
const FEWEST_IN_SIGHT = 6;
const [COLUMN_NAMES_PX, LETTER_PX, LEAST_TREE_PX] = [130, 6.5, 30];

/** @typedef {ReturnType<typeof frameOf>} Frame */
/** @typedef {import("../../../app/web/kit/zoom.js").Zoom} Zoom */

export const mostZoom = (/** @type {number} */ n) => Math.max(1, n / FEWEST_IN_SIGHT);

/** Shows these items with some room around them. @param {number} n @param {number} start @param {number} end */
export function around(n, start, end) {
  const k = Math.max(1, n / Math.max(18, 1.35 * (end - start)));
  const shift = 0.5 - (k * (start + end)) / 2 / n;
  return panned({ k, x: shift, y: shift }, 0, 0);
}

/** @param {number} n @param {number} from @param {number} length @param {number} k @param {number} shift */
function axisOf(n, from, length, k, shift) {
  const [step, origin] = [(length * k) / n, from + shift * length];
  const item = (/** @type {number} */ px) => Math.max(0, Math.min(n - 1, Math.floor((px - origin) / step)));
  const at = (/** @type {number} */ place) => origin + place * step;
  return { step, at, item, first: item(from), last: item(from + length - 0.01) };
}

/** @param {number} width @param {number} height @param {MatrixData} data @param {Zoom} zoom */
export function frameOf(width, height, data, { k, x, y }) {
  const n = data.ids.length;
  const strip = data.strip ? STRIP_PX + 2 : 0;
  const left = Math.round(Math.max(96, Math.min(170, width * 0.24))) + strip;
  const wide = Math.max(1, width - left - 2);
  const head = Math.round(Math.max(88, Math.min(160, height * 0.24)));
  const longest = data.names.reduce((most, name) => Math.max(most, name.length), 0);
  const wanted = Math.round(Math.min(COLUMN_NAMES_PX, height * 0.24, longest * LETTER_PX + 8));
  const spare = height - strip - 3 - n * LINE_PX; // once every row has its name
  // Names that show from the start get room of their own. Those that a zoom brings take the
  // tree's, so that the cells stay where they are.
  const top = (wide / n >= LINE_PX ? Math.max(head, Math.min(spare, wanted + 2 * LEAST_TREE_PX)) : head) + strip;
  const cells = { x: left, y: top, width: wide, height: Math.max(1, height - top - 2) };
  const across = axisOf(n, left, cells.width, k, x);
  const named = across.step >= LINE_PX ? Math.min(wanted, top - strip - LEAST_TREE_PX) : 0;
  const band = { x: left, y: 0, width: cells.width, height: top - strip - named };
  // From just under the lowest merge, since all of them may lie within a few hundredths.
  const highest = data.tree.height.at(-1) || 1;
  const floor = Math.max(0, Math.min(highest, ...data.tree.height) - highest * 0.1);
  return {
    cells,
    band,
    across,
    down: axisOf(n, top, cells.height, k, y),
    names: { x: 0, y: top, width: left - strip, height: cells.height },
    columnNames: { ...band, y: band.height, height: named },
    /** The y of a distance in the tree. @param {number} distance */
    level: (distance) => band.height - (band.height - 3) * Math.max(0, Math.min(1, (distance - floor) / (highest - floor))),
  };
}

/** @param {Box} box @param {number} x @param {number} y */
export const inside = (box, x, y) => x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
