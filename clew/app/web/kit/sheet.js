/** The start of a component that fills the window, and may have a style sheet of its own. */

import { followArrows } from "./arrows.js";
import { html, rootOf } from "./dom.js";
import { fitToWindow } from "./fit.js";

/** @type {WeakMap<HTMLElement, {component: Component<unknown>, stamp: string}>} */
const shown = new WeakMap();

/**
 * Null if the data is what it was, so that a rerun keeps scroll, focus and selected text.
 * @param {Component<unknown>} component @param {string} name @param {CSSStyleSheet} [style]
 */
export function beginSheet(component, name, style) {
  const root = rootOf(component, name);
  followArrows(root);
  const shadow = /** @type {ShadowRoot} */ (root.getRootNode());
  if (style && !shadow.adoptedStyleSheets.includes(style)) shadow.adoptedStyleSheets.push(style);
  fitToWindow(root);
  const stamp = JSON.stringify(component.data);
  const same = shown.get(root)?.stamp === stamp;
  shown.set(root, { component, stamp });
  const send = (/** @type {object} */ event) =>
    shown.get(root)?.component.setTriggerValue("event", event);
  return same ? null : { root, send };
}

/** @param {URL} address */
export async function loadStyle(address) {
  return new CSSStyleSheet().replace(await (await fetch(address)).text());
}

/**
 * A button with attributes, and children that may be marked text.
 * @param {Record<string, string | number>} attributes @param {(Node | string | null)[]} children
 * @param {() => void} action
 */
export function control(attributes, children, action) {
  const element = html("button", { type: "button", ...attributes }, children);
  element.onclick = action;
  return element;
}
