/** The dendrogram as numbers: what each node spans, and the clusters that a cut leaves. */

/** @typedef {ReturnType<typeof readTree>} Tree */

/** @param {number} n items @param {MatrixTree} merges */
export function readTree(n, merges) {
  const { left, right } = merges;
  const nodes = n + left.length;
  // A node spans the items from `start` up to, but without, `end`. Its stem is at `stem`.
  const [start, end] = [new Int32Array(nodes), new Int32Array(nodes)];
  const [stem, height] = [new Float64Array(nodes), new Float64Array(nodes)];
  for (let i = 0; i < n; i++) [start[i], end[i], stem[i]] = [i, i + 1, i + 0.5];
  left.forEach((a, i) => {
    const [b, node] = [right[i], n + i];
    start[node] = Math.min(start[a], start[b]);
    end[node] = Math.max(end[a], end[b]);
    stem[node] = (stem[a] + stem[b]) / 2;
    height[node] = merges.height[i];
  });
  const root = nodes - 1;
  const size = (/** @type {number} */ node) => end[node] - start[node];
  /** First the one on the left. @param {number} node */
  function children(node) {
    const [a, b] = [left[node - n], right[node - n]];
    return start[a] < start[b] ? [a, b] : [b, a];
  }
  const kind = (/** @type {number} */ node) => merges.kinds[merges.kind[node - n]];
  return {
    ...{ kind, n, root, start, end, stem, height, size, children },
    title: (/** @type {number} */ node) => merges.titles[merges.title[node - n]],
    cohesion: (/** @type {number} */ node) => merges.cohesion[node - n],
    /** The largest subtrees within the distance, if large enough and no noise, from left to right. @param {MatrixCut} cut */
    cut(cut) {
      const found = [];
      for (const open = [root]; open.length; ) {
        const node = /** @type {number} */ (open.pop());
        if (node < n || size(node) < cut.size) continue;
        if (height[node] <= cut.distance && kind(node)[0] !== "noise") found.push(node);
        else open.push(...children(node).reverse());
      }
      return found;
    },
    /** The smallest node that has both items. @param {number} first @param {number} last */
    spanning(first, last) {
      let node = root;
      while (node >= n) {
        const child = children(node).find((one) => start[one] <= first && last < end[one]);
        if (child === undefined) break;
        node = child;
      }
      return node;
    },
  };
}
