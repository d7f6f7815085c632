/** Moves points just far enough apart for each to be seen and labelled. */

import { overlap, placeLabel } from "../../../app/web/kit/labels.js";
import { clamp } from "../../../app/web/kit/range.js";
import { shortener, widthOf } from "../../../app/web/kit/text.js";
import { fitInto } from "../../../app/web/maps/geometry.js";
import { makeMap, newMemory } from "../../../app/web/maps/map.js";
import { FONT_PX, LINE_PX } from "../../../app/web/maps/words.js";

const [SHORTEST_PX, LONGEST_PX] = [110, 230];
const [STEP_PX, TRIES] = [5, 320]; // along a spiral, which so reaches some 90 pixels out
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const MOST_LABELLED = 60;
const FILLED = 0.27; // the share of a map that labels may cover

/**
 * Pins keep their places. The others take the nearest that is free, the most relevant first.
 * @param {ForageSide} side @param {Box} box @param {Element} element gives the font @returns {ForageSide}
 */
export function spreadOut(side, box, element) {
  const map = makeMap(side, box, newMemory(), "");
  const { toLayout } = fitInto(side.frame ?? side, box);
  const [shorten, font] = [shortener(element), `${FONT_PX}px ${getComputedStyle(element).fontFamily}`];
  const share = (FILLED * box.width * box.height) / (side.ids.length * LINE_PX);
  const labels = side.captions.map((text) => shorten(text, clamp(Math.min(share, box.width / 2), SHORTEST_PX, LONGEST_PX)));
  const [x, y] = [[...side.x], [...side.y]];
  /** @type {Box[]} */
  const taken = [];
  const isClear = (/** @type {Box} */ body) => !taken.some((other) => overlap(body, other));

  [...new Set([...side.taught, ...map.ranked])].forEach((i, rank) => {
    const [[homeX, homeY], r] = [map.home(i), map.discs.r[i] + 2];
    const width = widthOf(labels[i], font) + 4;
    const spots = Array.from({ length: side.taught.includes(i) ? 1 : TRIES }, (_, n) => {
      const [away, turn] = [STEP_PX * Math.sqrt(n), n * GOLDEN_ANGLE];
      const px = clamp(homeX + away * Math.cos(turn), box.x + r, box.x + box.width - r);
      const py = clamp(homeY + away * Math.sin(turn), box.y + r, box.y + box.height - r);
      return { x: px, y: py, r, body: { x: px - r, y: py - r, width: 2 * r, height: 2 * r } };
    });
    const labelled = rank < MOST_LABELLED && spots.find((one) => isClear(one.body) && placeLabel(one, width, LINE_PX + 1, box, taken));
    const spot = labelled || spots.find((one) => isClear(one.body)) || spots[0];
    taken.push(spot.body);
    [x[i], y[i]] = toLayout([(spot.x - box.x) / box.width, (spot.y - box.y) / box.height]);
  });
  return { ...side, x, y, labels };
}
