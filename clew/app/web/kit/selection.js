/**
 * The shared selection, as the browser last heard it from Python.
 * It travels apart from a picture's data, so that a click never sends the picture again.
 */

/** @type {Selected} */
let current = { picked: [], members: [] };
const changes = new EventTarget();

export const selected = () => current;

/** @param {Selected} next */
export function announce(next) {
  if (JSON.stringify(next) === JSON.stringify(current)) return;
  current = next;
  changes.dispatchEvent(new Event("change"));
}

/** @param {() => void} listener @param {AbortSignal} signal */
export function onSelect(listener, signal) {
  changes.addEventListener("change", listener, { signal });
}
