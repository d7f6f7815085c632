/** The note that follows the pointer. */

import { html } from "./dom.js";

const OFFSET_PX = 14;

/** @param {HTMLElement} parent @returns {Tooltip} */
export function makeTooltip(parent) {
  const element = parent.appendChild(html("div", { class: "tooltip", role: "tooltip" }));
  element.hidden = true;
  return {
    show({ clientX, clientY }, [title, ...lines]) {
      const rest = lines.map((line) => html("div", {}, [line]));
      element.replaceChildren(html("strong", {}, [title]), ...rest);
      element.hidden = false;
      const place = (/** @type {number} */ at, /** @type {number} */ size, room = 0) =>
        `${Math.max(0, at + OFFSET_PX + size > room ? at - OFFSET_PX - size : at + OFFSET_PX)}px`;
      element.style.left = place(clientX, element.offsetWidth, innerWidth);
      element.style.top = place(clientY, element.offsetHeight, innerHeight);
    },
    hide() {
      element.hidden = true;
    },
  };
}
