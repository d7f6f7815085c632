/** The browser's half of the frame: gives a view its stage, legend, notes and export. */

import { followArrows } from "./arrows.js";
import { html, rootOf } from "./dom.js";
import { keepingDrafts, saveDrafts } from "./drafts.js";
import { compose } from "./export.js";
import { fitToWindow } from "./fit.js";
import { drawLegend } from "./legend.js";
import { drawSavers, pictures } from "./savers.js";
import { onSelect, selected } from "./selection.js";
import { makeTooltip } from "./tooltip.js";
import { trace } from "./trace.js";

/** @type {WeakMap<HTMLElement, (component: Component<Scene>) => void>} */
const mounted = new WeakMap();

/** @param {HTMLElement} root @param {Component<Scene>} component @param {Draw<any>} draw */
function mount(root, component, draw) {
  const element = html("div", { class: "stage" });
  const key = html("div", { class: "legend" });
  const notes = html("div", { class: "notes" });
  /** @type {{drawing: Drawing, legend: SVGSVGElement, stamp: string} | undefined} */
  let shown;

  function makePicture() {
    const layers = shown?.drawing.layers ?? [];
    const picture = compose(layers.length ? layers : [trace(element)], shown?.legend ?? root, [component.data.caption]);
    if (shown?.drawing.viewpoint) picture.dataset.viewpoint = shown.drawing.viewpoint();
    return picture;
  }
  pictures.set(/** @type {ShadowRoot} */ (root.getRootNode()).host, makePicture);
  const savers = drawSavers(() => component.data.name, makePicture);
  const footer = html("div", { class: "footer" }, [notes, savers]);
  root.append(element, key, footer);
  const tooltip = makeTooltip(root);
  followArrows(element);

  /** @type {Stage["pick"]} */
  const pick = (mark, add) => component.setTriggerValue("event", { ...mark, add });
  /** @type {Stage["act"]} */
  const act = (action) => (saveDrafts(), component.setTriggerValue("event", action));

  // A new scene waits while the user drags or reads a menu, since drawing it would end either.
  let pressed = false;

  function render() {
    if (pressed || element.querySelector(".menu")) return;
    const scene = component.data;
    const stamp = `${scene.drawing} ${root.clientWidth} ${root.clientHeight}`;
    if (!root.clientWidth) return;
    if (stamp === shown?.stamp) {
      if (root.dataset.scene === scene.key) return;
      shown.drawing.update?.(scene.data);
      root.dataset.scene = scene.key;
      return;
    }
    notes.textContent = scene.notes.join(" ");
    const legend = drawLegend(key, scene.legend);
    const { scrollTop, scrollLeft, clientWidth: width, clientHeight: height } = element;
    const sheet = html("div", { class: "sheet" });
    tooltip.hide();
    const stage = { element: sheet, pane: element, width, height, tooltip, pick, act };
    const drawing = keepingDrafts(() => (element.replaceChildren(sheet), draw(stage, scene.data)));
    drawing.select(selected(), scene.located);
    key.hidden = !scene.legend.length;
    element.scrollTo(scrollLeft, scrollTop);
    drawing.placed?.();
    shown = { drawing, legend, stamp };
    root.dataset.scene = scene.key;
  }

  // Streamlit calls a component's clean-up at times of its own, so these end with the element.
  const life = new AbortController();
  const observer = new ResizeObserver(() => {
    if (root.isConnected) return void requestAnimationFrame(render);
    observer.disconnect();
    life.abort();
    mounted.delete(root);
    root.replaceChildren();
  });
  observer.observe(root);
  const early = { capture: true, passive: true, signal: life.signal };
  // A control marked `data-live` keeps its drag through a new drawing.
  const press = (/** @type {PointerEvent} */ { button, target }) =>
    (pressed = !button && !(/** @type {Element} */ (target).closest("[data-live]")));
  element.addEventListener("pointerdown", press, early);
  const release = () => ((pressed = false), setTimeout(render));
  for (const type of ["pointerup", "pointercancel"]) addEventListener(type, release, early);
  addEventListener("pointermove", ({ buttons }) => pressed && !buttons && release(), early);
  for (const type of ["keyup", "wheel"]) addEventListener(type, () => setTimeout(render), early);
  const select = () => shown?.drawing.select(selected(), component.data.located);
  onSelect(select, life.signal);

  return (/** @type {Component<Scene>} */ next) => {
    const relocated = `${next.data.located}` !== `${component.data.located}`;
    component = next;
    if (relocated) select();
    fitToWindow(root);
    render();
  };
}

/** Turns a view's `draw` into a Streamlit component. @param {Draw<any>} draw */
export default function picture(draw) {
  return (/** @type {Component<Scene>} */ component) => {
    const root = rootOf(component, "picture");
    const update = mounted.get(root) ?? mount(root, component, draw);
    mounted.set(root, update);
    update(component);
  };
}
