/** The dot before a name, in the colour of its type. */

import { html } from "./dom.js";
import { colourOf } from "./palette.js";

/** @param {string} type */
export function drawDot(type) {
  return html("span", { class: "dot", title: type, style: `background: ${colourOf(type)}` });
}
