/** Pointer and keys on a map: pointing, clicking, dragging, the lasso, panning and zooming. */

import { discAt, discBeside } from "../kit/hit.js";
import { adds, ARROWS, isShortcut } from "../kit/keys.js";
import { encloses } from "./geometry.js";

const DRAG_PX = 4;
const NUDGE_PX = 12;
/** @type {Record<string, number>} */
const ZOOMS = { "+": 1.5, "=": 1.5, "-": 1 / 1.5, 0: 0 };

/**
 * @param {HTMLElement} area lies over the map's box @param {import("./map.js").PointMap} map
 * @param {Tooltip} tooltip @param {MapHandlers} on
 * @param {(handling?: boolean) => void} moved asks for a new picture, perhaps in the midst of a drag or a lasso
 */
export function listen(area, map, tooltip, on, moved) {
  const { box, discs, memory } = map;
  /** @type {{index: number, last: Spot, pans: boolean, dragging: boolean} | null} */
  let press = null;
  let nudged = false;

  /** @param {MouseEvent} event @returns {Spot} */
  function spotOf({ clientX, clientY }) {
    const { x, y } = area.getBoundingClientRect();
    return [clientX - x + box.x, clientY - y + box.y];
  }
  /** @param {number} index @param {{clientX: number, clientY: number}} at */
  function point(index, at) {
    area.style.cursor = index < 0 ? "" : "grab";
    index < 0 ? tooltip.hide() : tooltip.show(at, on.describe(index));
    if (index !== map.lights.hovered) on.hover(index);
  }
  const carried = (/** @type {number} */ index) => (memory.group.has(index) ? [...memory.group] : [index]);

  area.onpointerdown = (event) => {
    if (event.button > 1) return;
    const last = spotOf(event);
    const index = event.button ? -1 : discAt(discs, ...last, 4);
    press = { index, last, pans: index < 0 && (event.shiftKey || event.button === 1), dragging: false };
    area.setPointerCapture(event.pointerId);
  };
  area.onpointermove = (event) => {
    const spot = spotOf(event);
    if (!press) return point(discAt(discs, ...spot, 4), event);
    const [dx, dy] = [spot[0] - press.last[0], spot[1] - press.last[1]];
    if (!press.dragging && Math.hypot(dx, dy) < DRAG_PX) return;
    tooltip.hide();
    if (press.index >= 0) map.move(carried(press.index), dx, dy);
    else if (press.pans) map.pan(dx, dy);
    else map.loop.push(...(press.dragging ? [spot] : [press.last, spot]));
    press = { ...press, last: spot, dragging: true };
    moved(!press.pans);
  };
  area.onpointerup = (event) => {
    if (!press) return;
    const [{ index, dragging, pans }, { loop }] = [press, map];
    [press, map.loop] = [null, []];
    if (!dragging) pans || on.click(index, adds(event));
    else if (index >= 0) on.drop(carried(index));
    else if (!pans) on.lasso(map.ranked.filter((i) => encloses(loop, map.spot(i))));
    moved();
  };
  area.onpointercancel = () => (([press, map.loop] = [null, []]), moved());
  area.onpointerleave = (event) => point(-1, event);
  area.onblur = () => tooltip.hide();
  area.onwheel = (event) => {
    event.preventDefault();
    map.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), spotOf(event));
    on.zoom();
    moved();
  };

  area.onkeydown = (event) => {
    const { key, shiftKey } = event;
    const [arrow, { keyed }] = [ARROWS[key], memory];
    if (isShortcut(event)) return;
    if (arrow && shiftKey && keyed >= 0) {
      map.move(carried(keyed), arrow[0] * NUDGE_PX, arrow[1] * NUDGE_PX);
      map.reveal(keyed);
      nudged = true;
    } else if (arrow) {
      memory.keyed = keyed < 0 ? map.ranked[0] : discBeside(discs, keyed, arrow);
      map.reveal(memory.keyed);
      const [{ x, y }, [px, py]] = [area.getBoundingClientRect(), map.spot(memory.keyed)];
      point(memory.keyed, { clientX: x + px - box.x, clientY: y + py - box.y });
    } else if ((key === "Enter" || key === " ") && keyed >= 0) on.click(keyed, shiftKey);
    else if (key === "Escape") on.click(-1, false);
    else if (key in ZOOMS) map.zoom(ZOOMS[key], keyed < 0 ? undefined : map.spot(keyed)), on.zoom();
    else return;
    event.preventDefault();
    moved();
  };
  area.onkeyup = ({ key }) => {
    if (key !== "Shift" || !nudged) return;
    nudged = false;
    on.drop(carried(memory.keyed));
    moved();
  };
}
