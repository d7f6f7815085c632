/** Makes a component reach the bottom of the window, whatever the page puts above it. */

const BELOW_PX = 14;

/** @type {WeakSet<HTMLElement>} */
const fitted = new WeakSet();

/** @param {HTMLElement} root sized by its `--above` in style.css */
export function fitToWindow(root) {
  const { host } = /** @type {ShadowRoot} */ (root.getRootNode());
  const page = host.closest("[data-testid=stMainBlockContainer]");
  if (!page || fitted.has(root)) return;
  fitted.add(root);
  const measure = () => {
    const top = root.getBoundingClientRect().top - page.getBoundingClientRect().top;
    root.style.setProperty("--above", `${Math.round(top) + BELOW_PX}px`);
  };
  const observer = new ResizeObserver(() =>
    root.isConnected ? requestAnimationFrame(measure) : observer.disconnect(),
  );
  observer.observe(page);
  measure();
}
