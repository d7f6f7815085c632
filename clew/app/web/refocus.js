/** Keeps the keyboard in a dialog. A download button is disabled while its file is made, which
 * drops the focus, and then neither Escape nor Tab would reach the dialog. */

/** @type {WeakSet<Element>} */
const watched = new WeakSet();

/** @param {Component<{}>} component */
export default function refocus({ parentElement }) {
  const host = parentElement instanceof ShadowRoot ? parentElement.host : parentElement;
  const dialog = /** @type {HTMLElement | null} */ (host.closest("[role=dialog]"));
  if (!dialog || watched.has(dialog)) return;
  watched.add(dialog);
  new MutationObserver((changes) => {
    for (const { target } of changes) {
      if (!(target instanceof HTMLButtonElement)) continue;
      const active = document.activeElement;
      if (active === target || active === dialog || !dialog.contains(active)) (target.disabled ? dialog : target).focus();
    }
  }).observe(dialog, { subtree: true, attributeFilter: ["disabled"] });
}
