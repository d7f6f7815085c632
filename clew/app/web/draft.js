/** Keeps a query that was typed but not run, for as long as the browser's tab is open. */

const KEY = "clew.draft";

/** @type {HTMLTextAreaElement | null} */
let box = null;
let ran = "";

function keep() {
  if (box) sessionStorage.setItem(KEY, JSON.stringify({ ran, typed: box.value }));
}
addEventListener("pagehide", keep);

/** @param {HTMLTextAreaElement} found */
function restore(found) {
  const kept = JSON.parse(sessionStorage.getItem(KEY) ?? "{}");
  if (kept.ran !== ran || found.value !== ran || kept.typed === ran) return;
  // Past React's own setter, which would take the change for its own and not report it.
  Reflect.set(HTMLTextAreaElement.prototype, "value", kept.typed, found);
  found.dispatchEvent(new Event("input", { bubbles: true }));
  // Until the box is left, Streamlit puts no other query into it.
  found.dispatchEvent(new FocusEvent("focusout", { bubbles: true }));
}

/** @param {Component<{ran: string}>} component */
export default function draft({ data }) {
  ran = data.ran;
  let frame = 0;
  const find = () => {
    const found = document.querySelector("textarea[aria-label=Cypher]");
    // A new box is drawn empty, and gets its query a moment later.
    const ready = found instanceof HTMLTextAreaElement && (found === box || found.value || !ran);
    if (!ready) frame = requestAnimationFrame(find);
    else if (found !== box) {
      restore((box = found));
      found.addEventListener("input", keep);
      keep(); // what was typed before this module arrived
    }
  };
  find();
  return () => {
    cancelAnimationFrame(frame);
    keep();
  };
}
