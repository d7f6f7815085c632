/** The lists and bundles as one graph of numbered marks, and what lights up with each. */

/**
 * @typedef {object} Bundle
 * @property {string} id
 * @property {number} rank 1 is the most surprising
 * @property {number[]} left rows of the list on its left
 * @property {number[]} right
 * @property {[number, number]} sizes of both sides, with members that the lists leave out
 * @property {number} documents
 *
 * @typedef {object} Gap what lies between two neighbouring lists
 * @property {Bundle[]} bundles
 * @property {[number[], number[]]} links left and right rows of the links that no bundle holds
 * @property {boolean} drawLinks whether those show before they are pointed at
 * @property {[string, string]} types
 *
 * @typedef {{lists: Listing[], gaps: Gap[]}} Data
 *
 * @typedef {object} Mark an entity or a bundle
 * @property {string} id
 * @property {number} column the number of its list or gap
 * @property {number} row its place there
 * @property {Bundle} [bundle]
 * @property {number[]} left the marks that it is joined to
 * @property {number[]} right
 *
 * @typedef {{marks: Mark[], lists: number[][], gaps: number[][]}} Model
 */

/** @param {Data} data @returns {Model} */
export function buildModel(data) {
  /** @type {Mark[]} */
  const marks = [];
  const add = (/** @type {Omit<Mark, "left" | "right">} */ mark) =>
    marks.push({ ...mark, left: [], right: [] }) - 1;
  const join = (/** @type {number} */ a, /** @type {number} */ b) => {
    marks[a].right.push(b);
    marks[b].left.push(a);
  };
  const lists = data.lists.map(({ ids }, column) => ids.map((id, row) => add({ id, column, row })));
  const gaps = data.gaps.map(({ bundles, links }, column) => {
    const [left, right] = [lists[column], lists[column + 1]];
    links[0].forEach((row, i) => join(left[row], right[links[1][i]]));
    return bundles.map((bundle, row) => {
      const index = add({ id: bundle.id, column, row, bundle });
      for (const member of bundle.left) join(left[member], index);
      for (const member of bundle.right) join(index, right[member]);
      return index;
    });
  });
  return { marks, lists, gaps };
}

/**
 * What is connected to the seeds. A mark's weight is the number of seeds that reach it.
 * An entity reaches its bundles and whatever it is linked to; a bundle reaches its members.
 * @param {Model} model @param {number[]} seeds
 */
export function reach({ marks }, seeds) {
  /** @type {Map<number, number>} */
  const weights = new Map();
  /** @type {Map<number, [number, number]>} left and right mark */
  const edges = new Map();
  for (const seed of seeds) {
    const reached = new Set([seed]);
    for (const way of /** @type {const} */ (["left", "right"])) {
      const step = (/** @type {number} */ from) => {
        for (const to of marks[from][way]) {
          const [a, b] = way === "right" ? [from, to] : [to, from];
          edges.set(a * marks.length + b, [a, b]);
          reached.add(to);
          if (marks[to].bundle) step(to);
        }
      };
      step(seed);
    }
    for (const index of reached) weights.set(index, (weights.get(index) ?? 0) + 1);
  }
  return { weights, edges: [...edges.values()] };
}
