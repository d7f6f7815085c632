/** The controls beside a map's title: updating from what was moved, and zooming. */

import { button, html } from "../kit/dom.js";
import { count } from "../kit/text.js";

/**
 * @param {Stage} stage @param {import("./map.js").PointMap} map @param {() => void} changed
 * @param {HTMLElement[]} [instead] of the controls for updating
 */
export function drawMapHead(stage, map, changed, instead) {
  const { key, ids } = map.points;
  const { held, group } = map.memory;
  const taking = html("span", { class: "aside" });
  const clear = button("Clear", () => (held.clear(), group.clear(), changed()));
  const update = button("Update", () => {
    const all = [...held];
    const moved = all.flatMap(([i, place]) => (place ? [[ids[i], ...place]] : []));
    const anchors = all.flatMap(([i, place]) => (place ? [] : [ids[i]]));
    stage.act({ action: "drag", side: key, moved, anchors });
    [update.disabled, taking.textContent] = [true, "Working it out…"];
  });
  update.className = "update";
  update.setAttribute("aria-label", `Update ${key}`);
  const zooms = [1.6, 1 / 1.6].map((factor, i) => {
    const zoom = button(["+", "−"][i], () => (map.zoom(factor), changed()));
    zoom.className = "zoom";
    zoom.ariaLabel = zoom.title = ["Zoom in", "Zoom out"][i];
    return zoom;
  });
  const zoomedIn = () => map.memory.zoom.k > 1;
  const fit = button("", () => (zoomedIn() ? map.zoom(0) : map.zoomToCrowd(), changed()));
  const own = instead ?? [taking, clear, update];
  return {
    element: html("div", { class: "map-head" }, [...own, fit, ...zooms]),
    refresh() {
      const moved = [...held.values()].filter(Boolean).length;
      const parts = [moved && `${moved} moved`, held.size - moved && count(held.size - moved, "anchor")];
      taking.textContent = parts.filter(Boolean).join(", ");
      fit.hidden = !zoomedIn() && !map.squeezed;
      fit.textContent = zoomedIn() ? "All" : "Crowd";
      fit.title = zoomedIn() ? "Show the whole map" : "Zoom to where nine in ten points lie";
      clear.hidden = !held.size;
      update.disabled = !moved || held.size < 2;
      update.title = update.disabled ? "Move a point, and move or click at least one more" : "";
    },
  };
}
