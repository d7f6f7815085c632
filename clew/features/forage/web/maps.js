/** The maps of documents and of terms. What is pointed at or chosen in one rings its counterparts in the other. */

import { drawMapHead } from "../../../app/web/maps/head.js";
import { makeMap } from "../../../app/web/maps/map.js";
import { drawSheet, HEAD_PX, placeAt } from "../../../app/web/maps/sheet.js";
import { standing } from "./lists.js";
import { spreadOut } from "./spread.js";

const GAP_PX = 10;

/** Side by side or one above the other, whichever is nearer to squares. @param {number} n @param {number} width @param {number} height */
function layOut(n, width, height) {
  const beside = width > 1.5 * height;
  const [across, down] = beside ? [(width + GAP_PX) / n - GAP_PX, height] : [width, height / n];
  return Array.from({ length: n }, (_, at) => ({
    x: beside ? at * (across + GAP_PX) : 0,
    y: HEAD_PX + (beside ? 0 : at * down),
    width: across,
    height: down - HEAD_PX,
  }));
}

/** How strongly each point of the other side goes with one. @param {ForageData} data @param {number} side @param {number} index */
export function counterparts({ links, sides }, side, index) {
  if (side) return links.map((terms) => terms.find(([term]) => term === index)?.[1] ?? 0);
  const shares = new Float32Array(sides[1].ids.length);
  for (const [term, share] of links[index]) shares[term] = share;
  return shares;
}

/**
 * @param {Stage} stage @param {ForageContext} context @param {{width: number, height: number}} size
 * @param {ReturnType<typeof import("../../../app/web/maps/map.js").newMemory>[]} memories
 * @param {number[]} wanted the sides to draw
 */
export function drawMaps(stage, context, size, memories, wanted) {
  const { data } = context;
  const drawn = wanted.filter((s) => data.sides[s].ids.length);
  if (!drawn.length) return null;
  const boxes = layOut(drawn.length, size.width, size.height);
  const maps = drawn.map((s, at) => makeMap(spreadOut(data.sides[s], boxes[at], stage.element), boxes[at], memories[s], data.layout));
  const sheet = drawSheet({ ...stage, act: context.act }, size, maps, { handlers, trails: () => false });
  const heads = maps.map((map) => drawMapHead({ ...stage, act: context.act }, map, refresh));
  sheet.element.append(...heads.map(({ element }, at) => placeAt(element, { ...boxes[at], y: boxes[at].y - HEAD_PX, height: HEAD_PX })));

  function refresh() {
    for (const head of heads) head.refresh();
    sheet.redraw();
  }
  /** @param {import("../../../app/web/maps/map.js").PointMap} map @returns {MapHandlers} */
  function handlers({ points, memory: { held, group } }) {
    const s = points.key === "documents" ? 0 : 1;
    const { rows } = data.sides[s];
    return {
      describe: (i) => [rows[i].name, s ? rows[i].about : standing(rows[i]), rows[i].why].filter(Boolean),
      hover: (index) => context.hover(s, index),
      zoom: refresh,
      click(index, add) {
        if (index < 0) group.clear(), context.choose(1, "");
        // Once a point is moved, a click is an anchor for it, as in the Projection.
        else if (add || held.size) held.delete(index) || held.set(index, null);
        else context.choose(s, rows[index].id);
        refresh();
      },
      lasso(indexes) {
        group.clear();
        for (const i of indexes) group.add(i), held.has(i) || held.set(i, null);
        refresh();
      },
      drop: refresh,
    };
  }

  return {
    ...sheet,
    refresh,
    /** @param {ForageSideKey} side @param {string} id @returns {Spot | undefined} */
    placeOf(side, id) {
      const map = maps.find(({ points }) => points.key === side);
      const i = map?.points.ids.indexOf(id) ?? -1;
      return map && i >= 0 ? (map.memory.held.get(i) ?? [map.points.x[i], map.points.y[i]]) : undefined;
    },
    /** @param {number[]} chosen @param {number[]} hovered an index for each side, or -1 */
    light(chosen, hovered) {
      maps.forEach(({ lights }, at) => {
        const s = drawn[at];
        const other = hovered[1 - s] < 0 ? chosen[1 - s] : hovered[1 - s];
        lights.hovered = hovered[s];
        lights.chosen = new Set(chosen[s] < 0 ? [] : [chosen[s]]);
        // Thinner than the Projection's rings, since a document has many terms.
        lights.rings = other < 0 ? null : Array.from(counterparts(data, 1 - s, other), (share) => share && 0.15 + 0.35 * share);
      });
      sheet.light();
    },
  };
}
