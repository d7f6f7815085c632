/** Drags a mark up or down. */

import { onDrag } from "../../../app/web/kit/gestures.js";

const RIM_PX = 40; // the pane scrolls while the pointer is this near its top or bottom
const SCROLL_PX = 12;

/**
 * @param {Stage} stage
 * @param {SVGSVGElement} layer
 * @param {(index: number, y: number) => void} carry takes the level in the layer
 * @param {() => void} drop
 */
export function watchDrags({ pane }, layer, carry, drop) {
  onDrag(layer, ({ target, pointerType }) => {
    const mark = /** @type {Element} */ (target).closest("[data-mark]");
    if (!mark || pointerType === "touch") return null;
    const index = Number(mark.getAttribute("data-mark"));
    let [y, frame] = [0, 0];
    // Measured against the pane, since a new drawing may replace the layer in mid-drag.
    const origin = layer.getBoundingClientRect().top + pane.scrollTop;
    const place = () => carry(index, y - origin + pane.scrollTop);
    function follow() {
      if (!pane.isConnected) return;
      const { top, bottom } = pane.getBoundingClientRect();
      pane.scrollTop += SCROLL_PX * (+(y > bottom - RIM_PX / 2) - +(y < top + RIM_PX / 2));
      place();
      frame = requestAnimationFrame(follow);
    }
    function end() {
      if (!frame) return;
      cancelAnimationFrame(frame);
      place();
      drop();
    }
    return { along: "y", move: ({ clientY }) => ((y = clientY), frame || follow()), drop: end, cancel: end };
  });
}
