/** Where the marks, lines and labels that are in sight go, in pixels. */

import { overlap, placeLabel } from "../../../app/web/kit/labels.js";
import { number, widthOf } from "../../../app/web/kit/text.js";
import { project } from "./camera.js";
import { APART_PX } from "./gather.js";
import { SHAPES, SHAPE_OF, holds } from "./outlines.js";

const MOST_STRANDS = 150;
const [LEAST_PX, SQUARE_PX, LINE_PX] = [3.5, 4.5, 14];
const SHADED_PX = 10; // an outline that is smaller gets a square
const [NAMED, BEARINGS, TRIED] = [36, 26, 90]; // labels in one picture
const [TOWNS_PX, FADED_PX] = [2 ** 11.5, 2 ** 17]; // the world's widths from which towns show, and outlines do not
const COORDINATES = /^-?[\d.]+, -?[\d.]+$/; // as a name, they say no more than the mark does
const BEND = 0.16;
const SHIFTS = [0, -8, 8, -16, 16, -24, 24].flatMap((dy) => [0, -20, 20].map((dx) => [dx, dy]));

/** @typedef {import("../../../app/web/kit/hit.js").Curve} Curve */
/** @typedef {import("./gather.js").Mark & {x: number, y: number, r: number, square?: boolean}} Placed */
/** @typedef {{text: string, box: Box, font: string, mark?: Placed, route?: number, dot?: number[]}} Label */

/** Bent to its left, so that the way back is another line. @param {number[]} from @param {number[]} to @returns {Curve} */
const bend = ([x0, y0], [x1, y1]) => [x0, y0, (x0 + x1) / 2 + BEND * (y1 - y0), (y0 + y1) / 2 - BEND * (x1 - x0), x1, y1];

/** How far the outlines show, from 0 to 1. Close up they would put a harbour in the sea. @param {number} k */
export const sharpness = (k) => Math.max(0, Math.min(1, Math.log2(FADED_PX / k) + 1));

/** @param {MapData} data @param {import("./camera.js").Camera} camera @param {string} family */
export function makeLayout(data, camera, family) {
  const { places, towns } = data;
  const bearings = project(towns);
  const fonts = { spot: `12.5px ${family}`, area: `italic 600 12.5px ${family}`, faint: `11px ${family}`, stop: `600 12px ${family}` };
  /** @type {Map<string, number>} */
  const widths = new Map();
  const measure = (/** @type {string} */ text, /** @type {string} */ font) =>
    widths.get(font + text) ?? /** @type {number} */ (widths.set(font + text, widthOf(text, font)).get(font + text));

  /** @param {import("./gather.js").Atlas} atlas @param {MapData["routes"]} routes */
  return function layOut(atlas, routes) {
    const { marks, squares, most, leadOf, strands } = atlas.gathered(camera.k);
    const at = (/** @type {number} */ i) => [camera.left(atlas.x[i]), camera.top(atlas.y[i])];
    /** @type {Placed[]} */
    const discs = [];
    for (const mark of marks) {
      const [x, y] = [camera.left(atlas.x[mark.lead]), camera.top(atlas.y[mark.lead])];
      if (!camera.sees(x, y, APART_PX)) continue;
      discs.push({ ...mark, x, y, r: LEAST_PX + (APART_PX / 2 - 2 - LEAST_PX) * Math.sqrt(mark.count / Math.max(most, 6)) });
    }
    const shaded = atlas.areas.filter((i) => atlas.shapes[i]).map((i) => ({ lead: i, places: [i], count: atlas.counts[i] }));
    /** @type {Placed[]} */
    const areas = [...shaded, ...squares].map((mark) => {
      const [[x, y], square] = [at(mark.lead), (atlas.shapes[mark.lead]?.size ?? 0) * camera.k < SHADED_PX];
      return { ...mark, x, y, r: square ? SQUARE_PX : 0, square };
    });
    const curved = (/** @type {number} */ from, /** @type {number} */ to) => {
      const [a, b] = [at(from), at(to)];
      return from !== to && (camera.sees(a[0], a[1]) || camera.sees(b[0], b[1])) ? bend(a, b) : null;
    };
    const lines = [];
    let unseen = 0;
    for (const strand of routes.length ? [] : strands) {
      const curve = curved(strand.from, strand.to);
      if (curve && lines.length < MOST_STRANDS) lines.push({ strand, curve });
      else if (curve) unseen++;
    }
    const legs = routes.map((route) => {
      /** @type {Map<string, {curve: Curve, arrow: boolean}>} */
      const pairs = new Map();
      route.stops.slice(1).forEach((stop, n) => {
        const [from, to] = [leadOf[route.stops[n]], leadOf[stop]];
        const curve = route.legs[n] && !pairs.get(`${from} ${to}`)?.arrow && curved(from, to);
        if (curve) pairs.set(`${from} ${to}`, { curve, arrow: route.legs[n] === "arrow" });
      });
      return [...pairs.values()];
    });
    const solid = [...discs, ...areas.filter((area) => area.square && camera.sees(area.x, area.y))];
    const stops = routes.map((route) => route.stops.map((stop) => leadOf[stop]));
    const labels = label(solid, areas, stops);
    return { discs, areas, solid, lines, unseen, heaviest: lines[0]?.strand.weight || 1, legs, stops, labels, leadOf, fonts };
  };

  /** The routes' stops come first, then what is named most, then bearings.
   * @param {Placed[]} solid @param {Placed[]} areas @param {number[][]} routes */
  function label(solid, areas, routes) {
    const room = { x: 2, y: 2, width: camera.width - 4, height: camera.height - 22 };
    const taken = solid.map(({ x, y, r }) => ({ x: x - r, y: y - r, width: 2 * r, height: 2 * r }));
    /** @type {Label[]} */
    const labels = [];
    /** @param {string} text @param {string} font @param {{x: number, y: number, r: number}} at @param {Partial<Label>} own */
    const add = (text, font, at, own) => {
      const width = measure(text, font) + 4;
      const shape = own.mark && SHAPE_OF.get(places.id[own.mark.lead]);
      // An area's name stands on it, or failing that close by.
      const free = (at.r ? [] : shape ? SHIFTS : SHIFTS.slice(0, 1))
        .map(([dx, dy]) => ({ x: at.x + dx - width / 2, y: at.y + dy - LINE_PX / 2, width, height: LINE_PX }))
        .find((box, n) => {
          if (!camera.sees(box.x, box.y) || !camera.sees(box.x + width, box.y + LINE_PX + 20) || taken.some((other) => overlap(box, other))) return false;
          const [x, y] = camera.under(box.x + width / 2, box.y + LINE_PX / 2);
          return !n || (shape && holds(shape, x, y));
        });
      const box = free ? taken[taken.push(free) - 1] : own.mark || at.r ? placeLabel({ ...at, r: at.r || 4 }, width, LINE_PX, room, taken) : null;
      return Boolean(box && labels.push({ text, box, font, ...own }));
    };
    const seen = [...solid, ...areas.filter(({ x, y, square }) => !square && camera.sees(x, y))].sort((a, b) => b.count - a.count);
    const nameOf = (/** @type {Placed} */ { lead, places: own }) => places.name[lead] + (own.length > 1 ? ` +${number(own.length - 1)}` : "");
    const done = new Set();
    routes.forEach((stops, route) => {
      const visited = new Set(stops);
      for (const mark of seen.filter(({ lead }) => visited.has(lead)).slice(0, NAMED)) {
        const turns = stops.flatMap((stop, n) => (stop === mark.lead ? [n + 1] : []));
        const text = `${turns.slice(0, 3).join(", ")}${turns.length > 3 ? "…" : ""} · ${done.has(mark) ? "" : nameOf(mark)}`;
        if (add(text.replace(/ · $/, ""), fonts.stop, mark, { mark, route })) done.add(mark);
      }
    });
    for (const mark of routes.length ? [] : seen.filter(({ lead }) => !COORDINATES.test(places.name[lead])).slice(0, TRIED)) {
      if (labels.length >= NAMED) break;
      const isArea = places.area[mark.lead];
      const text = isArea && mark.count && mark.places.length === 1 ? `${nameOf(mark)} ${number(mark.count)}` : nameOf(mark);
      if (add(text, isArea ? fonts.area : fonts.spot, mark, { mark })) done.add(mark);
    }
    const said = new Set([...done].map(({ lead }) => places.name[lead]));
    const most = labels.length + BEARINGS;
    let tries = TRIED;
    /** With room around it, so that bearings stay sparse. @param {string} name @param {number} east @param {number} south @param {number} r */
    const bear = (name, east, south, r) => {
      const [x, y] = [camera.left(east), camera.top(south)];
      if (!camera.sees(x, y) || labels.length >= most || said.has(name) || tries-- <= 0) return;
      const around = { x: x - 26, y: y - 16, width: 52, height: 32 };
      if (!labels.some(({ box }) => overlap(box, around))) add(name, fonts.faint, { x, y, r }, r ? { dot: [x, y] } : {});
    };
    const zoom = Math.log2(camera.k / 256);
    for (const shape of SHAPES) if (!shape.region && shape.zoom <= zoom && sharpness(camera.k)) bear(shape.name.toUpperCase(), shape.x, shape.y, 0);
    if (camera.k > TOWNS_PX) towns.name.forEach((name, i) => bear(name, bearings.x[i], bearings.y[i], 1.5));
    return labels;
  }
}

/** @typedef {ReturnType<ReturnType<typeof makeLayout>>} Layout */
