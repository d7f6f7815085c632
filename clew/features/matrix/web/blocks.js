/** The matrix of clusters by clusters, under the controls for the cut. */

import { themeOf } from "../../../app/web/kit/canvas.js";
import { html, svg } from "../../../app/web/kit/dom.js";
import { listen, markAttributes } from "../../../app/web/kit/pointer.js";
import { clamp } from "../../../app/web/kit/range.js";
import { drawControls } from "./controls.js";
import { LINE_PX } from "./frame.js";
import { shader } from "./heat.js";
import { sayMost } from "./labels.js";
import { betweenId, figuresOf, sayShare } from "./marks.js";
import { lettersOf } from "./names.js";
import { readTree } from "./tree.js";

const [HEAD_PX, NUMBER_PX, CONTROLS_PX] = [36, 22, 38];
const DARKEST = 0.62; // so that the figures can be read on any cell

/** The slider that has the focus, which a new drawing gives back. */
let focused = "";

/** @param {Stage} stage @param {MatrixData} data @param {NonNullable<MatrixData["blocks"]>} blocks @returns {Drawing} */
export function drawBlocks(stage, data, { nodes, shares }) {
  const [tree, letters] = [readTree(data.ids.length, data.tree), lettersOf(stage.element)];
  const mix = shader(themeOf(stage.element).paper);
  const left = clamp(stage.width * 0.4, 150, 320);
  const wide = clamp((stage.width - left - 4) / nodes.length, 34, 110);
  const least = clamp((stage.height - CONTROLS_PX - HEAD_PX - 4) / nodes.length, 22, 90);
  const layer = svg("svg", { class: "blocks", width: Math.max(stage.width - 4, left + wide * nodes.length + 2) });
  const what = data.scale.diverging ? "Votes alike, on average" : "Share of pairs that are linked";
  layer.append(svg("text", { class: "quiet", x: left, y: 8 }, [nodes.length ? what : "No cluster. Raise the distance, or lower the size."]));
  /** @type {{id: string, lines: string[], box: Box}[]} */
  const marks = [];
  let y = HEAD_PX;
  nodes.forEach((node, row) => {
    const room = left - NUMBER_PX - 8;
    const title = letters.wrap(tree.title(node), room);
    const lines = [...title, ...letters.wrap(sayMost(data, tree, node), room).filter(Boolean)];
    const height = Math.max(least, lines.length * LINE_PX + 6);
    const top = y + (height - (lines.length - 1) * LINE_PX) / 2;
    layer.append(
      svg("text", { class: "heading middle", x: left + (row + 0.5) * wide, y: HEAD_PX - 9 }, [`${row + 1}`]),
      svg("text", { class: "heading", x: 0, y: top }, [`${row + 1}`]),
      ...lines.map((line, i) => svg("text", { class: i < title.length ? "line" : "line quiet", x: NUMBER_PX, y: top + i * LINE_PX }, [line])),
    );
    nodes.forEach((other, column) => {
      const share = shares[row][column];
      const box = { x: left + column * wide + 1, y: y + 1, width: wide - 2, height: height - 2 };
      const fill = `rgb(${mix(DARKEST * (data.scale.diverging ? 2 * share - 1 : Math.sqrt(share)))})`;
      const said = row === column ? [tree.title(node), figuresOf(tree, node)] : [tree.title(node), tree.title(other), sayShare(data, share)];
      const figure = share ? (share < 0.005 ? "<1%" : `${Math.round(100 * share)}%`) : data.scale.diverging ? "0%" : "";
      layer.append(
        svg("g", markAttributes(marks.length, said.join(". ")), [
          svg("rect", { class: row === column ? "block own" : "block", ...box, fill }),
          svg("text", { class: "middle", x: box.x + box.width / 2, y: y + height / 2 }, [figure]),
        ]),
      );
      marks.push({ id: betweenId(data, tree, node, other), lines: said, box });
    });
    y += height;
  });
  layer.setAttribute("height", `${y + 2}`);
  const outlines = layer.appendChild(svg("g", { class: "inert" }));
  const controls = drawControls(data, { cut: data.cut, labels: null }, { changed() {}, act: stage.act });
  const root = html("div", { class: "matrix-blocks" }, [controls, html("div", {}, [layer])]);
  root.addEventListener("focusin", ({ target }) => (focused = /** @type {HTMLElement} */ (target).dataset.focus ?? ""));
  root.addEventListener("focusout", () => queueMicrotask(() => root.isConnected && !root.matches(":focus-within") && (focused = "")));
  stage.element.append(root);
  listen(stage, layer, { identify: (i) => ({ id: marks[i].id }), describe: (i) => marks[i].lines });
  return {
    layers: [{ svg: layer, y: 0 }],
    select({ picked }) {
      const chosen = marks.filter(({ id }) => picked.includes(id));
      outlines.replaceChildren(...chosen.map(({ box }) => svg("rect", { class: "picked", ...box })));
    },
    placed: () => /** @type {HTMLElement | null} */ (root.querySelector(`[data-focus="${focused}"]`))?.focus({ preventScroll: true }),
  };
}
