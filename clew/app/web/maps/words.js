/** A map's labels, and the unseen elements that stand for its points. */

import { svg } from "../kit/dom.js";
import { overlap, placeLabel } from "../kit/labels.js";
import { inTwoLines, shortener, widthOf } from "../kit/text.js";
import { distanceTo } from "./geometry.js";
import { HULL_PX } from "./map.js";

/** @typedef {import("./map.js").PointMap} PointMap */

export const [FONT_PX, LINE_PX, WIDEST_PX] = [11.5, 13, 140];
const AREA_PX = 3500; // of the map for each label
const MOST_TRIED = 300;
const MOST_AVOIDED = 150; // among more points, labels may cover some
const MOST_SPOKEN = 1000;
const [CAPTION_PX, CAPTION_LINE_PX, WIDEST_CAPTION_PX] = [12.5, 15, 165];

/** @param {PointMap} map */
function inSight({ box, discs: { x, y } }) {
  return (/** @type {number} */ i) =>
    x[i] >= box.x && x[i] <= box.x + box.width && y[i] >= box.y && y[i] <= box.y + box.height;
}

/**
 * Above or below each outline, or on its outer end where the map is crowded. Their boxes are added to `taken`.
 * @param {PointMap} map @param {(name: string) => {lines: string[], width: number}} measure
 * @param {Box[]} taken @param {Box[]} bodies
 */
function drawCaptions(map, measure, taken, bodies) {
  const { box, points } = map;
  const outlines = map.outlines();
  const away = (/** @type {Spot} */ [x, y]) => Math.hypot(x - box.x - box.width / 2, y - box.y - box.height / 2);
  return outlines.flatMap((corners, hull) => {
    const { caption } = points.hulls[hull];
    if (!caption) return [];
    const { lines, width } = measure(caption);
    const height = lines.length * CAPTION_LINE_PX;
    const downward = [...corners].sort((a, b) => a[1] - b[1]);
    const [top, bottom] = [downward[0], downward[downward.length - 1]];
    const end = corners.reduce((a, b) => (away(a) > away(b) ? a : b));
    const gap = HULL_PX + height / 2 - 2;
    const along = [0.5, 0.25, 0.75].map((share) => top.map((from, axis) => from + share * (bottom[axis] - from)));
    const spots = bodies.length
      ? [[top[0], top[1] - gap], [bottom[0], bottom[1] + gap], ...along]
      : [0, -1, 1, -2, 2].map((n) => [end[0], end[1] + n * CAPTION_LINE_PX]);
    const free = spots
      // One that lay in another outline would be read as that one's.
      .filter(([x, y]) => x >= box.x && x <= box.x + box.width && outlines.every((other) => other === corners || distanceTo(other, [x, y]) > HULL_PX))
      .map(([x, y]) => {
        const left = Math.max(box.x + 2, Math.min(x - width / 2, box.x + box.width - width - 2));
        return { x: left, y: y - height / 2, width, height };
      })
      .filter((one) => one.y >= box.y && one.y + one.height <= box.y + box.height && !taken.some((other) => overlap(one, other)));
    const place = free.find((one) => !bodies.some((body) => overlap(one, body))) ?? free[0];
    if (!place) return [];
    taken.push({ ...place, x: place.x - CAPTION_PX, width: width + 2 * CAPTION_PX }); // or two read as one
    return lines.map((line, n) => svg("text", { class: "point-label caption", x: place.x, y: place.y + (n + 0.5) * CAPTION_LINE_PX }, [line]));
  });
}

/** Labels what is chosen, held or found first, and then by importance. @param {Element} element gives the font */
export function labeller(element) {
  const shorten = shortener(element);
  const family = getComputedStyle(element).fontFamily;
  const font = `${FONT_PX}px ${family}`;
  /** Measuring is slow, and most frames label the same names. @type {Map<string, {text: string, width: number}>} */
  const measured = new Map();
  const measure = (/** @type {string} */ name, whole = false) => {
    const text = whole ? name : shorten(name, WIDEST_PX);
    const found = { text, width: widthOf(text, font) };
    measured.set(name, found);
    return found;
  };
  const measureCaption = (/** @type {string} */ name) => {
    const lines = inTwoLines(name, WIDEST_CAPTION_PX, shorten);
    return { lines, width: Math.max(...lines.map((line) => widthOf(line, `700 ${CAPTION_PX}px ${family}`))) };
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
    const labels = drawCaptions(map, measureCaption, placed, bodies);
    const isQuiet = points.captionsSuffice && labels.length && !bodies.length && !lights.found;
    const written = new Set(); // like rows lie on one spot, which needs their name once
    for (const i of [...(isQuiet ? first : wanted)].slice(0, MOST_TRIED)) {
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
