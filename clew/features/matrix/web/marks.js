/** Items, cells and clusters: their ids (see clew.features.matrix.view.picks) and their words. */

import { count, number } from "../../../app/web/kit/text.js";

const PREFIX = "matrix:";

/** @typedef {{kind: "item" | "cell" | "cluster", a: number, b: number}} Mark two items, or a node twice */
/** @typedef {import("./tree.js").Tree} Tree */
/**
 * @typedef {object} Chosen the shared selection, in this picture's numbers
 * @property {Set<number>} items all its members
 * @property {number[]} crossed those picked singly or by a cell
 * @property {number[]} nodes
 * @property {number[][]} cells
 */

/** @param {Mark["kind"]} kind @param {number} a @returns {Mark} */
export const markOf = (kind, a, b = a) => ({ kind: kind === "cell" && a === b ? "item" : kind, a, b });

/** @param {MatrixData} data @param {Tree} tree @param {Mark} mark */
export function idOf({ ids }, tree, { kind, a, b }) {
  const ends = kind === "cluster" ? [tree.start[a], tree.end[a] - 1] : [a, b];
  return PREFIX + JSON.stringify([kind, ...ends.map((item) => ids[item])]);
}

/** Of the cell where two clusters meet, which on the diagonal is the cluster. @param {MatrixData} data @param {Tree} tree @param {number} a @param {number} b */
export function betweenId(data, tree, a, b) {
  if (a === b) return idOf(data, tree, markOf("cluster", a));
  const ends = [a, b].flatMap((node) => [tree.start[node], tree.end[node] - 1]);
  return PREFIX + JSON.stringify(["between", ...ends.map((item) => data.ids[item])]);
}

/** What Python will answer to a click on this mark alone. @param {MatrixData} data @param {Tree} tree @param {Mark} mark @returns {Selected} */
export function selectionOf(data, tree, mark) {
  const items = mark.kind === "cluster" ? membersOf(tree, mark.a) : [mark.a, mark.b];
  const members = [...new Set(items)].map((item) => data.ids[item]);
  return { picked: mark.kind === "item" ? members : [idOf(data, tree, mark)], members };
}

/** A pick's id comes from the address bar, so it may be anything. @param {string} id */
function partsOf(id) {
  try {
    return id.startsWith(PREFIX) ? [...JSON.parse(id.slice(PREFIX.length))] : [];
  } catch {
    return [];
  }
}

/** @param {Map<string, number>} places @param {Tree} tree @param {Selected} selected @returns {Chosen} */
export function readSelection(places, tree, { picked, members }) {
  const find = (/** @type {string[]} */ ids) => ids.flatMap((id) => places.get(id) ?? []);
  /** @type {Chosen} */
  const chosen = { items: new Set(find(members)), crossed: find(picked), nodes: [], cells: [] };
  for (const [kind, ...ends] of picked.map(partsOf)) {
    const [a, b] = find(ends);
    if (b === undefined || kind === "between") continue;
    if (kind === "cell") {
      chosen.cells.push([a, b]);
      chosen.crossed.push(a, b);
      continue;
    }
    const node = tree.spanning(a, b);
    const exact = node >= tree.n && tree.start[node] === a && tree.end[node] === b + 1;
    if (exact && membersOf(tree, node).every((item) => chosen.items.has(item))) chosen.nodes.push(node);
  }
  return chosen;
}

/** @param {Tree} tree @param {number} node */
export const membersOf = (tree, node) => Array.from({ length: tree.size(node) }, (_, i) => tree.start[node] + i);

/** @param {Tree} tree @param {number} node */
export const figuresOf = (tree, node) =>
  `${number(tree.size(node))} members · cohesion ${Math.round(100 * tree.cohesion(node))}% · ${tree.kind(node)[0]}`;

/** A cohesion, or its like between two clusters. @param {MatrixData} data @param {number} share */
export const sayShare = ({ scale }, share) => `${Math.round(100 * share)}% of ${scale.diverging ? "votes alike" : "pairs linked"}`;

/** The lines of a tooltip. @param {import("./paint.js").Sight} sight @param {Mark} mark */
export function describe({ data, tree, heat }, { kind, a, b }) {
  if (kind === "cluster") {
    return [tree.title(a), figuresOf(tree, a), tree.kind(a)[1], `Joined at distance ${tree.height[a].toFixed(3)}`];
  }
  if (kind === "cell") return [`${data.names[a]} and ${data.names[b]}`, data.cells.words[heat.code(a, b)]];
  return [data.names[a], count(data.support[a], data.unit), data.strip?.words[a] ?? ""].filter(Boolean);
}
