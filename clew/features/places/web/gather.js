/** Gathers towns and points that would overlap into marks, and the lines between them likewise. */

import { project } from "./camera.js";
import { SHAPE_OF } from "./outlines.js";

export const APART_PX = 24; // the least distance of two marks
const STEPS = 2; // of gathering, while the scale doubles
const ROW = 2 ** 26; // more than the cells across the world at any scale
const AROUND = [0, 1, -1, ROW, -ROW, ROW + 1, ROW - 1, 1 - ROW, -1 - ROW];

/** @typedef {{lead: number, places: number[], count: number}} Mark it stands on its first place, the lead */
/** @typedef {{from: number, to: number, lines: number[], count: number, directed: number, summed: number, amount: number, weight: number}} Strand */
/** @typedef {{marks: Mark[], squares: Mark[], most: number, leadOf: Int32Array, strands: Strand[]}} Gathered */

/** The places on the square of the world. A country's point is where its name stands. @param {MapData} data @param {ArrayLike<number>} counts */
export function makeAtlas({ places, lines, routes }, counts) {
  const { x, y } = project(places);
  const shapes = places.id.map((id, i) => (places.area[i] ? SHAPE_OF.get(id) : undefined));
  shapes.forEach((shape, i) => shape && ([x[i], y[i]] = [shape.x, shape.y]));
  const ends = new Set([...lines.source, ...lines.target]);
  // A route's stops come first, so that each leads its mark.
  const stops = routes.flatMap((route) => route.stops);
  const shown = [...new Set([...stops, ...places.id.keys()])].filter((i) => counts[i] || ends.has(i));
  const [spots, areas] = [0, 1].map((area) => shown.filter((i) => places.area[i] === area));
  /** @type {Map<number, Gathered>} */
  const levels = new Map();

  /** The marks do not depend on what is in sight, so a pan never changes them. @param {number} k */
  function gathered(k) {
    const level = Math.floor(Math.log2(k) * STEPS) / STEPS;
    let found = levels.get(level);
    if (found) return found;
    const [marks, squares] = [spots, areas.filter((i) => !shapes[i])].map((own) => gatherSpots(own, x, y, counts, APART_PX / 2 ** level));
    const leadOf = Int32Array.from(x, (_, i) => i);
    for (const mark of [...marks, ...squares]) for (const i of mark.places) leadOf[i] = mark.lead;
    const most = marks.reduce((most, { count }) => Math.max(most, count), 1);
    levels.set(level, (found = { marks, squares, most, leadOf, strands: gatherLines(lines, leadOf) }));
    return found;
  }
  return { x, y, shapes, counts, spots, areas, gathered };
}

/** @typedef {ReturnType<typeof makeAtlas>} Atlas */

/**
 * Each spot joins a mark within reach, or else starts one.
 * @param {number[]} spots @param {Float64Array} x @param {Float64Array} y @param {ArrayLike<number>} counts @param {number} reach
 */
function gatherSpots(spots, x, y, counts, reach) {
  /** @type {Mark[]} */
  const marks = [];
  /** @type {Map<number, Mark[]>} */
  const cells = new Map();
  const near = (/** @type {number} */ i, /** @type {number} */ cell) => {
    for (const step of AROUND) {
      const held = cells.get(cell + step);
      if (held) for (const mark of held) if ((x[mark.lead] - x[i]) ** 2 + (y[mark.lead] - y[i]) ** 2 < reach * reach) return mark;
    }
  };
  for (const i of spots) {
    const cell = Math.floor(y[i] / reach) * ROW + Math.floor(x[i] / reach);
    let mark = near(i, cell);
    if (!mark) {
      marks.push((mark = { lead: i, places: [], count: 0 }));
      cells.get(cell)?.push(mark) ?? cells.set(cell, [mark]);
    }
    mark.places.push(i);
    mark.count += counts[i];
  }
  return marks;
}

/** The heaviest first. A line inside one mark is not drawn. @param {MapLines} lines @param {Int32Array} leadOf */
function gatherLines(lines, leadOf) {
  /** @type {Map<number, Strand>} */
  const strands = new Map();
  lines.source.forEach((source, i) => {
    const [from, to] = [leadOf[source], leadOf[lines.target[i]]];
    if (from === to) return;
    const key = from * leadOf.length + to;
    const strand = strands.get(key) ?? { from, to, lines: [], count: 0, directed: 0, summed: 0, amount: 0, weight: 0 };
    strands.set(key, strand);
    strand.lines.push(i);
    for (const name of /** @type {const} */ (["count", "directed", "summed", "amount"])) strand[name] += lines[name][i];
    strand.weight = lines.currency === null ? strand.count : strand.amount;
  });
  return [...strands.values()].sort((a, b) => b.weight - a.weight);
}
