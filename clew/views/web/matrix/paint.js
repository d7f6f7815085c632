/** Paints one frame: tree, cells, strips, outlines and the colour scale. */

import { rectangle, STRIP_PX } from "./frame.js";
import { paintClusterNames, paintItemNames } from "./names.js";

const TWIG_PX = 3; // a narrower subtree is one line
const SCALE_STEPS = 24;

/** @typedef {import("../kit/canvas.js").Pen} Pen */
/**
 * @typedef {object} Sight all that a frame shows
 * @property {MatrixData} data
 * @property {import("./tree.js").Tree} tree
 * @property {import("./frame.js").Frame} frame
 * @property {ReturnType<typeof import("./heat.js").makeHeat>} heat
 * @property {{text: string, paper: string, accent: string}} theme
 * @property {import("./names.js").Letters} letters
 * @property {MatrixCut} cut
 * @property {number[]} clusters nodes, from left to right
 * @property {boolean} labels
 * @property {import("./marks.js").Chosen} chosen
 * @property {number[]} ranked items, commonest first
 */

/** @param {Sight} sight @param {number} node */
function squareOf({ tree, frame: { across, down } }, node) {
  const [start, size] = [tree.start[node], tree.size(node)];
  return rectangle(across.at(start), down.at(start), size * across.step, size * down.step);
}

/** @param {Pen} pen @param {Sight} sight */
function paintTree(pen, { tree, frame, theme, clusters, chosen, cut, letters }) {
  const { across, band, level } = frame;
  const [outlined, picked] = [new Set(clusters), new Set(chosen.nodes)];
  const paths = ["", "", ""]; // between clusters, within one, and selected
  const x = (/** @type {number} */ node) => across.at(tree.stem[node]).toFixed(1);
  const y = (/** @type {number} */ node) => level(tree.height[node]).toFixed(1);
  for (const open = [[tree.root, 0]]; open.length; ) {
    const [node, above] = /** @type {number[]} */ (open.pop());
    if (node < tree.n || tree.end[node] <= across.first || tree.start[node] > across.last) continue;
    const look = Math.max(above, picked.has(node) ? 2 : outlined.has(node) ? 1 : 0);
    if (tree.size(node) * across.step < TWIG_PX) {
      paths[look] += `M${x(node)},${y(node)}V${band.height}`;
      continue;
    }
    const [a, b] = tree.children(node);
    paths[look] += `M${x(a)},${y(a)}V${y(node)}H${x(b)}V${y(b)}`;
    open.push([a, look], [b, look]);
  }
  const line = level(cut.distance);
  pen.within(band, () => {
    paths.forEach((d, look) => {
      pen.ink(look === 2 ? theme.accent : theme.text, [0.28, 0.85, 1][look], 1);
      pen.path(d);
    });
    let dashes = "";
    for (let at = band.x; at < band.x + band.width; at += 8) dashes += `M${at},${line.toFixed(1)}h4`;
    pen.ink(theme.text, 0.8, 1);
    pen.path(dashes);
  });
  pen.ink(theme.text, 0.75);
  pen.text(cut.distance.toFixed(2), band.x - 3, Math.max(6, line), { font: letters.plain, end: true });
}

/** @param {Pen} pen @param {Sight} sight */
function paintStrips(pen, { data: { strip }, frame: { cells, across, down } }) {
  if (!strip) return;
  for (const axis of [across, down]) {
    const paths = strip.colours.map(() => "");
    const box =
      axis === across
        ? { ...cells, y: cells.y - STRIP_PX - 1, height: STRIP_PX }
        : { ...cells, x: cells.x - STRIP_PX - 1, width: STRIP_PX };
    const stride = Math.ceil(1 / axis.step);
    for (let item = axis.first - (axis.first % stride); item <= axis.last; item += stride) {
      const [at, length] = [axis.at(item), stride * axis.step + 0.1];
      paths[strip.codes[item]] +=
        axis === across ? rectangle(at, box.y, length, STRIP_PX) : rectangle(box.x, at, STRIP_PX, length);
    }
    pen.within(box, () => paths.forEach((d, code) => (pen.ink(strip.colours[code]), pen.path(d))));
  }
}

/** @param {Pen} pen @param {Sight} sight */
function paintScale(pen, { data: { scale }, frame, heat, theme, letters }) {
  const width = frame.names.width - 28;
  const step = width / SCALE_STEPS;
  for (let i = 0; i < SCALE_STEPS; i++) {
    const share = i / (SCALE_STEPS - 1);
    pen.ink(heat.colour(scale.diverging ? 2 * share - 1 : 0.2 + 0.8 * share));
    pen.path(rectangle(i * step, 32, step + 0.6, 9));
  }
  pen.ink(theme.text, 0.75);
  const [first, ...rest] = scale.title.split(" ");
  const lines = rest.length ? [first, rest.join(" ")] : ["", first];
  lines.forEach((line, i) => pen.text(letters.cut(line, width), 0, 9 + 13 * i, { font: letters.plain }));
  pen.text(scale.low, 0, 50, { font: letters.plain });
  pen.text(scale.high, width, 50, { font: letters.plain, end: true });
}

/** @param {Pen} pen @param {Sight} sight @returns {{box: Box, node: number}[]} the clusters' names */
export function paint(pen, sight) {
  const { frame, tree, theme, chosen } = sight;
  const { cells, across, down } = frame;
  const [first, last] = [Math.max(across.first, down.first), Math.min(across.last, down.last)];
  const seen = (/** @type {number} */ node) => tree.end[node] > first && tree.start[node] <= last;
  const clusters = sight.clusters.filter(seen);
  /** @type {{box: Box, node: number}[]} */
  let tags = [];
  pen.within(cells, () => {
    sight.heat.paint(pen, frame);
    pen.ink(theme.text, 0.85, 1);
    pen.path(clusters.map((node) => squareOf(sight, node)).join(""));
    const [wide, tall] = [Math.max(1.5, across.step), Math.max(1.5, down.step)];
    pen.ink(theme.accent, 0.2);
    for (const item of chosen.crossed) {
      pen.path(rectangle(across.at(item), cells.y, wide, cells.height));
      pen.path(rectangle(cells.x, down.at(item), cells.width, tall));
    }
    pen.ink(theme.accent, 1, 2.5);
    pen.path(chosen.nodes.map((node) => squareOf(sight, node)).join(""));
    for (const [row, column] of chosen.cells) pen.path(rectangle(across.at(column), down.at(row), wide, tall));
    if (sight.labels) tags = paintClusterNames(pen, sight, [...chosen.nodes.filter(seen), ...clusters]);
  });
  pen.ink(theme.text, 0.2, 1);
  pen.path(rectangle(cells.x, cells.y, cells.width, cells.height));
  paintTree(pen, sight);
  paintStrips(pen, sight);
  paintItemNames(pen, sight);
  paintScale(pen, sight);
  return tags;
}

/** What is under the pointer, on a layer of its own. @param {Pen} pen @param {Sight} sight @param {import("./marks.js").Mark | null} mark */
export function paintHover(pen, sight, mark) {
  if (!mark) return;
  const { cells, across, down } = sight.frame;
  pen.within(cells, () => {
    if (mark.kind === "cluster") {
      pen.ink(sight.theme.accent, 1, 2);
      return pen.path(squareOf(sight, mark.a));
    }
    pen.ink(sight.theme.text, 0.12);
    pen.path(rectangle(cells.x, down.at(mark.a), cells.width, Math.max(1, down.step)));
    pen.path(rectangle(across.at(mark.b), cells.y, Math.max(1, across.step), cells.height));
  });
}
