/** Saves a chart that Streamlit drew. */

import { rootOf } from "./kit/dom.js";
import { drawSavers, pictureOf } from "./kit/savers.js";

/** @param {Component<{name: string, key: string}>} component */
export default function chart(component) {
  const [root, { name, key }] = [rootOf(component, "chart"), component.data];
  const make = () => /** @type {SVGSVGElement} */ (pictureOf(key, root));
  root.replaceChildren(drawSavers(() => name, make, ""));
}
