/** Paints one frame: tree, cells, strips, outlines and the colour scale. */

import { STRIP_PX } from "./frame.js";
import { paintLabels } from "./labels.js";
import { paintItemNames } from "./names.js";

const TWIG_PX = 3; // a narrower subtree is one line
const FAINT = "#9aa1ab"; // shows on either theme
const SCALE_STEPS = 24;

/** @typedef {import("../../../app/web/kit/canvas.js").Pen} Pen */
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
 * @property {(node: number) => number} worth by which clusters are listed, and labelled first
 * @property {Map<number, {title: string[], facts: string[]}>} worded the labels' lines, once wrapped
 */

/** @param {Pen} pen @param {Sight} sight @param {number} node */
function outline(pen, { tree, frame: { across, down } }, node) {
  const [x, y] = [across, down].map((axis) => Math.floor(axis.at(tree.start[node])));
  const [right, bottom] = [across, down].map((axis) => Math.floor(axis.at(tree.end[node])));
  pen.rect(x + 0.5, y + 0.5, right - x, bottom - y);
}

/** Branches are rectangles on whole pixels: sharp, and far faster than one long path. @param {Pen} pen @param {Sight} sight */
function paintTree(pen, { tree, frame, theme, clusters, chosen, cut, letters }) {
  const { across, band, level } = frame;
  const [outlined, picked] = [new Set(clusters), new Set(chosen.nodes)];
  const x = (/** @type {number} */ node) => Math.floor(across.at(tree.stem[node]));
  const y = (/** @type {number} */ node) => Math.round(level(tree.height[node]));
  /** Between clusters, within one, and selected. @type {number[][][]} */
  const strokes = [[], [], []];
  for (const open = [[tree.root, 0]]; open.length; ) {
    const [node, above] = /** @type {number[]} */ (open.pop());
    if (node < tree.n || tree.end[node] <= across.first || tree.start[node] > across.last) continue;
    const look = Math.max(above, picked.has(node) ? 2 : outlined.has(node) ? 1 : 0);
    const top = y(node);
    if (tree.size(node) * across.step < TWIG_PX) {
      strokes[look].push([x(node), top, 1, band.height - top]);
      continue;
    }
    const [a, b] = tree.children(node);
    strokes[look].push([x(a), top, x(b) - x(a), 1]);
    for (const child of [a, b]) {
      strokes[look].push([x(child), top, 1, y(child) - top]);
      open.push([child, look]);
    }
  }
  const line = Math.round(level(cut.distance));
  pen.within(band, () => {
    strokes.forEach((own, look) => {
      pen.ink([FAINT, theme.text, theme.accent][look]);
      // In a long chain of merges, thousands of branches fall on the same pixels.
      const painted = new Set();
      for (const [left, top, width, height] of own) {
        const [from, to] = [Math.max(left, band.x), Math.min(left + width, band.x + band.width)];
        const key = ((from * 8192 + to) * 256 + top) * 256 + height;
        if (to <= from || height <= 0 || painted.has(key)) continue;
        painted.add(key);
        pen.rect(from, top, to - from, height);
      }
    });
    pen.ink(theme.text, 0.8);
    for (let at = band.x; at < band.x + band.width; at += 8) pen.rect(at, line, 4, 1);
  });
  pen.ink(theme.text, 0.75);
  pen.text(cut.distance.toFixed(2), band.x - 3, Math.max(6, line), { font: letters.plain, end: true });
}

/** @param {Pen} pen @param {Sight} sight */
function paintStrips(pen, { data: { strip }, frame: { cells, across, down } }) {
  if (!strip) return;
  for (const axis of [across, down]) {
    const [from, length] = axis === across ? [cells.x, cells.width] : [cells.y, cells.height];
    const codeAt = (/** @type {number} */ px) => strip.codes[axis.item(px + 0.5)];
    /** By colour, where each run of it starts and how long it is. @type {number[][][]} */
    const runs = strip.colours.map(() => []);
    for (let start = from, px = from + 1; px <= from + length; px++) {
      if (px < from + length && codeAt(px) === codeAt(start)) continue;
      runs[codeAt(start)].push([start, px - start]);
      start = px;
    }
    runs.forEach((own, code) => {
      pen.ink(strip.colours[code]);
      for (const [at, size] of own) {
        if (axis === across) pen.rect(at, cells.y - STRIP_PX - 1, size, STRIP_PX);
        else pen.rect(cells.x - STRIP_PX - 1, at, STRIP_PX, size);
      }
    });
  }
}

/** @param {Pen} pen @param {Sight} sight */
function paintScale(pen, { data: { scale }, frame, heat, theme, letters }) {
  const width = frame.names.width - 28;
  const step = width / SCALE_STEPS;
  for (let i = 0; i < SCALE_STEPS; i++) {
    const share = i / (SCALE_STEPS - 1);
    pen.ink(heat.colour(scale.diverging ? 2 * share - 1 : 0.2 + 0.8 * share));
    pen.rect(i * step, 32, step + 0.6, 9);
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
  pen.within(cells, () => {
    sight.heat.paint(pen, frame);
    pen.ink(theme.text, 0.85, 1);
    for (const node of clusters) outline(pen, sight, node);
    const [wide, tall] = [Math.max(1.5, across.step), Math.max(1.5, down.step)];
    pen.ink(theme.accent, 0.2);
    for (const item of chosen.crossed) {
      pen.rect(across.at(item), cells.y, wide, cells.height);
      pen.rect(cells.x, down.at(item), cells.width, tall);
    }
    pen.ink(theme.accent, 1, 2.5);
    for (const node of chosen.nodes) outline(pen, sight, node);
    for (const [row, column] of chosen.cells) pen.rect(across.at(column), down.at(row), wide, tall);
  });
  pen.ink(theme.text, 0.2, 1);
  pen.rect(cells.x, cells.y, cells.width, cells.height);
  paintTree(pen, sight);
  paintStrips(pen, sight);
  paintItemNames(pen, sight);
  paintScale(pen, sight);
  return sight.labels ? paintLabels(pen, sight) : [];
}

/** What is under the pointer, on a layer of its own. @param {Pen} pen @param {Sight} sight @param {import("./marks.js").Mark | null} mark */
export function paintHover(pen, sight, mark) {
  if (!mark) return;
  const { cells, across, down } = sight.frame;
  pen.within(cells, () => {
    if (mark.kind === "cluster") {
      pen.ink(sight.theme.accent, 1, 2);
      return outline(pen, sight, mark.a);
    }
    pen.ink(sight.theme.text, 0.12);
    pen.rect(cells.x, down.at(mark.a), cells.width, Math.max(1, down.step));
    pen.rect(across.at(mark.b), cells.y, Math.max(1, across.step), cells.height);
  });
}
