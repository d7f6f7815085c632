/** A map's labels, and the unseen elements that stand for its points. */

import { svg } from "../kit/dom.js";
import { overlap, placeLabel } from "../kit/labels.js";
import { shortener, widthOf } from "../kit/text.js";
import { HULL_PX } from "./map.js";

/** @typedef {import("./map.js").PointMap} PointMap */

export const [FONT_PX, LINE_PX, WIDEST_PX] = [11.5, 13, 140];
const AREA_PX = 3500; // of the map for each label
const MOST_TRIED = 300;
const MOST_AVOIDED = 150; // among more points, labels may cover some
const MOST_SPOKEN = 1000;
const [CAPTION_PX, CAPTION_LINE_PX, WIDEST_CAPTION_PX] = [12.5, 15, 165];
const MOST_PRESSING = 8; // labels of the most important points, which may cover others

/** @param {PointMap} map */
function inSight({ box, discs: { x, y } }) {
  return (/** @type {number} */ i) =>
    x[i] >= box.x && x[i] <= box.x + box.width && y[i] >= box.y && y[i] <= box.y + box.height;
}

/**
 * Above or below each outline, or on its outer end where the map is crowded. Their boxes are added to `taken`.
 * @param {PointMap} map @param {(name: string) => {text: string, width: number}} measure
 * @param {Box[]} taken @param {Box[]} bodies
 */
function drawCaptions(map, measure, taken, bodies) {
  const { box, points } = map;
  return map.outlines().flatMap((corners, hull) => {
    const { caption } = points.hulls[hull];
    const [xs, ys] = [0, 1].map((axis) => corners.map((corner) => corner[axis]));
    const [top, bottom] = [Math.min(...ys), Math.max(...ys)];
    const away = (/** @type {Spot} */ [x, y]) => Math.hypot(x - box.x - box.width / 2, y - box.y - box.height / 2);
    const end = corners.reduce((a, b) => (away(a) > away(b) ? a : b));
    const middle = bodies.length ? (Math.min(...xs) + Math.max(...xs)) / 2 : end[0];
    if (!caption || middle < box.x || middle > box.x + box.width) return [];
    const { text, width } = measure(caption);
    const x = Math.max(box.x + 2, Math.min(middle - width / 2, box.x + box.width - width - 2));
    const [on, outside] = [(bodies.length ? (top + bottom) / 2 : end[1]) - CAPTION_LINE_PX / 2, [top - HULL_PX - CAPTION_LINE_PX + 2, bottom + HULL_PX - 2]];
    const free = (bodies.length ? [...outside, on] : [0, -1, 1, -2, 2].map((n) => on + n * CAPTION_LINE_PX))
      .map((y) => ({ x, y, width, height: CAPTION_LINE_PX }))
      .filter((one) => one.y >= box.y && one.y + one.height <= box.y + box.height && !taken.some((other) => overlap(one, other)));
    const place = free.find((one) => !bodies.some((body) => overlap(one, body))) ?? free[0];
    if (!place) return [];
    taken.push(place);
    return [svg("text", { class: "point-label caption", x, y: place.y + CAPTION_LINE_PX / 2 }, [text])];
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
    const text = shorten(name, WIDEST_CAPTION_PX);
    return { text, width: widthOf(text, `700 ${CAPTION_PX}px ${family}`) };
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
    const pressing = new Set([...first, ...(labels.length ? [] : seen.slice(0, MOST_PRESSING))]);
    const written = new Set(); // like rows lie on one spot, which needs their name once
    for (const i of [...(isQuiet ? first : wanted)].slice(0, MOST_TRIED)) {
      if (placed.length * AREA_PX > box.width * box.height) break;
      const name = (points.labels ?? points.names)[i];
      const { text, width } = measured.get(name) ?? measure(name, !!points.labels);
      const key = `${Math.round(x[i] / LINE_PX)} ${Math.round(y[i] / LINE_PX)} ${text}`;
      if (written.has(key)) continue;
      const mark = { x: x[i], y: y[i], r: r[i] + (first.has(i) ? 2 : 0) };
      const among = (/** @type {Box[]} */ taken) => placeLabel(mark, width, LINE_PX, box, taken);
      const place = among([...placed, ...bodies]) ?? (pressing.has(i) || lights.found || points.labels ? among([...placed]) : null);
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
