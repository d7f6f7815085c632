/** The headings of the lists and of the gaps between them. Each opens a menu. */

import { svg } from "../../../app/web/kit/dom.js";
import { openMenu } from "../../../app/web/kit/menu.js";
import { drawHeading } from "../../../app/web/kit/rows.js";
import { count, shortener } from "../../../app/web/kit/text.js";
import { gapMenu, listMenu } from "./menus.js";

/** @import {Item} from "../../../app/web/kit/menu.js" */
/** @import {Layout} from "./layout.js" */
/** @import {Data} from "./model.js" */

export const HEAD_PX = 26;
const ARROW_PX = 10;
const WORDED_PX = 72; // a narrower gap has only the number

/** @param {Stage} stage @param {Data} data @param {Layout} layout */
export function drawHead(stage, data, { xs, widths, gapWidth, width }) {
  const head = stage.element.appendChild(svg("svg", { class: "head", width, height: HEAD_PX }));
  const shorten = shortener(stage.element);
  const arrow = (/** @type {number} */ x) =>
    svg("path", { class: "arrow", d: `M${x},${HEAD_PX / 2 - 2}h8l-4,5z` });

  /** @param {string} label @param {number} x @param {number} width @param {() => Item[]} items */
  function addOpener(label, x, width, items) {
    const attributes = { role: "button", tabindex: 0, "aria-haspopup": "menu", "aria-label": label };
    const area = svg("rect", { class: "area", x: x - 2, y: 2, width, height: HEAD_PX - 4, rx: 3 });
    const opener = head.appendChild(svg("g", attributes, [area]));
    opener.onclick = opener.oncontextmenu = (/** @type {Event} */ event) => {
      event.preventDefault();
      const { left, bottom } = area.getBoundingClientRect();
      openMenu(stage.element, { clientX: left, clientY: bottom }, items());
    };
    opener.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault();
      opener.dispatchEvent(new MouseEvent("click"));
    };
    return opener;
  }

  data.lists.forEach((list, n) => {
    const box = { x: xs[n], y: 0, width: widths[n] - ARROW_PX, height: HEAD_PX };
    addOpener(`${list.label} list`, xs[n], widths[n] + 4, () => listMenu(stage, data, n)).append(
      drawHeading(list, box, shorten),
      arrow(box.x + box.width),
    );
    if (n === data.gaps.length) return;
    const { bundles, links } = data.gaps[n];
    const start = xs[n] + widths[n];
    const words = bundles.length ? count(bundles.length, "group") : count(links[0].length, "link");
    const x = start + (gapWidth - ARROW_PX) / 2;
    const text = svg("text", { class: "quiet middle", x, y: HEAD_PX / 2 }, [gapWidth < WORDED_PX ? words.split(" ")[0] : words]);
    const label = `Between ${list.label} and ${data.lists[n + 1].label}`;
    const opener = addOpener(label, start + 10, gapWidth - 16, () => gapMenu(stage, data, n));
    opener.append(text);
    opener.append(arrow(x + text.getComputedTextLength() / 2 + 4));
  });
  return head;
}
