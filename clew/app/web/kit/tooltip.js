/** The note that follows the pointer. */

import { html } from "./dom.js";
import { clamp } from "./range.js";

const OFFSET_PX = 20;

/** @param {HTMLElement} parent @returns {Tooltip} */
export function makeTooltip(parent) {
  const element = parent.appendChild(html("div", { class: "tooltip", role: "tooltip" }));
  element.hidden = true;
  return {
    show({ clientX, clientY }, [title, ...lines]) {
      const rest = lines.map((line) => html("div", {}, [line]));
      element.replaceChildren(html("strong", {}, [title]), ...rest);
      element.hidden = false;
      // Under the pointer and not beside it, where it would hide what the mark is joined to.
      const { offsetWidth: width, offsetHeight: height } = element;
      const fits = clientY + OFFSET_PX + height < innerHeight;
      const edge = Math.max(0, parent.getBoundingClientRect().left); // the sidebar would cover it
      element.style.left = `${clamp(clientX - width / 2, edge, innerWidth - width)}px`;
      element.style.top = `${fits ? clientY + OFFSET_PX : clientY - OFFSET_PX - height}px`;
    },
    hide() {
      element.hidden = true;
    },
  };
}
