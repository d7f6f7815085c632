/** How an entity, a bundle and a set of edges look and read. */

import { svg } from "../kit/dom.js";
import { colourOf } from "../kit/palette.js";
import { describeRow, drawRow } from "../kit/rows.js";
import { count, number } from "../kit/text.js";
import { curve } from "./layout.js";

/** @import {Data, Mark, Model} from "./model.js" */

const NAMES_IN_TOOLTIP = 6;

/**
 * @param {Data} data @param {Mark} mark @param {Box} box
 * @param {(text: string, width: number) => string} shorten
 */
export function drawMark(data, { column, row, bundle }, box, shorten) {
  if (!bundle) return drawRow(data.lists[column], row, box, shorten);
  const [left, right] = bundle.sizes;
  const [first, second] = data.gaps[column].types.map(colourOf);
  const cut = (box.width * left) / (left + right);
  const centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  const rest = { ...box, x: box.x + cut, width: box.width - cut };
  return [
    svg("rect", { class: "row", ...box, rx: 3 }),
    svg("rect", { class: "share", ...box, width: cut, rx: 3, fill: first }),
    svg("rect", { class: "share", ...rest, rx: 3, fill: second }),
    svg("text", { class: "rank", ...centre }, [number(bundle.rank)]),
  ];
}

/** @param {Data} data @param {Mark} mark */
export function describeMark(data, { column, row, bundle }) {
  if (!bundle) return describeRow(data.lists[column], row);
  const sides = [bundle.left, bundle.right].map((rows, side) => {
    const { label, names } = data.lists[column + side];
    const shown = rows.slice(0, NAMES_IN_TOOLTIP).map((member) => names[member]);
    const rest = bundle.sizes[side] - shown.length;
    return `${label}: ${shown.join("; ")}${rest ? ` and ${number(rest)} more` : ""}`;
  });
  return [`Group ${bundle.rank} · in ${count(bundle.documents, "document")}`, ...sides];
}

/**
 * All the edges as two paths, which a browser draws far faster than an element for each.
 * @param {Model} model @param {Box[]} boxes @param {[number, number][]} edges
 */
export function drawEdges({ marks }, boxes, edges) {
  const paths = { edge: "", link: "" };
  for (const [a, b] of edges) {
    paths[marks[a].bundle || marks[b].bundle ? "edge" : "link"] += curve(boxes[a], boxes[b]);
  }
  return Object.entries(paths).map(([name, d]) => svg("path", { class: name, d }));
}
