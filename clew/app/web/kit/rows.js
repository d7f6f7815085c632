/** An entity as a row of a list: its name over a bar for the number of its passages. */

import { svg } from "./dom.js";
import { colourOf } from "./palette.js";
import { count, number } from "./text.js";

const NARROW_PX = 120;

/**
 * @param {Listing} list
 * @param {number} i
 * @param {Box} box
 * @param {(text: string, width: number) => string} shorten
 */
export function drawRow(list, i, { x, y, width, height }, shorten) {
  const figure = number(list.passages[i]);
  const bar = Math.max(2, (width * list.passages[i]) / list.most);
  const fill = colourOf(list.types[i]);
  const middle = y + height / 2;
  const name = shorten(list.names[i], width - 18 - 7 * figure.length);
  return [
    svg("rect", { class: "row", x, y, width, height, rx: 3 }),
    svg("rect", { class: "bar", x, y, width: bar, height, rx: 3, fill }),
    svg("text", { x: x + 6, y: middle }, [name]),
    svg("text", { class: "figure", x: x + width - 5, y: middle }, [figure]),
  ];
}

/**
 * A list's name and how much of it is shown.
 * @param {Listing} list
 * @param {Box} box
 * @param {(text: string, width: number) => string} shorten
 */
export function drawHeading(list, { x, y, width, height }, shorten) {
  const of = width < NARROW_PX ? "/" : " of ";
  const shown = list.ids.length < list.total ? number(list.ids.length) + of : "";
  const size = `${shown}${number(list.total)}`;
  const middle = y + height / 2;
  const label = shorten(list.label, width - 9 - 6 * size.length);
  return svg("g", {}, [
    svg("text", { class: "heading", x, y: middle }, [label]),
    svg("text", { class: "figure", x: x + width - 5, y: middle }, [size]),
  ]);
}

/** @param {Listing} list @param {number} i */
export function describeRow(list, i) {
  return [list.names[i], `${list.types[i]} · in ${count(list.passages[i], list.unit)}`];
}
