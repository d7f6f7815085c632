/** Places the marks. Python has ordered the lists; a bundle sits level with its members. */

/** @import {Data, Model} from "./model.js" */

const ROW_PX = { least: 17, most: 26 };
const LIST_PX = { least: 105, most: 240 };
const LETTER_PX = 6.2;
const FIGURE_PX = 36;
const GAP_LEAST_PX = 105;
const BUNDLE_PX = { least: 30, most: 96, height: 15, step: 20 };
const EDGE_PX = 2; // room for an outline

/** @param {number} value @param {{least: number, most: number}} range */
const clamp = (value, { least, most }) => Math.max(least, Math.min(most, value));

/** @param {number[]} values */
const total = (values) => values.reduce((a, b) => a + b, 0);

/**
 * The positions nearest to `wanted` (ascending) that are `step` apart within 0 to `last`.
 * Pools adjacent violators, which minimises the squared moves.
 * @param {number[]} wanted @param {number} step @param {number} last
 */
export function spread(wanted, step, last) {
  /** @type {{sum: number, n: number}[]} */
  const pools = [];
  wanted.forEach((y, i) => {
    const pool = { sum: y - i * step, n: 1 };
    for (let top; (top = pools.at(-1)) && top.sum / top.n > pool.sum / pool.n; pools.pop()) {
      pool.sum += top.sum;
      pool.n += top.n;
    }
    pools.push(pool);
  });
  const room = { least: 0, most: last - (wanted.length - 1) * step };
  return pools
    .flatMap(({ sum, n }) => Array(n).fill(clamp(sum / n, room)))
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
  const free = room - gaps * GAP_LEAST_PX - lists.length * LIST_PX.least;
  const part = clamp(free / Math.max(1, total(spare)), { least: 0, most: 1 });
  const widths = spare.map((extra) => Math.floor(LIST_PX.least + part * extra));
  return { widths, gapWidth: Math.max(GAP_LEAST_PX, (room - total(widths)) / gaps) };
}

/** @param {Data} data @param {Model} model @param {number} paneWidth @param {number} paneHeight */
export function place(data, { marks, lists, gaps }, paneWidth, paneHeight) {
  const { widths, gapWidth } = shareWidth(data.lists, paneWidth - 2 * EDGE_PX);
  const xs = lists.map((_, n) => EDGE_PX + total(widths.slice(0, n)) + n * gapWidth);
  const longest = Math.max(1, ...lists.map((list) => list.length));
  const rowHeight = Math.floor(clamp((paneHeight - 2 * EDGE_PX) / longest, ROW_PX));
  const tall = Math.max(longest * rowHeight, ...gaps.map((gap) => gap.length * BUNDLE_PX.step));

  /** @type {Box[]} */
  const boxes = [];
  lists.forEach((list, n) => {
    // A short list is stretched a little, so that its edges stay short.
    const step = Math.min(1.5 * rowHeight, tall / list.length);
    list.forEach((index, row) => {
      boxes[index] = { x: xs[n], y: EDGE_PX + row * step, width: widths[n], height: rowHeight - 2 };
    });
  });

  const size = (/** @type {number} */ index) => total(marks[index].bundle?.sizes ?? []);
  const largest = Math.max(1, ...gaps.flat().map(size));
  const most = Math.min(BUNDLE_PX.most, 0.4 * gapWidth);
  const level = (/** @type {number[]} */ side) =>
    side.reduce((sum, index) => sum + boxes[index].y, 0) / Math.max(1, side.length);
  gaps.forEach((gap, n) => {
    const wanted = gap
      .map((index) => ({ index, y: (level(marks[index].left) + level(marks[index].right)) / 2 }))
      .sort((a, b) => a.y - b.y);
    const step = clamp(tall / gap.length, { least: BUNDLE_PX.step, most: 1.4 * BUNDLE_PX.step });
    const levels = wanted.map(({ y }) => y);
    spread(levels, step, tall - BUNDLE_PX.step).forEach((y, i) => {
      const { index } = wanted[i];
      const width = Math.max(BUNDLE_PX.least, (most * size(index)) / largest);
      const x = xs[n] + widths[n] + (gapWidth - width) / 2;
      boxes[index] = { x, y: y + EDGE_PX, width, height: BUNDLE_PX.height };
    });
  });
  const width = Math.floor(xs[gaps.length] + widths[gaps.length] + EDGE_PX);
  return { boxes, xs, widths, gapWidth, width, height: tall + 2 * EDGE_PX };
}

/** A curve from the right edge of one box to the left edge of another. @param {Box} a @param {Box} b */
export function curve(a, b) {
  const [x0, y0, x1, y1] = [a.x + a.width, a.y + a.height / 2, b.x, b.y + b.height / 2].map(
    (value) => Math.round(value * 10) / 10,
  );
  const middle = Math.round((x0 + x1) / 2);
  return `M${x0},${y0}C${middle},${y0} ${middle},${y1} ${x1},${y1}`;
}
