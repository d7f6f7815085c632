/** Draws the most frequent entities of each type, as a grid of short lists. */

import { svg } from "../../../app/web/kit/dom.js";
import { listen, markAttributes } from "../../../app/web/kit/pointer.js";
import { describeRow, drawHeading, drawRow } from "../../../app/web/kit/rows.js";
import { shortener } from "../../../app/web/kit/text.js";

const LIST_PX = 200;
const GAP_PX = 16;
const ROW_PX = 21;

/** @type {Draw<{lists: Listing[]}>} */
export default function draw(stage, { lists }) {
  const shorten = shortener(stage.element);
  const across = Math.max(1, Math.min(lists.length, Math.floor(stage.width / LIST_PX)));
  const width = (stage.width - 4 - (across - 1) * GAP_PX) / across;
  const layer = svg("svg", { width: stage.width });
  /** @type {{list: Listing, i: number, box: Box}[]} */
  const rows = [];
  let [top, bottom] = [0, 0];
  lists.forEach((list, n) => {
    if (n && n % across === 0) top = bottom + GAP_PX / 2;
    const x = 2 + (n % across) * (width + GAP_PX);
    layer.append(drawHeading(list, { x, y: top, width, height: ROW_PX }, shorten));
    list.names.forEach((name, i) => {
      const box = { x, y: top + (i + 1) * ROW_PX, width, height: ROW_PX - 2 };
      layer.append(svg("g", markAttributes(rows.length, name), drawRow(list, i, box, shorten)));
      rows.push({ list, i, box });
      bottom = Math.max(bottom, box.y + ROW_PX);
    });
  });
  layer.setAttribute("height", `${bottom}`);
  const outlines = layer.appendChild(svg("g", { class: "inert" }));
  stage.element.append(layer);

  listen(stage, layer, {
    identify: (n) => ({ id: rows[n].list.ids[rows[n].i], domain: rows[n].list.domain }),
    describe: (n) => describeRow(rows[n].list, rows[n].i),
  });
  return {
    layers: [{ svg: layer, y: 0 }],
    select({ members }) {
      const chosen = rows.filter(({ list, i }) => members.includes(list.ids[i]));
      outlines.replaceChildren(
        ...chosen.map(({ box }) => svg("rect", { class: "picked", ...box, rx: 3 })),
      );
    },
  };
}
