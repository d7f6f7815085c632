/** What lights up with a mark, and how the light of several marks adds up. */

/** @import {Edge, Model} from "./model.js" */

/**
 * For each mark or edge, how many seeds reach it at all, and how many of them directly.
 * @typedef {{any: Uint16Array, near: Uint16Array}} Tally
 * @typedef {{marks: Tally, edges: Tally, seeds: number}} Light
 */

const [FAR, NEAR] = [1, 2];
const WAYS = /** @type {const} */ (["left", "right"]);

/**
 * Near an entity are its bundles and whatever it is linked to; near a bundle, its members.
 * Far from an entity are the other members on its own side of those bundles, and far from a
 * bundle its neighbours that share a member. Far too is all that chains lead to, outwards.
 * @param {Model} model @param {number} seed
 */
function reach({ marks, edges, gaps }, seed) {
  const [lit, litEdges] = [new Uint8Array(marks.length), new Uint8Array(edges.length)];
  /** @param {Edge} edge @param {"left" | "right"} way @param {number} level */
  const cross = (edge, way, level) => {
    litEdges[edge.index] = Math.max(litEdges[edge.index], level);
    lit[edge[way]] = Math.max(lit[edge[way]], level);
    return edge[way];
  };
  lit[seed] = NEAR;
  for (const [side, way] of WAYS.entries()) {
    const back = WAYS[1 - side];
    /** @type {Set<number>} */
    const ahead = new Set();
    // A single link carries a chain on only where there is no bundle to do so.
    const chains = (/** @type {Edge} */ edge) =>
      edge.kind !== "link" || !gaps[marks[edge.left].column].length;
    for (const edge of marks[seed][way]) {
      const next = cross(edge, way, NEAR);
      const { bundle } = marks[next];
      if (bundle) {
        const mine = bundle.missing.filter((pair) => pair[1 - side] === marks[seed].row);
        const unlinked = new Set(mine.map((pair) => pair[side]));
        for (const onward of marks[next][way]) {
          ahead.add(cross(onward, way, unlinked.has(marks[onward[way]].row) ? FAR : NEAR));
        }
      } else if (chains(edge)) ahead.add(next);
      if (edge.kind === "link") continue;
      for (const peer of marks[next][back]) if (peer.kind !== "link") cross(peer, back, FAR);
    }
    // A set's iterator also visits what is added on the way.
    for (const from of ahead) {
      for (const edge of marks[from][way]) if (chains(edge)) ahead.add(cross(edge, way, FAR));
    }
  }
  return { marks: lit, edges: litEdges };
}

/** The light of these seeds, added to `before`. @param {Model} model @param {number[]} seeds */
export function shine(model, seeds, /** @type {Light | null} */ before = null) {
  const start = (/** @type {"marks" | "edges"} */ part) => ({
    any: before?.[part].any.slice() ?? new Uint16Array(model[part].length),
    near: before?.[part].near.slice() ?? new Uint16Array(model[part].length),
  });
  /** @type {Light} */
  const light = { marks: start("marks"), edges: start("edges"), seeds: before?.seeds ?? 0 };
  for (const seed of seeds) {
    const reached = reach(model, seed);
    for (const part of /** @type {const} */ (["marks", "edges"])) {
      const [levels, { any, near }] = [reached[part], light[part]];
      for (let i = 0; i < levels.length; i++) {
        if (levels[i]) any[i]++;
        if (levels[i] === NEAR) near[i]++;
      }
    }
    light.seeds++;
  }
  return light;
}
