/** One map's state: where its points are, how they glide to a new layout, and which were moved. */

import { inset } from "../kit/range.js";
import { panned, WHOLE, zoomed } from "../kit/zoom.js";
import { crowdOf, distanceTo, fitInto } from "./geometry.js";

const GLIDE_MS = 700;
export const HULL_PX = 11; // around the outermost members

/** What a map keeps from one drawing to the next. */
export const newMemory = () => ({
  layout: "",
  zoom: WHOLE,
  /** Where each id was last drawn, and where it was before this layout, in shares. */
  shown: /** @type {Map<string, Spot>} */ (new Map()),
  before: /** @type {Map<string, Spot>} */ (new Map()),
  began: -Infinity,
  /** What takes part in the next update: a moved point's place in the layout, or null for an anchor. */
  held: /** @type {Map<number, Spot | null>} */ (new Map()),
  /** Lassoed points, which move as one. */
  group: /** @type {Set<number>} */ (new Set()),
  keyed: -1,
});

/** @typedef {ReturnType<typeof makeMap>} PointMap */

/**
 * @param {MapPoints} points @param {Box} box @param {ReturnType<typeof newMemory>} memory
 * @param {string} layout differs whenever the points' places or order do
 */
export function makeMap(points, box, memory, layout) {
  const { ids, importance } = points;
  const n = ids.length;
  if (memory.layout !== layout) {
    const glides = memory.shown.size && !matchMedia("(prefers-reduced-motion: reduce)").matches;
    const began = glides ? performance.now() : -Infinity;
    const keyed = memory.keyed < n ? memory.keyed : -1;
    Object.assign(memory, newMemory(), { layout, began, zoom: memory.zoom, keyed, before: memory.shown });
  }
  const { toShare, toLayout } = fitInto(points.frame ?? points, box);
  const homes = ids.map((_, i) => toShare([points.x[i], points.y[i]]));
  const origins = ids.map((id, i) => memory.before.get(id) ?? homes[i]);
  const shares = homes.map(([x, y]) => /** @type {Spot} */ ([x, y]));
  memory.shown = new Map(ids.map((id, i) => [id, shares[i]]));

  const crowd = crowdOf(homes);
  const centred = (/** @type {Spot} */ [x, y], /** @type {number} */ k) => panned({ k, x: 0.5 - k * x, y: 0.5 - k * y }, 0, 0);

  const most = importance.reduce((a, b) => Math.max(a, b), 0) || 1;
  const strength = importance.map((value) => Math.sqrt(Math.max(0, value) / most));
  const largest = Math.min(11, Math.max(2.5, 0.2 * Math.sqrt((box.width * box.height) / n)));
  const smallest = Math.max(1.5, largest / 3.5);
  const r = Float32Array.from(strength, (share) => smallest + (largest - smallest) * share);
  const discs = { x: new Float32Array(n), y: new Float32Array(n), r };

  /** @param {Spot} share @returns {Spot} */
  const toPixels = ([x, y]) => {
    const { zoom } = memory;
    return [box.x + (zoom.k * x + zoom.x) * box.width, box.y + (zoom.k * y + zoom.y) * box.height];
  };
  const outlines = () => points.hulls.map(({ corners }) => corners.map((c) => toPixels(toShare(c))));
  const shareOf = (/** @type {number} */ i) => {
    const moved = memory.held.get(i);
    return moved ? toShare(moved) : homes[i];
  };

  return {
    points,
    box,
    memory,
    discs,
    strength,
    outlines,
    /** Whether a few far points leave the others little room. */
    squeezed: crowd.k >= 2,
    /** Most important first. */
    ranked: [...ids.keys()].sort((a, b) => importance[b] - importance[a]),
    /** @type {MapLights} */
    lights: { hovered: -1, chosen: new Set(), found: null, rings: null },
    /** The lasso that is being drawn. @type {Spot[]} */
    loop: [],
    spot: (/** @type {number} */ i) => /** @type {Spot} */ ([discs.x[i], discs.y[i]]),
    home: (/** @type {number} */ i) => toPixels(homes[i]),
    origin: (/** @type {number} */ i) => toPixels(origins[i]),

    /** Brings `discs` up to date, and says whether they are still gliding. */
    place() {
      const t = Math.min(1, (performance.now() - memory.began) / GLIDE_MS);
      const left = 1 - t * t * (3 - 2 * t);
      for (let i = 0; i < n; i++) {
        const [x, y] = shareOf(i);
        shares[i][0] = x + (origins[i][0] - x) * left;
        shares[i][1] = y + (origins[i][1] - y) * left;
        [discs.x[i], discs.y[i]] = toPixels(shares[i]);
      }
      return t < 1;
    },
    /** Moves points by some pixels, but not off the map. @param {number[]} indexes @param {number} dx @param {number} dy */
    move(indexes, dx, dy) {
      const { k } = memory.zoom;
      memory.began = -Infinity;
      for (const i of indexes) {
        const [x, y] = shareOf(i);
        memory.held.set(i, toLayout([inset(x + dx / box.width / k), inset(y + dy / box.height / k)]));
      }
    },
    /** The clusters whose hulls hold a point, nearest first. @param {number} i */
    clustersAt(i) {
      return outlines()
        .map((corners, hull) => ({ hull, far: distanceTo(corners, toPixels(shareOf(i))) }))
        .filter(({ far }) => far <= HULL_PX)
        .sort((a, b) => a.far - b.far)
        .map(({ hull }) => points.hulls[hull].cluster);
    },
    /** @param {number} factor @param {Spot} [about] */
    zoom(factor, [x, y] = [box.x + box.width / 2, box.y + box.height / 2]) {
      memory.zoom = zoomed(memory.zoom, factor, (x - box.x) / box.width, (y - box.y) / box.height);
    },
    zoomToCrowd() {
      memory.zoom = centred([crowd.x, crowd.y], zoomed(WHOLE, crowd.k).k);
    },
    /** Pans to a point that is out of sight. @param {number} i */
    reveal(i) {
      const [x, y] = toPixels(shareOf(i));
      if (x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height) return;
      memory.zoom = centred(shareOf(i), memory.zoom.k);
      this.place();
    },
    /** @param {number} dx @param {number} dy in pixels */
    pan(dx, dy) {
      memory.zoom = panned(memory.zoom, dx / box.width, dy / box.height);
    },
  };
}
