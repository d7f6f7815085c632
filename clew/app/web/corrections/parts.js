/** What the lists of corrections share: keys, quotations, types and the outcome of the last step. */

import { button, html } from "../kit/dom.js";
import { isShortcut } from "../kit/keys.js";
import { drawPieces } from "../kit/quote.js";
import { control, loadStyle } from "../kit/sheet.js";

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

/** @type {WeakSet<HTMLElement>} */
const listening = new WeakSet();

/** Keys press the buttons, unless the user is typing or reading a document.
 * @param {HTMLElement} root */
export function listenForKeys(root) {
  if (listening.has(root)) return;
  listening.add(root);
  /** @param {KeyboardEvent} event */
  const onKey = (event) => {
    if (!root.isConnected) return document.removeEventListener("keydown", onKey);
    const [target] = event.composedPath();
    const typing = target instanceof Element && target.matches("input:not([type=checkbox]), textarea, select");
    const modified = isShortcut(event);
    if (typing || modified || event.repeat || document.querySelector("[role=dialog]")) return;
    const keyed = [...root.querySelectorAll("button")];
    keyed.find((one) => one.ariaKeyShortcuts === event.key.toUpperCase())?.click();
  };
  document.addEventListener("keydown", onKey);
}

/** @param {Quotation} quote @param {(event: object) => void} send */
export function drawQuote({ document, start, end, pieces, source, lines }, send) {
  const read = button(source, () => send({ action: "read", document, start, end }));
  read.title = "Read the whole document";
  return html("figure", {}, [
    html("blockquote", { dir: "auto", class: lines ? "lines" : "" }, drawPieces(pieces)),
    html("figcaption", {}, [read]),
  ]);
}

/** A button that a key also presses.
 * @param {string} label @param {string} key @param {boolean} possible @param {() => void} action */
export function drawKey(label, key, possible, action) {
  const element = control({ "aria-keyshortcuts": key }, [label, html("kbd", { "aria-hidden": "true" }, [key])], action);
  element.disabled = !possible;
  return element;
}

/** @param {string[]} options @param {string} label @param {(type: string) => void} choose */
export function drawTypes(options, label, choose) {
  const listed = options.map((type) => html("option", { value: type }, [type]));
  const select = html("select", { "aria-label": label }, listed);
  select.onchange = () => choose(select.value);
  return select;
}
