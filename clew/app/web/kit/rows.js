/** An entity as a row of a list: its name over a bar for the number of its passages. */

import { svg } from "./dom.js";
import { colourOf } from "./palette.js";
import { count, inTwoLines, number } from "./text.js";

const NARROW_PX = 120;
const LINE_PX = 14;
export const TWO_LINES_PX = 2 * LINE_PX + 2;

/**
 * @param {Listing} list
 * @param {number} i
 * @param {Box} box
 * @param {(text: string, width: number) => string} shorten
 * @param {boolean} nameFirst whether a name may take two lines, and in a narrow list its figure's place
 */
export function drawRow(list, i, { x, y, width, height }, shorten, nameFirst = false) {
  const figure = number(list.passages[i]);
  const bar = Math.max(2, (width * list.passages[i]) / list.most);
  const fill = colourOf(list.types[i]);
  const middle = y + height / 2;
  const fit = (/** @type {number} */ room) =>
    nameFirst && height >= TWO_LINES_PX ? inTwoLines(list.names[i], room, shorten) : [shorten(list.names[i], room)];
  const beside = fit(width - 18 - 7 * figure.length);
  const crowded = nameFirst && width < 1.5 * NARROW_PX && beside.join(" ") !== list.names[i];
  const lines = crowded ? fit(width - 8) : beside;
  return [
    svg("rect", { class: "row", x, y, width, height, rx: 3 }),
    svg("rect", { class: "bar", x, y, width: bar, height, rx: 3, fill }),
    ...lines.map((line, n) => svg("text", { x: x + 6, y: middle + (n - (lines.length - 1) / 2) * LINE_PX }, [line])),
    svg("text", { class: "figure", x: x + width - 5, y: middle }, [crowded ? "" : figure]),
  ];
}

/**
 * A list's name and how much of it is shown.
 * @param {Listing} list
 * @param {Box} box
 * @param {(text: string, width: number) => string} shorten
 */
export function drawHeading(list, { x, y, width, height }, shorten) {
  const of = width < 1.25 * NARROW_PX ? "/" : " of ";
  const shown = list.ids.length < list.total ? number(list.ids.length) + of : "";
  const size = `${shown}${number(list.total)}`;
  const middle = y + height / 2;
  const room = width - 9 - 6 * size.length;
  // What it is, as in "payer (role)", gives way before its name does.
  const label = shorten(shorten(list.label, room) === list.label ? list.label : list.label.replace(/ \(\w+\)$/, ""), room);
  return svg("g", {}, [
    svg("text", { class: "heading", x, y: middle }, [label]),
    svg("text", { class: "figure", x: x + width - 5, y: middle }, [size]),
  ]);
}

/** @param {Listing} list @param {number} i */
export function describeRow(list, i) {
  return [list.names[i], `${list.types[i]} · in ${count(list.passages[i], list.unit)}`];
}
