/** A menu at the pointer, which the keyboard can work too. */

import { html } from "./dom.js";
import { clamp } from "./range.js";

/**
 * A string is a caption. An item with `checked` is one of several choices.
 * @typedef {string | {label: string, act: () => void, checked?: boolean}} Item
 */

/**
 * @param {HTMLElement} parent @param {{clientX: number, clientY: number}} at @param {Item[]} items
 */
export function openMenu(parent, { clientX, clientY }, items) {
  const menu = html("div", { class: "menu", role: "menu", popover: "manual" });
  const opener = /** @type {ShadowRoot} */ (parent.getRootNode()).activeElement;
  const life = new AbortController();
  const close = () => (life.abort(), menu.remove());
  const leave = () => {
    close();
    if (opener instanceof SVGElement || opener instanceof HTMLElement) opener.focus({ preventScroll: true });
  };
  /** @type {HTMLElement[]} */
  const buttons = [];
  for (const item of items) {
    if (typeof item === "string") {
      menu.append(html("div", { class: "caption" }, [item]));
      continue;
    }
    const button = html("button", { type: "button", role: "menuitem" }, [item.label]);
    if (item.checked !== undefined) {
      button.setAttribute("role", "menuitemradio");
      button.setAttribute("aria-checked", `${item.checked}`);
    }
    button.onclick = () => (leave(), item.act());
    buttons.push(menu.appendChild(button));
  }
  menu.onkeydown = (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step) {
      const now = buttons.indexOf(/** @type {HTMLElement} */ (event.target));
      buttons.at((now + step) % buttons.length)?.focus();
    } else if (event.key === "Escape" || event.key === "Tab") leave();
    else return;
    event.preventDefault();
  };
  const outside = (/** @type {Event} */ event) => event.composedPath().includes(menu) || close();
  for (const type of ["pointerdown", "wheel"]) {
    addEventListener(type, outside, { capture: true, passive: true, signal: life.signal });
  }
  parent.append(menu);
  menu.showPopover(); // above everything, whatever clips its parent
  menu.style.left = `${clamp(clientX, 0, innerWidth - menu.offsetWidth)}px`;
  menu.style.top = `${clamp(clientY, 0, innerHeight - menu.offsetHeight)}px`;
  buttons[0]?.focus({ preventScroll: true });
}
