/** Draws lists of entities with bundles between them, after BiSet (Sun et al., 2016). */

import { html, svg } from "../kit/dom.js";
import { listen, markAttributes } from "../kit/pointer.js";
import { drawHeading } from "../kit/rows.js";
import { count, shortener } from "../kit/text.js";
import { watchBeyond } from "./beyond.js";
import { place } from "./layout.js";
import { describeMark, drawEdges, drawMark } from "./marks.js";
import { buildModel, reach } from "./model.js";

/** @import {Data, Model} from "./model.js" */

const HEAD_PX = 26;

/** The edges that show while nothing is pointed at. @param {Data} data @param {Model} model */
function restingEdges(data, { marks }) {
  return marks.flatMap(({ bundle, column, right }, a) =>
    right
      .filter((b) => bundle || marks[b].bundle || data.gaps[column].drawLinks)
      .map((b) => /** @type {[number, number]} */ ([a, b])),
  );
}

/** @type {Draw<Data>} */
export default function draw(stage, data) {
  const model = buildModel(data);
  const { marks } = model;
  const layout = place(data, model, stage.width, stage.height - HEAD_PX);
  const { boxes, xs, widths, gapWidth, width, height } = layout;
  const shorten = shortener(stage.element);
  const shapes = (/** @type {number} */ i) => drawMark(data, marks[i], boxes[i], shorten);
  const describe = (/** @type {number} */ i) => describeMark(data, marks[i]);

  const head = svg("svg", { class: "head", width, height: HEAD_PX });
  data.lists.forEach((list, n) => {
    head.append(drawHeading(list, { x: xs[n], y: 0, width: widths[n], height: HEAD_PX }, shorten));
  });
  data.gaps.forEach(({ bundles }, n) => {
    const at = { x: xs[n] + widths[n] + gapWidth / 2, y: HEAD_PX / 2 };
    head.append(svg("text", { class: "quiet middle", ...at }, [count(bundles.length, "group")]));
  });

  const edges = drawEdges(model, boxes, restingEdges(data, model));
  const base = svg("svg", { class: "base", width, height }, edges);
  marks.forEach(({ bundle }, i) => {
    const label = bundle ? describe(i).join(". ") : describe(i)[0];
    const attributes = { ...markAttributes(i, label), class: bundle ? "bundle" : "entity" };
    base.append(svg("g", attributes, shapes(i)));
  });
  // Highlights have a layer of their own, so that hovering redraws only what lights up.
  const lit = svg("svg", { class: "lit inert", width, height, "aria-hidden": "true" });
  stage.element.append(head, html("div", { class: "layers" }, [base, lit]));
  const tellBeyond = watchBeyond(stage, HEAD_PX);

  /** @type {number[]} */
  let picked = [];
  /** @type {number | null} */
  let hovered = null;

  function highlight() {
    const seeds = hovered === null || picked.includes(hovered) ? picked : [...picked, hovered];
    const { weights, edges } = reach(model, seeds);
    tellBeyond(seeds.length ? [...weights.keys()].map((i) => boxes[i]) : boxes);
    base.classList.toggle("dim", seeds.length > 0);
    lit.replaceChildren(...drawEdges(model, boxes, edges));
    for (const [i, weight] of weights) {
      const state = picked.includes(i) ? "picked" : i === hovered ? "hovered" : "related";
      const shade = { "fill-opacity": Math.min(0.5, 0.18 * (weight - 1)) };
      const outline = svg("rect", { class: state, ...boxes[i], rx: 3, ...shade });
      const kind = marks[i].bundle ? "bundle" : "entity";
      lit.append(svg("g", { class: kind }, [...shapes(i), outline]));
    }
  }

  listen(stage, base, {
    describe,
    identify(i) {
      const { id, bundle, column } = marks[i];
      return bundle ? { id } : { id, domain: data.lists[column].domain };
    },
    hover(i) {
      hovered = i;
      highlight();
    },
  });

  return {
    layers: [head, base, lit].map((layer) => ({ svg: layer, y: layer === head ? 0 : HEAD_PX })),
    select(selected) {
      const here = new Set(marks.map(({ id }) => id));
      // A group from another page or other settings has no mark here, so its members stand in.
      const whole = selected.picked.every((id) => here.has(id));
      const ids = new Set(whole ? selected.picked : [...selected.picked, ...selected.members]);
      picked = marks.flatMap(({ id }, i) => (ids.has(id) ? [i] : []));
      highlight();
    },
  };
}
