/** Tells a picture what is selected, on a page that has no evidence panel to do so. */

import { announce } from "./kit/selection.js";

/** @param {Component<Selected>} component */
export default function selected({ data }) {
  announce(data);
}
