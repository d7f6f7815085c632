/** A box that lists entities while a name is typed. Python does the finding. */

import { html, rootOf } from "./kit/dom.js";
import { drawDot } from "./kit/dot.js";
import { number } from "./kit/text.js";

/** @typedef {{label: string, typed: string, found: (Named & {doubtful: boolean})[], total: number}} Found */

const PAUSE_MS = 120;

/** @type {WeakMap<HTMLElement, (component: Component<Found>) => void>} */
const mounted = new WeakMap();

/** @param {HTMLElement} root @param {Component<Found>} component */
function mount(root, component) {
  const input = html("input", { role: "combobox", "aria-controls": "found", maxlength: 500 });
  const list = html("div", { id: "found", class: "menu", role: "listbox", popover: "manual" });
  input.autocomplete = "off";
  input.spellcheck = false;
  root.append(input, list);
  let [active, timer, entered, open] = [0, 0, false, false];
  const current = () => component.data.typed === input.value;

  /** @param {Named | undefined} entity */
  function choose(entity) {
    entered = false;
    if (!entity) return;
    clearTimeout(timer);
    input.value = "";
    input.blur();
    component.setTriggerValue("event", { chosen: entity.id });
  }

  function render() {
    const { found, total, typed, label } = component.data;
    input.placeholder = input.ariaLabel = label;
    if (entered && current()) return choose(found[active]);
    const options = found.map((entity, n) => {
      const { name, type, passages, doubtful } = entity;
      const uncounted = doubtful ? "doubtful" : "not counted in this scope";
      const about = `${type} · ${passages ? number(passages) : uncounted}`;
      const option = html("div", { role: "option", "aria-selected": `${n === active}` }, [
        drawDot(type),
        html("span", { class: "name", dir: "auto", title: name }, [name]),
        html("span", { class: "aside" }, [about]),
      ]);
      option.onpointerdown = (event) => (event.preventDefault(), choose(entity));
      return option;
    });
    let note = total > found.length ? `${number(total)} match. Type more.` : "";
    if (!typed.trim()) note = total ? "From the selection. Or type a name." : "Type a name.";
    else if (!total) note = "No entity has that name.";
    list.replaceChildren(...options, note && html("div", { class: "caption" }, [note]));
    if (list.isConnected) list.togglePopover(open);
    input.ariaExpanded = `${open}`;
    const { left, bottom } = input.getBoundingClientRect();
    const inside = Math.max(0, Math.min(left, innerWidth - list.offsetWidth - 8));
    Object.assign(list.style, { left: `${inside}px`, top: `${bottom + 4}px` });
  }

  const ask = () => component.setTriggerValue("event", { typed: input.value });
  input.oninput = () => {
    [active, entered] = [0, false];
    clearTimeout(timer);
    timer = setTimeout(ask, PAUSE_MS);
  };
  input.onfocus = () => ((open = true), (active = 0), render());
  input.onblur = () => ((open = entered = false), render());
  input.onkeydown = (event) => {
    event.stopPropagation(); // Streamlit has one-letter shortcuts, and cannot see into this box
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const size = component.data.found.length;
    if (step && size) active = (active + step + size) % size;
    else if (event.key === "Enter" && !event.isComposing) entered = true;
    else if (event.key === "Escape") input.blur();
    else return;
    event.preventDefault();
    render();
  };
  return (/** @type {Component<Found>} */ next) => ((component = next), render());
}

/** @param {Component<Found>} component */
export default function finder(component) {
  const root = rootOf(component, "finder");
  const update = mounted.get(root) ?? mount(root, component);
  mounted.set(root, update);
  update(component);
}
