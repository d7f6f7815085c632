/** Places the marks. Python has ordered the lists; a bundle sits level with its members. */

import { TWO_LINES_PX } from "../../../app/web/kit/rows.js";
import { membersOf } from "./model.js";

/** @import {Data, Mark, Model, Move} from "./model.js" */

const ROW_PX = { least: 17, most: 26 };
const LIST_PX = { least: 96, most: 240 };
const LETTER_PX = 6.2;
const FIGURE_PX = 36;
const GAP_PX = { least: 50, most: 120 }; // before the lists take more than their least
const BUNDLE_PX = { least: 18, inFocus: 30, most: 130, height: 15, step: 20 };
const EDGE_PX = 2; // room for an outline
const STRIP_PX = 40;
const LONG = 1.75; // pane heights, from which there is an overview strip
const HELD = 1e4; // how much harder a dragged bundle is to push aside

/** @param {number} value @param {{least: number, most: number}} range */
const clamp = (value, { least, most }) => Math.max(least, Math.min(most, value));

/** @param {number[]} values */
const total = (values) => values.reduce((a, b) => a + b, 0);

/**
 * The positions nearest to `wanted` that keep its order,
 * `step` apart within 0 to `last`. Pools adjacent violators, which minimises the squared moves.
 * @param {{y: number, weight: number}[]} wanted @param {number} step @param {number} last
 */
function spread(wanted, step, last) {
  /** @type {{sum: number, weight: number, n: number}[]} */
  const pools = [];
  const mean = (/** @type {{sum: number, weight: number}} */ { sum, weight }) => sum / weight;
  wanted.forEach(({ y, weight }, i) => {
    const pool = { sum: weight * (y - i * step), weight, n: 1 };
    for (let top; (top = pools.at(-1)) && mean(top) > mean(pool); pools.pop()) {
      pool.sum += top.sum;
      pool.weight += top.weight;
      pool.n += top.n;
    }
    pools.push(pool);
  });
  const room = { least: 0, most: last - (wanted.length - 1) * step };
  return pools
    .flatMap((pool) => Array(pool.n).fill(clamp(mean(pool), room)))
    .map((y, i) => y + i * step);
}

/**
 * Shares the width among the lists, by the length of their names, and the gaps.
 * @param {Listing[]} lists @param {number} room
 */
function shareWidth(lists, room) {
  const gaps = lists.length - 1;
  const wanted = lists.map(({ label, names }) => {
    const letters = names.reduce((most, name) => Math.max(most, name.length), label.length + 6);
    return clamp(LETTER_PX * letters + FIGURE_PX, LIST_PX);
  });
  const spare = wanted.map((width) => width - LIST_PX.least);
  const free = room - gaps * clamp(room / (2 + 3 * gaps), GAP_PX) - lists.length * LIST_PX.least;
  const part = clamp(free / Math.max(1, total(spare)), { least: 0, most: 1 });
  const widths = spare.map((extra) => Math.floor(LIST_PX.least + part * extra));
  return { widths, cramped: part < 1, gapWidth: Math.max(GAP_PX.least, (room - total(widths)) / gaps) };
}

/**
 * The lists after the user's drags, and the level at which each dragged bundle was left.
 * @param {Model} model @param {Move[]} moves @param {number} rowHeight @param {number[]} steps
 */
function replay({ marks, lists }, moves, rowHeight, steps) {
  const orders = [...lists];
  /** @type {Map<number, number>} */
  const dropped = new Map();
  /** @param {number} n @param {number[]} moving @param {number} middle */
  const gather = (n, moving, middle) => {
    const held = new Set(moving);
    const rest = orders[n].filter((index) => !held.has(index));
    const at = Math.max(0, Math.round(middle - (moving.length - 1) / 2));
    const together = orders[n].filter((index) => held.has(index));
    orders[n] = [...rest.slice(0, at), ...together, ...rest.slice(at)];
  };
  for (const { id, domain, row } of moves) {
    marks.forEach((mark, index) => {
      if (mark.id !== id || mark.domain !== domain) return;
      if (!mark.bundle) return gather(mark.column, [index], row);
      dropped.set(index, row * rowHeight);
      for (const n of [mark.column, mark.column + 1]) {
        const side = membersOf(mark).filter((member) => marks[member].column === n);
        gather(n, side, (row * rowHeight) / steps[n]);
      }
    });
  }
  return { orders, dropped };
}

/** @param {Data} data @param {Model} model @param {number} paneWidth @param {number} paneHeight */
export function place(data, model, paneWidth, paneHeight, moves = data.moves) {
  const { marks, lists, gaps } = model;
  const longest = Math.max(1, ...lists.map((list) => list.length));
  const each = (paneHeight - 2 * EDGE_PX) / longest;
  const wraps = each >= TWO_LINES_PX + 2 && shareWidth(data.lists, paneWidth - 2 * EDGE_PX).cramped;
  const rowHeight = wraps ? TWO_LINES_PX + 2 : Math.floor(clamp(each, ROW_PX));
  const tall = Math.max(longest * rowHeight, ...gaps.map((gap) => gap.length * BUNDLE_PX.step));
  const strip = tall > LONG * paneHeight ? STRIP_PX : 0;
  const { widths, gapWidth } = shareWidth(data.lists, paneWidth - 2 * EDGE_PX - strip);
  const xs = lists.map((_, n) => EDGE_PX + total(widths.slice(0, n)) + n * gapWidth);
  // A short list is stretched a little, so that its edges stay short.
  const steps = lists.map((list) => Math.min(1.5 * rowHeight, tall / list.length));
  const { orders, dropped } = replay(model, moves, rowHeight, steps);

  /** @type {Box[]} */
  const boxes = new Array(marks.length);
  /** @type {number[][]} */
  const columns = []; // lists and gaps by turns, each from top to bottom
  orders.forEach((list, n) => {
    columns[2 * n] = list;
    list.forEach((index, row) => {
      const y = EDGE_PX + row * steps[n];
      boxes[index] = { x: xs[n], y, width: widths[n], height: rowHeight - 2 };
    });
  });

  const size = (/** @type {number} */ index) => total(marks[index].bundle?.sizes ?? []);
  const largest = Math.max(6, ...gaps.flat().map(size));
  // A group's length grows in step with its members, from the shortest for one on each side.
  const perMember = (Math.min(BUNDLE_PX.most, Math.max(0.65 * gapWidth, 40)) - BUNDLE_PX.least) / (largest - 2);
  const level = (/** @type {Mark} */ mark, /** @type {"left" | "right"} */ way) =>
    total(mark[way].map((edge) => boxes[edge[way]].y)) / Math.max(1, mark[way].length);
  gaps.forEach((gap, n) => {
    const wanted = gap.map((index) => ({
      index,
      y: dropped.get(index) ?? (level(marks[index], "left") + level(marks[index], "right")) / 2,
      weight: dropped.has(index) ? HELD : 1,
    }));
    if (orders[n] !== lists[n] || orders[n + 1] !== lists[n + 1]) wanted.sort((a, b) => a.y - b.y);
    columns[2 * n + 1] = wanted.map(({ index }) => index);
    const step = clamp(tall / gap.length, { least: BUNDLE_PX.step, most: 1.4 * BUNDLE_PX.step });
    spread(wanted, step, tall - BUNDLE_PX.step).forEach((y, i) => {
      const { index } = wanted[i];
      const least = marks[index].bundle?.focus ? BUNDLE_PX.inFocus : 0; // room for its signs
      const width = Math.max(least, BUNDLE_PX.least + perMember * (size(index) - 2));
      const x = xs[n] + widths[n] + (gapWidth - width) / 2;
      boxes[index] = { x, y: y + EDGE_PX, width, height: BUNDLE_PX.height };
    });
  });
  const width = Math.floor(xs[gaps.length] + widths[gaps.length] + EDGE_PX + strip);
  const height = tall + 2 * EDGE_PX;
  return { boxes, columns, xs, widths, gapWidth, rowHeight, steps, strip, width, height };
}

/** @typedef {ReturnType<typeof place>} Layout */
