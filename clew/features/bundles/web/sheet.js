/**
 * Paints the marks and edges. Of a large picture only the stretch near the window exists, with the
 * edges that end in it, so that the cost of a highlight does not grow with the lists.
 */

import { html, svg } from "../../../app/web/kit/dom.js";
import { markAttributes } from "../../../app/web/kit/pointer.js";
import { clamp } from "../../../app/web/kit/range.js";
import { shortener } from "../../../app/web/kit/text.js";
import { describeMark, drawMark } from "./marks.js";

/** @import {Layout} from "./layout.js" */
/** @import {Data, Edge, Model} from "./model.js" */
/** @import {Light} from "./reach.js" */
/** @typedef {{light: Light, picked: Set<number>, hovered: number | null}} Glow */

const FEW_MARKS = 300; // are all drawn
const MARGIN_PX = 160;
const HORIZON_PX = 480; // an edge to a mark that is farther away ends there
const COARSE_PX = 120; // edges that end this close together out of sight share a curve
const FEW_DASHED = 200; // more dashed curves than this are slow, and a blur
const MOST_MISSING = 200;

/** A mark's look without its role. @param {SVGGElement} node @param {string} classes */
function copy(node, classes) {
  const attributes = {
    class: `${node.getAttribute("class")} ${classes}`,
    transform: `${node.getAttribute("transform")}`,
  };
  return svg("g", attributes, [...node.children].map((shape) => shape.cloneNode(true)));
}

/** @param {Stage} stage @param {Data} data @param {Model} model @param {Layout} layout */
export function makeSheet({ element, pane }, data, { marks, lists, found }, layout) {
  const size = { width: layout.width, height: layout.height };
  const [edgeLayer, markLayer] = [svg("g", { class: "inert" }), svg("g")];
  const base = svg("svg", { class: "base", ...size }, [edgeLayer, markLayer]);
  // Highlights have a layer of their own, so that hovering redraws only what lights up.
  const lit = svg("svg", { class: "lit inert", ...size, "aria-hidden": "true" });
  element.append(html("div", { class: "layers" }, [base, lit]));
  const shorten = shortener(element);
  /** @type {Map<number, SVGGElement>} */
  let nodes = new Map();
  /** @type {Set<Edge>} */
  let edges = new Set();
  let [top, bottom] = [0, 0];
  /** @type {Glow | null} */
  let glow = null;

  /** From the right edge of one mark to the left edge of another. */
  function curve(/** @type {number} */ left, /** @type {number} */ right) {
    const [a, b] = [layout.boxes[left], layout.boxes[right]];
    const [y0, y1] = [a, b].map(({ y, height }) => {
      const rim = clamp(y, top, bottom);
      const past = Math.min(HORIZON_PX, Math.ceil(Math.abs(y - rim) / COARSE_PX) * COARSE_PX);
      return Math.round(rim + Math.sign(y - rim) * past + height / 2);
    });
    const [x0, x1] = [Math.round(a.x + a.width), Math.round(b.x)];
    const middle = (x0 + x1) / 2;
    return `M${x0},${y0}C${middle},${y0} ${middle},${y1} ${x1},${y1}`;
  }

  /** One path for each look, which a browser draws far faster than an element for each edge. */
  function drawEdges(/** @type {(edge: Edge) => string | null} */ lookOf) {
    /** @type {Map<string, Set<string>>} */
    const looks = new Map();
    for (const edge of edges) {
      const look = lookOf(edge);
      if (look === null) continue;
      const name = `${edge.kind} ${look}`;
      looks.set(name, (looks.get(name) ?? new Set()).add(curve(edge.left, edge.right)));
    }
    return [...looks].map(([name, curves]) => {
      const crowd = curves.size > FEW_DASHED ? " crowd" : "";
      return svg("path", { class: name + crowd, d: [...curves].join("") });
    });
  }

  function makeNode(/** @type {number} */ i) {
    const [mark, lines] = [marks[i], describeMark(data, marks[i])];
    const kind = mark.bundle ? "bundle" : "entity";
    const attributes = markAttributes(i, mark.bundle ? lines.join(". ") : lines[0]);
    const shapes = drawMark(data, mark, { ...layout.boxes[i], y: 0 }, shorten);
    return svg("g", { ...attributes, class: kind }, shapes);
  }

  function paint(whole = marks.length <= FEW_MARKS) {
    top = whole ? 0 : pane.scrollTop - MARGIN_PX;
    bottom = whole ? size.height : pane.scrollTop + pane.clientHeight + MARGIN_PX;
    const { boxes, columns } = layout;
    const near = columns.flat().filter((i) => boxes[i].y >= top && boxes[i].y <= bottom);
    const before = nodes;
    nodes = new Map(near.map((i) => [i, before.get(i) ?? makeNode(i)]));
    for (const [i, node] of before) if (!nodes.has(i)) node.remove();
    // In reading order, for the Tab key. A node that stays is left alone, and so keeps the focus.
    let next = markLayer.firstChild;
    for (const [i, node] of nodes) {
      node.setAttribute("transform", `translate(0,${boxes[i].y})`);
      if (node === next) next = node.nextSibling;
      else markLayer.insertBefore(node, next);
    }
    const ending = near.flatMap((i) => [...marks[i].left, ...marks[i].right]);
    edges = new Set(ending.filter(({ hidden }) => !hidden));
    edgeLayer.replaceChildren(...drawEdges(({ resting }) => (resting ? "" : null)));
    if (glow) light(glow);
  }

  /** The links that the selected or pointed-at bundles lack. @param {Glow} glow */
  function drawMissing({ picked, hovered }) {
    const curves = [...picked, ...(hovered === null ? [] : [hovered])].flatMap((i) => {
      const { bundle, column } = marks[i];
      const pairs = bundle?.missing.slice(0, MOST_MISSING) ?? [];
      return pairs.map(([a, b]) => curve(lists[column][a], lists[column + 1][b]));
    });
    const d = [...new Set(curves)].join("");
    return d ? [svg("path", { class: "missing", d })] : [];
  }

  /** @param {Glow} next */
  function light(next) {
    glow = next;
    const { light: { marks: tally, edges: along, seeds }, picked, hovered } = next;
    base.classList.toggle("dim", seeds > 0);
    const strength = (/** @type {Edge} */ { index, left, right }) => {
      if (along.near[index]) return along.near[index] > 1 ? "twice" : "near";
      return along.any[index] && nodes.has(left) && nodes.has(right) ? "far" : null;
    };
    lit.replaceChildren(...drawEdges(strength), ...drawMissing(next));
    for (const [i, node] of nodes) {
      const [any, near] = [tally.any[i], tally.near[i]];
      if (!any) {
        // What a search found is not dimmed.
        if (seeds && found.has(i)) lit.append(copy(node, ""));
        continue;
      }
      const state = picked.has(i) ? "picked" : i === hovered ? "hovered" : "related";
      const shade = { "fill-opacity": Math.min(0.55, 0.14 * near + 0.06 * (any - near) - 0.06) };
      const outline = svg("rect", { class: state, ...layout.boxes[i], y: 0, rx: 3, ...shade });
      const reach = `${near ? "near" : "far"}${seeds > 1 && any === seeds ? " common" : ""}`;
      lit.appendChild(copy(node, reach)).append(outline);
    }
  }

  return {
    base,
    lit,
    paint,
    light,
    /** Paints again if the window has come near the end of what is drawn. */
    follow() {
      const [from, to] = [pane.scrollTop, pane.scrollTop + pane.clientHeight];
      const inside = from - top > MARGIN_PX / 4 && bottom - to > MARGIN_PX / 4;
      if (marks.length > FEW_MARKS && !inside) paint();
    },
    /** @param {Layout} next of the same size */
    move(next) {
      layout = next;
      paint();
    },
  };
}
