/** A map's labels, and the unseen elements that stand for its points. */

import { svg } from "../kit/dom.js";
import { placeLabel } from "../kit/labels.js";
import { shortener, widthOf } from "../kit/text.js";

/** @typedef {import("./map.js").PointMap} PointMap */

export const [FONT_PX, LINE_PX, WIDEST_PX] = [11.5, 13, 140];
const AREA_PX = 3500; // of the map for each label
const MOST_TRIED = 300;
const MOST_AVOIDED = 150; // among more points, labels may cover some
const MOST_SPOKEN = 1000;

/** @param {PointMap} map */
function inSight({ box, discs: { x, y } }) {
  return (/** @type {number} */ i) =>
    x[i] >= box.x && x[i] <= box.x + box.width && y[i] >= box.y && y[i] <= box.y + box.height;
}

/** Labels what is chosen, held or found first, and then by importance. @param {Element} element gives the font */
export function labeller(element) {
  const shorten = shortener(element);
  const font = `${FONT_PX}px ${getComputedStyle(element).fontFamily}`;
  /** Measuring is slow, and most frames label the same names. @type {Map<string, {text: string, width: number}>} */
  const measured = new Map();
  const measure = (/** @type {string} */ name, whole = false) => {
    const text = whole ? name : shorten(name, WIDEST_PX);
    const found = { text, width: widthOf(text, font) };
    measured.set(name, found);
    return found;
  };
  return (/** @type {PointMap} */ map) => {
    const { points, box, discs, lights, memory } = map;
    const { x, y, r } = discs;
    const seen = map.ranked.filter(inSight(map));
    const first = new Set([...lights.chosen, ...memory.held.keys(), ...points.taught].filter(inSight(map)));
    const wanted = new Set([...first, ...seen.filter((i) => lights.found?.has(i) ?? true)]);
    const bodies = (seen.length > MOST_AVOIDED ? [] : seen).map((i) => ({
      x: x[i] - 0.8 * r[i],
      y: y[i] - 0.8 * r[i],
      width: 1.6 * r[i],
      height: 1.6 * r[i],
    }));
    /** @type {Box[]} */
    const placed = [];
    const labels = [];
    const written = new Set(); // like rows lie on one spot, which needs their name once
    for (const i of [...wanted].slice(0, MOST_TRIED)) {
      if (placed.length * AREA_PX > box.width * box.height) break;
      const name = (points.labels ?? points.names)[i];
      const { text, width } = measured.get(name) ?? measure(name, !!points.labels);
      const key = `${Math.round(x[i] / LINE_PX)} ${Math.round(y[i] / LINE_PX)} ${text}`;
      if (written.has(key)) continue;
      const mark = { x: x[i], y: y[i], r: r[i] + (first.has(i) ? 2 : 0) };
      const among = (/** @type {Box[]} */ taken) => placeLabel(mark, width, LINE_PX, box, taken);
      const place = among([...placed, ...bodies]) ?? (first.has(i) || lights.found || points.labels ? among([...placed]) : null);
      if (!place) continue;
      placed.push(place);
      written.add(key);
      labels.push(svg("text", { class: "point-label", x: place.x, y: place.y + LINE_PX / 2 }, [text]));
    }
    return labels;
  };
}

/** For screen readers, and for whatever else has to find a point's place. @param {PointMap} map */
export function speak(map) {
  const { points, discs, memory } = map;
  const spoken = map.ranked.filter(inSight(map)).slice(0, MOST_SPOKEN);
  return spoken.map((i) =>
    svg("circle", {
      class: "spoken",
      role: "button",
      "aria-label": points.names[i],
      "aria-pressed": `${memory.held.has(i)}`,
      cx: discs.x[i],
      cy: discs.y[i],
      r: discs.r[i],
    }),
  );
}
