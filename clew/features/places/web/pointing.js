/** What is under the pointer, and what to say of it. */

import { curveAt } from "../../../app/web/kit/hit.js";
import { overlap } from "../../../app/web/kit/labels.js";
import { count, number } from "../../../app/web/kit/text.js";
import { sharpness } from "./layout.js";
import { holds } from "./outlines.js";

const [SLACK_PX, LISTED] = [4, 5];

/** @typedef {{mark?: import("./layout.js").Placed, line?: import("./layout.js").Layout["lines"][0]}} Found */

/** Marks, then labels, lines, and the smallest shaded area.
 * @param {import("./paint.js").Picture} picture @param {number} left @param {number} top @returns {Found | null} */
export function foundAt({ camera, layout, atlas }, left, top) {
  const away = (/** @type {import("./layout.js").Placed} */ { x, y, r }) => Math.hypot(x - left, y - top) - r;
  const point = { x: left, y: top, width: 0, height: 0 };
  const mark =
    layout.solid.filter((one) => away(one) < SLACK_PX).sort((a, b) => away(a) - away(b))[0] ??
    layout.labels.find((label) => label.mark && overlap(label.box, point))?.mark;
  if (mark) return { mark };
  const line = layout.lines[curveAt(layout.lines.map(({ curve }) => curve), left, top, SLACK_PX)];
  if (line) return { line };
  const [x, y] = camera.under(left, top);
  const around = layout.areas.filter(({ lead }) => atlas.shapes[lead] && holds(atlas.shapes[lead], x, y));
  const area = around.find(({ lead }) => atlas.shapes[lead]?.region) ?? around[0];
  return area && sharpness(camera.k) ? { mark: area } : null;
}

/** Such as "Paris, Texas, United States". @param {MapData["places"]} places @param {number} i */
export const labelOf = ({ name, ending, endings }, i) => name[i] + endings[ending[i]];

/** The lines of a tooltip. @param {Found} found @param {MapData} data @param {ArrayLike<number>} counts */
export function describe({ mark, line }, { places, lines, unit, most }, counts) {
  if (line) {
    const { strand } = line;
    const ends = [lines.source, lines.target].map((end) => {
      const own = [...new Set(strand.lines.map((i) => end[i]))];
      return places.name[own[0]] + (own.length > 1 ? ` +${number(own.length - 1)}` : "");
    });
    const sum = `${lines.currency} ${number(Math.round(strand.amount * 100) / 100)}`.trim();
    const part = strand.summed < strand.count ? ` in ${number(strand.summed)} of them` : "";
    const told = count(strand.count, lines.noun) + (strand.summed ? `: ${sum}${part}` : "");
    return [ends.join(strand.directed === strand.count ? " → " : " – "), told];
  }
  if (!mark) return [];
  if (mark.places.length === 1) {
    const whole = places.area[mark.lead] ? "Named as a whole in" : "In";
    return [labelOf(places, mark.lead), mark.count ? `${whole} ${count(mark.count, unit)}` : "The end of a line"];
  }
  const listed = mark.places.slice(0, LISTED).map((i) => `${labelOf(places, i)}: ${count(counts[i], unit)}`);
  return [count(mark.places.length, "place"), ...listed, mark.places.length > most ? "Click to zoom in." : "Double-click to zoom in."];
}
