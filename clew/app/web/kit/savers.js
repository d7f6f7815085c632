/** The buttons that save a picture, and the way to the picture that a page has on show. */

import { button, html } from "./dom.js";
import { asPng, asSvg, compose, save } from "./export.js";
import { trace } from "./trace.js";

/** By a component's host, how to make its picture. @type {WeakMap<Element, () => SVGSVGElement>} */
export const pictures = new WeakMap();

/** @param {() => string} name @param {() => SVGSVGElement} make @param {string} [verb] */
export function drawSavers(name, make, verb = "Save ") {
  const buttons = Object.entries({ svg: asSvg, png: asPng }).map(([format, convert]) =>
    button(verb + format.toUpperCase(), async () => save(await convert(make()), `${name()}.${format}`)),
  );
  return html("span", { class: "savers" }, buttons);
}

/**
 * The picture of a Streamlit element, or null if it is not drawn.
 * @param {string} key the element's @param {Element} themed any element of a component
 */
export function pictureOf(key, themed) {
  const element = document.querySelector(`.st-key-${key.replace(/[^\w-]/g, "-")}`);
  if (!element?.clientHeight) return null;
  const own = [...element.querySelectorAll("*")].map((host) => pictures.get(host)).find(Boolean);
  return own ? own() : compose([trace(element)], themed, []);
}
