/** Pointer and keys on a map: pointing, clicking, dragging, the lasso, panning and zooming. */

import { onDrag, onWheel } from "../kit/gestures.js";
import { discAt, discBeside } from "../kit/hit.js";
import { adds, ARROWS, isShortcut } from "../kit/keys.js";
import { encloses } from "./geometry.js";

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

  /** @param {PointerEvent} press @returns {import("../kit/gestures.js").Gesture} */
  function start(press) {
    const index = press.button ? -1 : discAt(discs, ...spotOf(press), 4);
    const pans = index < 0 && (press.shiftKey || press.button === 1);
    const end = () => ((map.loop = []), moved());
    return {
      move(event, dx, dy) {
        tooltip.hide();
        if (index >= 0) map.move(carried(index), dx, dy);
        else if (pans) map.pan(dx, dy);
        else map.loop.push(...(map.loop.length ? [event] : [press, event]).map(spotOf));
        moved(!pans);
      },
      drop() {
        const loop = map.loop.splice(0);
        if (index >= 0) on.drop(carried(index));
        else if (!pans) on.lasso(map.ranked.filter((i) => encloses(loop, map.spot(i))));
        end();
      },
      click: (event) => (pans || on.click(index, adds(event)), end()),
      cancel: end,
    };
  }
  onDrag(area, start, [0, 1]);
  area.onpointermove = (event) => point(discAt(discs, ...spotOf(event), 4), event);
  area.onpointerleave = (event) => point(-1, event);
  area.onblur = () => tooltip.hide();
  onWheel(area, {
    zoom: (factor, event) => (map.zoom(factor, spotOf(event)), on.zoom(), moved()),
    pan: (dx) => (map.pan(dx, 0), moved()),
  });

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
