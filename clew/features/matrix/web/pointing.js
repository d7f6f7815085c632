/** Pointer, wheel and keys: what they point at, and how they move the picture. */

import { onDrag, onWheel } from "../../../app/web/kit/gestures.js";
import { adds, isShortcut } from "../../../app/web/kit/keys.js";
import { panned, WHOLE, zoomed } from "../../../app/web/kit/zoom.js";
import { inside, LINE_PX, mostZoom, TIGHT_PX } from "./frame.js";
import { markOf } from "./marks.js";
import { namedRows } from "./names.js";

const CELL_PX = 3; // a smaller cell cannot be aimed at, so its cluster is meant
const EDGE_PX = 2;
const BRANCH_PX = 12;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [1, 0], ArrowRight: [-1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

/** @typedef {import("./paint.js").Sight} Sight */
/** @typedef {import("./marks.js").Mark} Mark */

/** The branch whose bar is nearest, among those over this column. @param {Sight} sight @param {number} item @param {number} y */
function branchAt({ tree, frame }, item, y) {
  let [best, gap] = [-1, BRANCH_PX];
  for (let node = tree.root; node >= tree.n; ) {
    const off = Math.abs(frame.level(tree.height[node]) - y);
    if (off <= gap) [best, gap] = [node, off];
    const [a, b] = tree.children(node);
    node = item < tree.end[a] ? a : b;
  }
  return best < 0 ? null : markOf("cluster", best);
}

/** @param {Sight} sight @param {{box: Box, node: number}[]} tags @param {number} x @param {number} y @returns {Mark | null} */
export function markAt(sight, tags, x, y) {
  const { tree } = sight;
  const { cells, band, names, across, down } = sight.frame;
  const [row, column] = [down.item(y), across.item(x)];
  if (inside(band, x, y)) return branchAt(sight, column, y);
  if (inside(names, x, y)) {
    const named = down.step >= TIGHT_PX ? row : namedRows(sight).find((item) => Math.abs(down.at(item + 0.5) - y) <= LINE_PX / 2);
    return markOf("item", named ?? row);
  }
  if (x >= sight.frame.aside.x) {
    const tag = tags.find(({ box }) => inside(box, x, y));
    return tag ? markOf("cluster", tag.node) : null;
  }
  if (x < cells.x || y < cells.y) return x >= cells.x ? markOf("item", column) : y >= cells.y ? markOf("item", row) : null;
  const coarse = Math.min(across.step, down.step) < CELL_PX;
  for (const node of sight.clusters) {
    const [start, end] = [tree.start[node], tree.end[node]];
    const depth = Math.min(x - across.at(start), across.at(end) - x, y - down.at(start), down.at(end) - y);
    if (depth >= -EDGE_PX && (coarse || depth <= EDGE_PX)) return markOf("cluster", node);
  }
  // One pixel shows the strongest of the cells under it, so that is the one meant.
  let [a, b] = [row, column];
  for (let r = down.item(y - 1); coarse && r <= down.item(y + 1); r++) {
    for (let c = across.item(x - 1); c <= across.item(x + 1); c++) {
      if (sight.heat.code(r, c) > sight.heat.code(a, b)) [a, b] = [r, c];
    }
  }
  return markOf("cell", a, b);
}

/**
 * @param {HTMLElement} element
 * @param {object} view
 * @param {() => Sight} view.sight
 * @param {() => import("./frame.js").Zoom} view.zoom
 * @param {(zoom: import("./frame.js").Zoom) => void} view.move
 * @param {(x: number, y: number) => Mark | null} view.find
 * @param {(mark: Mark | null, event?: MouseEvent) => void} view.hover
 * @param {(mark: Mark | null, add: boolean) => void} view.choose
 * @param {(by: number) => void} view.step to another cluster
 */
export function listen(element, { sight, zoom, move, find, hover, choose, step }) {
  /** @param {MouseEvent} event @returns {[number, number]} */
  function placeOf({ clientX, clientY }) {
    const { x, y } = element.getBoundingClientRect();
    return [clientX - x, clientY - y];
  }
  /** @param {number} factor @param {number} [x] @param {number} [y] */
  const scale = (factor, x, y) => move(zoomed(zoom(), factor, x, y, mostZoom(sight().tree.n)));

  /** @param {number} dx @param {number} dy */
  function pan(dx, dy) {
    const { width, height } = sight().frame.cells;
    move(panned(zoom(), dx / width, dy / height));
  }

  onDrag(element, () => ({
    move: (_, dx, dy) => pan(dx, dy),
    click: (event) => choose(find(...placeOf(event)), adds(event)),
  }));
  element.onpointermove = (event) => hover(find(...placeOf(event)), event);
  element.onpointerleave = () => hover(null);
  onWheel(element, {
    zoom(factor, event) {
      const [[x, y], { cells }] = [placeOf(event), sight().frame];
      const [px, py] = [(x - cells.x) / cells.width, (y - cells.y) / cells.height];
      // Over the tree or the names, it keeps to the diagonal.
      scale(factor, Math.max(0, px < 0 ? py : px), Math.max(0, py < 0 ? px : py));
    },
    pan: (dx) => pan(dx, 0),
  });
  element.onkeydown = (event) => {
    if (isShortcut(event)) return;
    const key = event.key.toLowerCase();
    const arrow = ARROWS[event.key];
    if (arrow) move(panned(zoom(), arrow[0] / 5, arrow[1] / 5));
    else if ("+=-".includes(key)) scale(key === "-" ? 1 / 1.6 : 1.6);
    else if (key === "0") move(WHOLE);
    else if (key === "n" || key === "p") step(key === "n" ? 1 : -1);
    else if (key === "escape") choose(null, false);
    else return;
    event.preventDefault();
  };
  return { scale };
}
