/** Paints the map: land, shaded areas, lines, marks and labels below, and whatever is lit above. */

import { along } from "../../../app/web/kit/hit.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { number } from "../../../app/web/kit/text.js";
import { eastOf, southOf } from "./camera.js";
import { sharpness } from "./layout.js";
import { SHAPES, SHAPE_OF, traceShape } from "./outlines.js";

/**
 * @typedef {import("../../../app/web/kit/canvas.js").Pen} Pen
 * @typedef {import("./layout.js").Placed} Placed
 * @typedef {import("./layout.js").Curve} Curve
 * @typedef {{camera: import("./camera.js").Camera, layout: import("./layout.js").Layout,
 *   atlas: import("./gather.js").Atlas, theme: {text: string, paper: string, accent: string}}} Picture
 */

const [PLACE, LINE] = [colourOf("Location"), colourOf("Account")];
const ROUTES = ["Person", "Organization", "Phone", "Address"].map(colourOf);
const LAND = 0.075;
const STATES_PX = 2 ** 10.5; // the world's width from which states' borders show
const SCALE_PX = 110;

/** @param {Pen} pen @param {Picture} picture @param {MapData["within"]} within */
export function paintMap(pen, picture, within) {
  const { camera, layout, theme } = picture;
  paintLand(pen, picture);
  pen.ink(theme.text, 0.8, 1.5);
  for (const area of within) outline(pen, camera, area);
  for (const { strand, curve } of layout.lines.toReversed()) {
    const share = Math.sqrt(strand.weight / layout.heaviest);
    paintCurve(pen, curve, LINE, 0.35 + 0.5 * share, Math.max(1, (layout.heaviest > 1 ? 4.5 : 1.5) * share), strand.directed === strand.count);
  }
  layout.legs.forEach((legs, n) => legs.forEach(({ curve, arrow }) => paintCurve(pen, curve, ROUTES[n], legs.length > 30 ? 0.5 : 0.9, 1.5, arrow)));
  const stops = new Set(layout.stops.flat());
  for (const mark of layout.solid) {
    const [{ x, y, r }, strength] = [mark, layout.legs.length && !stops.has(mark.lead) ? 0.3 : 0.92];
    if (!mark.square) {
      pen.ink(PLACE, mark.count ? strength : 0.4);
      pen.disc(x, y, r);
    }
    pen.ink(PLACE, strength, mark.square ? 1.5 : 1);
    if (mark.square) surround(pen, mark, 0);
    if (mark.places.length > 1) surround(pen, mark, 2.25);
  }
  for (const { text, box, font, mark, route, dot } of layout.labels) {
    if (mark) {
      pen.ink(route === undefined ? theme.paper : ROUTES[route], route === undefined ? 0.7 : 1);
      pen.rect(box.x, box.y, box.width, box.height);
    }
    pen.ink(route === undefined ? theme.text : theme.paper, mark ? 1 : 0.55);
    pen.text(text, box.x + 2, box.y + box.height / 2, { font });
    if (dot) pen.disc(dot[0], dot[1], 1.5);
  }
  paintScale(pen, picture);
}

/** @param {Pen} pen @param {Picture} picture */
function paintLand(pen, { camera, layout, atlas, theme }) {
  const sharp = sharpness(camera.k);
  pen.ink(theme.text, LAND * (1 - sharp));
  if (sharp < 1) pen.rect(0, 0, camera.width, camera.height);
  if (!sharp) return;
  pen.ink(theme.text, LAND * sharp);
  for (const shape of SHAPES) if (!shape.region) traceShape(pen, camera, shape);
  const most = layout.areas.reduce((most, { count }) => Math.max(most, count), 4);
  for (const { lead, count } of layout.areas) {
    const shape = atlas.shapes[lead];
    pen.ink(PLACE, sharp * (0.045 + 0.27 * Math.sqrt(count / most)) * (layout.legs.length ? 0.4 : 1));
    if (shape && count) traceShape(pen, camera, shape);
  }
  for (const shape of SHAPES) {
    if (shape.region && camera.k < STATES_PX) break;
    pen.ink(theme.text, sharp * (shape.region ? 0.09 : 0.24), 1 / devicePixelRatio); // any wider is slow
    traceShape(pen, camera, shape);
  }
}

/** @param {Pen} pen @param {Picture} picture */
function paintScale(pen, { camera, layout, theme }) {
  const longest = SCALE_PX * camera.metres;
  const power = 10 ** Math.floor(Math.log10(longest));
  const metres = power * ([5, 2].find((n) => n * power <= longest) ?? 1);
  const [width, y] = [metres / camera.metres, camera.height - 8];
  pen.ink(theme.text, 0.7, 1);
  pen.path(`M8,${y - 4}v4h${width.toFixed(1)}v-4`);
  pen.ink(theme.text, 0.7);
  const font = layout.fonts.faint;
  pen.text(metres < 1000 ? `${metres} m` : `${number(metres / 1000)} km`, width + 13, y - 2, { font });
  pen.text("Natural Earth · GeoNames", camera.width - 6, y - 2, { font, end: true });
}

/** @param {Pen} pen @param {Curve} curve @param {string} colour @param {number} opacity @param {number} width @param {boolean} arrow */
function paintCurve(pen, curve, colour, opacity, width, arrow) {
  const [x0, y0, cx, cy, x1, y1] = curve.map((n) => +n.toFixed(1));
  pen.ink(colour, opacity, width);
  pen.path(`M${x0},${y0}Q${cx},${cy} ${x1},${y1}`);
  if (!arrow) return;
  const [[x, y], size] = [along(curve, 0.5), (3.5 + width) / Math.hypot(x1 - x0, y1 - y0)];
  const [dx, dy] = [size * (x1 - x0), size * (y1 - y0)];
  pen.ink(colour, Math.min(1, opacity + 0.25));
  pen.trace((to) => (to.moveTo(x + dx, y + dy), to.lineTo(x - dx - 0.7 * dy, y - dy + 0.7 * dx), to.lineTo(x - dx + 0.7 * dy, y - dy - 0.7 * dx)));
}

/** @param {Pen} pen @param {Placed} mark @param {number} gap */
function surround(pen, { x, y, r, square }, gap) {
  square ? pen.rect(x - r - gap, y - r - gap, 2 * (r + gap), 2 * (r + gap)) : pen.disc(x, y, r + gap);
}

/** @param {Pen} pen @param {number[][]} corners in pixels */
const traceLoop = (pen, corners) =>
  pen.trace((to) => [...corners, corners[0]].forEach(([x, y], n) => (n ? to.lineTo(x, y) : to.moveTo(x, y))));

/** Of a country, a state or a drawn area. @param {Pen} pen @param {Picture["camera"]} camera @param {MapData["within"][0]} area */
function outline(pen, camera, area) {
  if (typeof area === "string") {
    const shape = SHAPE_OF.get(area);
    return shape && sharpness(camera.k) && traceShape(pen, camera, shape);
  }
  const east = area.map(([, longitude]) => eastOf(longitude));
  const middle = (Math.min(...east) + Math.max(...east)) / 2;
  traceLoop(pen, area.map(([latitude], i) => [camera.left(middle) + (east[i] - middle) * camera.k, camera.top(southOf(latitude))]));
}

/**
 * @param {Pen} pen @param {Picture} picture
 * @param {{places: number[], lines: Set<number>, hovered: import("./pointing.js").Found | null, loop: number[][]}} lit
 */
export function paintLights(pen, { camera, layout, atlas, theme }, { places, lines, hovered, loop }) {
  const light = (/** @type {Placed} */ mark) => {
    const shape = atlas.shapes[mark.lead];
    mark.r ? surround(pen, mark, 2.5) : shape && traceShape(pen, camera, shape);
  };
  const leads = new Set(places.map((i) => layout.leadOf[i]));
  pen.ink(theme.accent, 1, 2);
  for (const mark of leads.size ? [...layout.discs, ...layout.areas] : []) if (leads.has(mark.lead)) light(mark);
  for (const { strand, curve } of lines.size ? layout.lines : [])
    if (strand.lines.some((i) => lines.has(i))) paintCurve(pen, curve, theme.accent, 1, 3, strand.directed === strand.count);
  pen.ink(theme.text, 0.9, 1.25);
  if (hovered?.mark) light(hovered.mark);
  if (hovered?.line) paintCurve(pen, hovered.line.curve, theme.text, 0.9, 2, false);
  if (loop.length < 2) return;
  for (const [opacity, width] of [[0.1, 0], [1, 1.5]]) {
    pen.ink(theme.accent, opacity, width);
    traceLoop(pen, loop);
  }
}
