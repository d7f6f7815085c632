/** The lists and bundles as one graph of numbered marks and edges. */

/**
 * @typedef {object} Bundle
 * @property {string} id
 * @property {number} rank 1 is the most surprising; 0 if it is drawn only because it is in focus
 * @property {number[]} left rows of the list on its left
 * @property {number[]} right
 * @property {[number, number]} sizes of both sides, with members that the lists leave out
 * @property {string} extent
 * @property {boolean} focus
 * @property {string[]} merged the bundles that it stands for, if several
 * @property {[number, number][]} missing left and right rows that are not linked
 * @property {number} missingTotal
 *
 * @typedef {object} Gap what lies between two neighbouring lists
 * @property {Bundle[]} bundles from top to bottom
 * @property {[number[], number[]]} links left and right rows of the links that no bundle holds
 * @property {boolean} drawLinks whether those show before they are pointed at
 * @property {[string, string]} types
 * @property {string} mode
 * @property {string} order
 *
 * @typedef {{id: string, domain: string, row: number}} Move a drag; a bundle has no domain
 *
 * @typedef {object} Data
 * @property {(Listing & {order: string, found: number[]})[]} lists
 * @property {Gap[]} gaps
 * @property {Move[]} moves
 * @property {string[]} hidden marks whose edges are not drawn
 * @property {string[]} only if any, the only marks whose edges are drawn
 * @property {string[]} kept bundles that are kept in the graph
 * @property {string[]} about the selected names for which it is drawn
 * @property {boolean} apart whether a merged bundle has been split
 * @property {Record<"mode" | "listOrder" | "groupOrder", Record<string, string>>} choices
 *
 * @typedef {object} Edge
 * @property {number} index
 * @property {number} left a mark
 * @property {number} right
 * @property {"edge" | "partial" | "link"} kind partial: its entity lacks some of the bundle's links
 * @property {boolean} resting whether it shows while nothing is pointed at
 * @property {boolean} hidden
 *
 * @typedef {object} Mark an entity or a bundle
 * @property {string} id
 * @property {string} domain empty for a bundle
 * @property {number} column the number of its list or gap
 * @property {number} row its place in the data
 * @property {Bundle} [bundle]
 * @property {Edge[]} left
 * @property {Edge[]} right
 *
 * @typedef {object} Model
 * @property {Mark[]} marks
 * @property {Edge[]} edges
 * @property {number[][]} lists the marks of each
 * @property {number[][]} gaps
 * @property {Set<number>} found by the search
 */

/** @param {Data} data @returns {Model} */
export function buildModel(data) {
  /** @type {Mark[]} */
  const marks = [];
  /** @type {Edge[]} */
  const edges = [];
  const add = (/** @type {Omit<Mark, "left" | "right">} */ mark) =>
    marks.push({ ...mark, left: [], right: [] }) - 1;
  /** @param {number} left @param {number} right @param {Edge["kind"]} kind */
  const join = (left, right, kind, resting = true) => {
    const edge = { index: edges.length, left, right, kind, resting, hidden: false };
    edges.push(edge);
    marks[left].right.push(edge);
    marks[right].left.push(edge);
  };
  const lists = data.lists.map(({ ids, domain }, column) =>
    ids.map((id, row) => add({ id, domain, column, row })),
  );
  const gaps = data.gaps.map(({ bundles, links, drawLinks }, column) => {
    const [left, right] = [lists[column], lists[column + 1]];
    links[0].forEach((row, i) => join(left[row], right[links[1][i]], "link", drawLinks));
    return bundles.map((bundle, row) => {
      const index = add({ id: bundle.id, domain: "", column, row, bundle });
      const lacking = [0, 1].map((side) => new Set(bundle.missing.map((pair) => pair[side])));
      for (const i of bundle.left) join(left[i], index, lacking[0].has(i) ? "partial" : "edge");
      for (const i of bundle.right) join(index, right[i], lacking[1].has(i) ? "partial" : "edge");
      return index;
    });
  });
  const [hidden, only] = [new Set(data.hidden), new Set(data.only)];
  const limited = marks.some(({ id }) => only.has(id));
  for (const edge of edges) {
    const [a, b] = [marks[edge.left].id, marks[edge.right].id];
    edge.hidden = hidden.has(a) || hidden.has(b) || (limited && !only.has(a) && !only.has(b));
  }
  const found = new Set(data.lists.flatMap((list, n) => list.found.map((row) => lists[n][row])));
  return { marks, edges, lists, gaps, found };
}

/** A bundle's members, as marks. @param {Mark} mark */
export const membersOf = ({ left, right }) => [
  ...left.map((edge) => edge.left),
  ...right.map((edge) => edge.right),
];
