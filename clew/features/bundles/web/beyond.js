/** Says how many marks are scrolled out of sight, and scrolls to the nearest. */

import { html } from "../../../app/web/kit/dom.js";
import { number } from "../../../app/web/kit/text.js";

/**
 * @param {Stage} stage
 * @param {number} headHeight what the headings cover at the top of the pane
 */
export function watchBeyond({ element, pane }, headHeight) {
  const [above, below] = ["above", "below"].map((way) => {
    const hint = html("button", { type: "button", hidden: "" });
    const holder = html("div", { class: `beyond ${way}` }, [hint]);
    if (way === "above") element.prepend(holder);
    else element.append(holder);
    return hint;
  });
  /** @type {number[]} */
  let levels = [];

  function update() {
    const room = pane.clientHeight - headHeight;
    const before = levels.filter((y) => y < pane.scrollTop);
    const after = levels.filter((y) => y > pane.scrollTop + room);
    /** @param {HTMLElement} hint @param {string} way @param {number} n @param {number} y */
    const tell = (hint, way, n, y) => {
      hint.hidden = !n;
      hint.textContent = `${number(n)} more ${n === 1 ? "mark" : "marks"} ${way}`;
      hint.onclick = () => pane.scrollTo({ top: y - room / 2, behavior: "smooth" });
    };
    tell(above, "above", before.length, before[before.length - 1]);
    tell(below, "below", after.length, after[0]);
  }

  return {
    follow: update,
    /** @param {Box[]} boxes the marks that matter now */
    show(boxes) {
      levels = boxes.map(({ y, height }) => y + height / 2).sort((a, b) => a - b);
      update();
    },
  };
}
