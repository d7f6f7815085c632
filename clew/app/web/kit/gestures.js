/** Drag, brush and wheel, alike in every picture. */

import { clamp } from "./range.js";

const DRAG_PX = 4; // less is a click
const LINE_PX = 30; // where a wheel counts in lines
const ZOOM_PX = 400; // so much scrolling zooms by a factor of e
const MOST_TURN_PX = 200; // of one event, so that a flick does not lose the place

/**
 * What a press leads to. It ends in one of `click`, `drop` and `cancel`.
 * @typedef {object} Gesture
 * @property {(event: PointerEvent, dx: number, dy: number) => void} move by so many pixels since the last
 * @property {(event: PointerEvent) => void} [drop]
 * @property {(event: PointerEvent) => void} [click]
 * @property {() => void} [cancel]
 * @property {"x" | "y"} [along] only movement this way starts the drag
 */

/**
 * Hover and click listeners never hear of a drag, and it goes on if the element is drawn anew.
 * @param {HTMLElement | SVGElement} element
 * @param {(press: PointerEvent) => Gesture | null} start null leaves the press alone
 * @param {number[]} buttons
 */
export function onDrag(element, start, buttons = [0]) {
  element.onpointerdown = (press) => {
    const gesture = press.isPrimary && buttons.includes(press.button) && start(press);
    if (!gesture) return;
    const life = new AbortController();
    /** @param {string} type @param {(event: PointerEvent) => void} listener */
    const on = (type, listener) => {
      const own = (/** @type {any} */ event) => event.pointerId === press.pointerId && listener(event);
      addEventListener(type, own, { capture: true, signal: life.signal });
    };
    const cancel = () => (life.abort(), gesture.cancel?.());
    let last = press;
    on("pointermove", (event) => {
      if (!event.buttons) return cancel(); // released out of the page's sight
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      if (last === press) {
        if (Math.hypot(gesture.along === "y" ? 0 : dx, gesture.along === "x" ? 0 : dy) < DRAG_PX) return;
        if (element.isConnected) element.setPointerCapture(event.pointerId);
      }
      last = event;
      event.stopPropagation();
      gesture.move(event, dx, dy);
    });
    on("pointerup", (event) => {
      life.abort();
      if (last === press) return gesture.click?.(event);
      const swallow = (/** @type {Event} */ click) => click.stopPropagation();
      element.addEventListener("click", swallow, true);
      setTimeout(() => element.removeEventListener("click", swallow, true));
      gesture.drop?.(event);
    });
    on("pointercancel", cancel);
  };
}

/**
 * Draws out a range from `anchor`. A click chooses the range up to where it is.
 * @param {number} anchor @param {(event: PointerEvent) => number} at the value under the pointer
 * @param {object} view
 * @param {(low: number, high: number, event: PointerEvent) => void} view.show
 * @param {(low: number, high: number) => void} view.choose
 * @param {() => void} view.cancel
 * @returns {Gesture}
 */
export function brush(anchor, at, { show, choose, cancel }) {
  /** @param {PointerEvent} event @returns {[number, number]} */
  const range = (event) => [Math.min(anchor, at(event)), Math.max(anchor, at(event))];
  const drop = (/** @type {PointerEvent} */ event) => choose(...range(event));
  return { along: "x", move: (event) => show(...range(event), event), drop, click: drop, cancel };
}

/** Which of a chart's equal columns is nearest. @param {Element} chart @param {MouseEvent} event */
export function columnAt(chart, { clientX }) {
  const [{ left, width }, count] = [chart.getBoundingClientRect(), chart.childElementCount];
  return clamp(Math.floor(((clientX - left) / width) * count), 0, count - 1);
}

/**
 * The wheel or a pinch zooms, with or without Ctrl, and scrolling sideways pans.
 * @param {HTMLElement | SVGElement} element
 * @param {object} view
 * @param {(factor: number, event: WheelEvent) => void} view.zoom above 1 to come closer
 * @param {(dx: number, event: WheelEvent) => void} view.pan in pixels, as if dragged
 * @param {(event: WheelEvent) => boolean} [view.over] elsewhere the wheel scrolls the page
 */
export function onWheel(element, { zoom, pan, over = () => true }) {
  const turn = (/** @type {any} */ event) => {
    if (!over(event)) return;
    event.preventDefault();
    event.stopPropagation();
    const [dx, dy] = [event.deltaX, event.deltaY].map((delta) =>
      clamp(delta * (event.deltaMode ? LINE_PX : 1), -MOST_TURN_PX, MOST_TURN_PX),
    );
    if (Math.abs(dx) > Math.abs(dy)) pan(-dx, event);
    else zoom(Math.exp(-dy / ZOOM_PX), event);
  };
  element.addEventListener("wheel", turn, { capture: true, passive: false });
}
