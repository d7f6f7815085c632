/** Where everything is at one zoom. The tree, the strips and the names share the matrix's axes. */

import { panned } from "../../../app/web/kit/zoom.js";

export const LINE_PX = 13; // of a name
export const TIGHT_PX = 10; // of one in smaller letters
export const STRIP_PX = 9;
const FEWEST_IN_SIGHT = 6;
const [COLUMN_NAMES_PX, FEWEST_LETTERS_PX, LETTER_PX, LEAST_TREE_PX] = [130, 70, 6.2, 76];

/** @typedef {ReturnType<typeof frameOf>} Frame */
/** @typedef {import("../../../app/web/kit/zoom.js").Zoom} Zoom */

export const mostZoom = (/** @type {number} */ n) => Math.max(1, n / FEWEST_IN_SIGHT);

/** The room to the right of the cells, for the clusters' labels or the list. */
export const asideOf = (/** @type {number} */ width) => Math.round(Math.max(Math.min(170, width * 0.4), Math.min(260, width * 0.3)));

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
  const aside = asideOf(width);
  const longest = data.names.reduce((most, name) => Math.max(most, name.length), 0) * LETTER_PX + 10;
  const left = Math.round(Math.max(104, Math.min(longest, 220, width * 0.23))) + strip;
  const wide = Math.max(1, width - left - aside);
  const tall = height - strip - 2;
  // The tree's room is the same at any zoom. It is less only where that gives every row its name.
  const full = Math.max(LEAST_TREE_PX, Math.min(160, height * 0.24));
  const fits = n * TIGHT_PX <= tall - LEAST_TREE_PX;
  const head = Math.floor(fits ? Math.max(LEAST_TREE_PX, Math.min(full, tall - n * LINE_PX)) : full);
  // The columns repeat the rows, so their names get only what the rows in sight can spare.
  const wanted = Math.min(COLUMN_NAMES_PX, longest);
  const spare = Math.min(wanted, tall - head - (n / k) * LINE_PX);
  const named = (wide * k) / n >= TIGHT_PX && spare >= Math.min(wanted, FEWEST_LETTERS_PX) ? Math.floor(spare) : 0;
  const top = head + named + strip;
  const cells = { x: left, y: top, width: wide, height: Math.max(1, height - top - 2) };
  const across = axisOf(n, left, cells.width, k, x);
  const band = { x: left, y: 0, width: cells.width, height: head };
  // From just under the lowest merge, since all of them may lie within a few hundredths.
  const highest = data.tree.height.at(-1) || 1;
  const floor = Math.max(0, Math.min(highest, ...data.tree.height) - highest * 0.1);
  return {
    cells,
    band,
    across,
    down: axisOf(n, top, cells.height, k, y),
    names: { x: 0, y: top, width: left - strip, height: cells.height },
    aside: { x: left + wide, y: head, width: aside, height: height - head },
    columnNames: { ...band, y: band.height, height: named },
    /** The y of a distance in the tree. @param {number} distance */
    level: (distance) => band.height - (band.height - 3) * Math.max(0, Math.min(1, (distance - floor) / (highest - floor))),
  };
}

/** @param {Box} box @param {number} x @param {number} y */
export const inside = (box, x, y) => x >= box.x && x < box.x + box.width && y >= box.y && y < box.y + box.height;
