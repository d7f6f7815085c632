/** Drags a mark up or down. */

const START_PX = 5; // less is a click
const RIM_PX = 40; // the pane scrolls while the pointer is this near its top or bottom
const SCROLL_PX = 12;

/**
 * @param {Stage} stage
 * @param {SVGSVGElement} layer
 * @param {(index: number, y: number) => void} carry takes the level in the layer
 * @param {() => void} drop
 */
export function watchDrags({ pane }, layer, carry, drop) {
  /** @type {{index: number, from: number, y: number, moving: boolean} | null} */
  let drag = null;
  let dragged = false;

  function follow() {
    if (!drag?.moving || !layer.isConnected) return;
    const { top, bottom } = pane.getBoundingClientRect();
    pane.scrollTop += SCROLL_PX * (+(drag.y > bottom - RIM_PX / 2) - +(drag.y < top + RIM_PX / 2));
    carry(drag.index, drag.y - layer.getBoundingClientRect().top);
    requestAnimationFrame(follow);
  }

  // On the parent and while capturing, so that hover and click never hear of a drag.
  const parent = /** @type {HTMLElement} */ (layer.parentElement);
  /** @param {string} type @param {(event: PointerEvent) => void} listener */
  const on = (type, listener) =>
    parent.addEventListener(type, /** @type {EventListener} */ (listener), true);
  on("pointerdown", ({ target, button, pointerType, clientY: y }) => {
    const mark = /** @type {Element} */ (target).closest("[data-mark]");
    const index = Number(mark?.getAttribute("data-mark"));
    dragged = false;
    drag = mark && !button && pointerType !== "touch" ? { index, from: y, y, moving: false } : null;
  });
  on("pointermove", (event) => {
    if (!drag || !event.buttons) return;
    drag.y = event.clientY;
    if (!drag.moving && Math.abs(drag.y - drag.from) > START_PX) {
      drag.moving = dragged = true;
      layer.setPointerCapture(event.pointerId);
      follow();
    }
    if (drag.moving) event.stopPropagation();
  });
  for (const type of ["pointerup", "pointercancel"]) {
    on(type, () => {
      if (drag?.moving) {
        carry(drag.index, drag.y - layer.getBoundingClientRect().top);
        drop();
      }
      drag = null;
    });
  }
  on("click", (event) => dragged && event.stopPropagation());
}
