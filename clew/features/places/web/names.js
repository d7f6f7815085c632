/** The names that are off the map, or on it, as a list to choose from. */

import { html } from "../../../app/web/kit/dom.js";
import { colourOf } from "../../../app/web/kit/palette.js";

/** @type {Draw<NameList>} */
export default function draw(stage, { rows }) {
  const items = rows.map(({ id, name, type, extent, about }) => {
    const item = html("li", { "data-pick": "", role: "button", tabindex: 0, "aria-label": `${name}: ${about}` }, [
      html("span", { class: "dot", style: `background: ${colourOf(type)}` }),
      html("span", { class: "name", dir: "auto", title: name, style: "flex: 0 0 30%" }, [name]),
      html("span", { class: "aside", dir: "auto", style: "flex: 1" }, [about]),
      html("span", { class: "aside", style: "white-space: nowrap" }, [extent]),
    ]);
    item.onclick = () => stage.pick({ id }, false);
    item.onkeydown = (event) => void (event.key === "Enter" && item.click());
    return item;
  });
  stage.element.append(html("ol", { class: "names" }, items));
  return {
    layers: [],
    select: ({ picked }) => items.forEach((item, i) => item.setAttribute("aria-current", `${picked.includes(rows[i].id)}`)),
  };
}
