/** Tells a picture what is selected, where no evidence panel stands beside it to do so. */

import { announce } from "./kit/selection.js";

/** @param {Component<Selected>} component */
export default function selected(component) {
  announce(component.data);
}
