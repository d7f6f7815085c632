/** Text that is being written in a component. It outlasts every redraw until it is saved or
 * cancelled, and doing anything else saves it. */

import { button, html } from "./dom.js";
import { control } from "./sheet.js";

/**
 * @typedef {HTMLInputElement | HTMLTextAreaElement} Field
 * @typedef {{field: Field, seen: string, save: () => void}} Draft `seen` is the text at the start,
 * since a redraw may bring another person's
 */

/** @type {Map<string, Draft>} */
const drafts = new Map();

const changed = (/** @type {Draft} */ { field, seen }) => field.value !== seen;

/** Whether any holds unsaved words, be it on a page that the Back button has left. */
export const anyUnsaved = () => [...drafts.values()].some(changed);

/**
 * Saves and closes those on the page. Returns whether any had changed.
 * @param {EventTarget[]} [path] an event's; a draft stays open if that is in its own component
 */
export function saveDrafts(path = []) {
  const open = [...drafts.values()].filter(({ field }) => field.isConnected && !path.includes(field.getRootNode()));
  const any = open.some(changed);
  for (const { save } of open) save();
  return any;
}

/**
 * Saves those that a new drawing takes off the page, as when it shows another document.
 * @template T @param {() => T} draw
 */
export function keepingDrafts(draw) {
  const shown = [...drafts].filter(([, { field }]) => field.isConnected);
  const result = draw();
  for (const [key, { field }] of shown) if (!field.isConnected) drafts.get(key)?.save();
  return result;
}

/**
 * Lets a field take the place of `shown`, which must have a parent. Returns what opens it.
 * @param {string} key names the text, in every component
 * @param {{shown: HTMLElement, text: string, field: Field, form: HTMLElement}} parts `form` is empty
 * @param {(text: string, seen: string) => void} store
 */
export function editable(key, { shown, text, field: blank, form }, store) {
  const open = (/** @type {Omit<Draft, "save">} */ { field, seen }) => {
    const close = () => (drafts.delete(key), form.replaceWith(shown));
    const save = () => {
      if (drafts.get(key)?.save !== save) return;
      close();
      if (field.value !== seen) store(field.value, seen);
    };
    drafts.set(key, { field, seen, save });
    const oneLine = field instanceof HTMLInputElement;
    field.onkeydown = (event) => {
      event.stopPropagation(); // Streamlit has shortcuts on plain letters
      if (event.isComposing) return;
      if (event.key === "Enter" && (oneLine || event.ctrlKey || event.metaKey)) save();
      if (event.key === "Escape" && oneLine) close();
    };
    const buttons = [control({ class: "outlined" }, ["Save"], save), button("Cancel", close)];
    form.replaceChildren(field, ...(oneLine ? buttons : [html("footer", {}, buttons)]));
    shown.replaceWith(form);
  };
  const begun = drafts.get(key);
  if (begun) open(begun); // the same field, which keeps its caret
  return () => {
    if (drafts.has(key)) return;
    saveDrafts();
    blank.value = text;
    open({ field: blank, seen: text });
    blank.focus();
    if (blank instanceof HTMLInputElement) blank.select();
  };
}
