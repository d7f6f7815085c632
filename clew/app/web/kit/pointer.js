/** Hover, click and their keyboard twins, for all the marks of a layer at once. */

import { adds } from "./keys.js";

/**
 * The attributes that make an element a mark. `index` is the view's own number for it.
 * @param {number} index @param {string} label
 */
export const markAttributes = (index, label) => ({
  "data-mark": index,
  role: "button",
  tabindex: 0,
  "aria-label": label,
});

/**
 * @param {Stage} stage
 * @param {SVGElement} layer
 * @param {object} view
 * @param {(index: number) => {id: string, domain?: string}} view.identify
 * @param {(index: number) => (string | Node)[]} view.describe the lines of the tooltip
 * @param {(index: number | null) => void} [view.hover]
 */
export function listen(stage, layer, { identify, describe, hover }) {
  /** @type {number | null} */
  let hovered = null;
  const markOf = (/** @type {Event} */ event) => {
    const mark = /** @type {Element} */ (event.target).closest("[data-mark]");
    return mark && Number(mark.getAttribute("data-mark"));
  };
  const point = (/** @type {number | null} */ index) => {
    if (index === null) stage.tooltip.hide();
    if (index !== hovered) hover?.((hovered = index));
  };
  const choose = (/** @type {MouseEvent | KeyboardEvent} */ event) => {
    const index = markOf(event);
    const add = adds(event);
    if (index !== null || !add) stage.pick(index === null ? null : identify(index), add);
  };
  layer.onpointermove = (event) => {
    const index = markOf(event);
    point(index);
    if (index !== null) stage.tooltip.show(event, describe(index));
  };
  layer.onpointerleave = () => point(null);
  // On the parent: a focus listener would make an SVG element itself a tab stop.
  const parent = /** @type {HTMLElement} */ (layer.parentElement);
  parent.addEventListener("focusin", (event) => {
    const [index, mark] = [markOf(event), /** @type {Element} */ (event.target)];
    point(index);
    if (index === null || !layer.contains(mark) || !mark.matches(":focus-visible")) return;
    const { x, width, bottom } = mark.getBoundingClientRect();
    stage.tooltip.show({ clientX: x + width / 2, clientY: bottom }, describe(index));
  });
  parent.addEventListener("focusout", () => point(null));
  layer.onclick = choose;
  layer.onkeydown = (event) => {
    if (event.key === "Escape") stage.pick(null, false);
    if (event.key !== "Enter" && event.key !== " ") return;
    event.preventDefault();
    choose(event);
  };
}
