/** What the review and the table share: the outcome of the last step, and waiting for the next. */

import { html } from "../kit/dom.js";
import { loadStyle } from "../kit/sheet.js";

export const STYLE = await loadStyle(new URL("style.css", import.meta.url));

/**
 * clew.app.corrections.undo.Steps.describe
 * @typedef {object} Steps
 * @property {number} turn changes with each answer from Python
 * @property {string} said
 * @property {boolean} failed
 * @property {boolean} undoable
 */

/** @param {Steps} steps */
export function drawOutcome({ said, failed }) {
  return html("span", { role: failed ? "alert" : "status", title: said }, [said]);
}
