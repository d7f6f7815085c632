/** How an entity, a bundle and a set of edges look and read. */

import { svg } from "../kit/dom.js";
import { colourOf } from "../kit/palette.js";
import { describeRow, drawRow } from "../kit/rows.js";
import { count, number } from "../kit/text.js";
import { curve } from "./layout.js";

/** @import {Data, Mark, Model} from "./model.js" */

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
    svg("rect", { class: first === second ? "share pale" : "share", ...rest, rx: 3, fill: second }),
    svg("text", { class: "rank", ...centre }, [number(bundle.rank)]),
  ];
}

/** @param {Data} data @param {Mark} mark */
export function describeMark(data, { column, row, bundle }) {
  if (!bundle) return describeRow(data.lists[column], row);
  const sides = bundle.sizes.map((n, side) => `${data.lists[column + side].label}: ${number(n)}`);
  return [`Group ${bundle.rank} · in ${count(bundle.documents, "document")}`, sides.join(" · ")];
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
