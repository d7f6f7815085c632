/** The regions' titles, grids and axes, and the labels of marks. */

import { svg } from "../../../app/web/kit/dom.js";
import { placeLabel } from "../../../app/web/kit/labels.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { number, widthOf } from "../../../app/web/kit/text.js";
import { edgeOf, FEW_CELLS, holds, isList, TITLE_PX, TRACK_PX } from "./layout.js";
import { linkedIn } from "./paint.js";

const TICK_PX = 11;
const MOST_TICK_PX = 110;
const ROW_SCALE = 12.5 / TICK_PX; // a list's names are larger than ticks
const FIGURE_PX = 38;
const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const LABEL_PX = 130;
const AREA_PER_LABEL_PX = 14_000;
const MOST_TRIED = 60;

/** Measures and shortens small text. @param {Element} element @param {(text: string, width: number) => string} shorten */
export function smallType(element, shorten) {
  const font = `${TICK_PX}px ${getComputedStyle(element).fontFamily}`;
  return {
    measure: (/** @type {string} */ text) => widthOf(text, font),
    cut: (/** @type {string} */ text, /** @type {number} */ width) =>
      shorten(text, (width * 13) / TICK_PX + 1),
  };
}
/** @typedef {ReturnType<typeof smallType>} Type */

/** @param {GridAxis} axis @param {Type} type */
export const tickWidth = ({ bins }, type) =>
  Math.min(MOST_TICK_PX, Math.max(...bins.map(type.measure)));

/** @param {GridData} data @param {number} index of a list @param {Type} type */
export const rowWidth = ({ regions }, index, type) =>
  ROW_SCALE * Math.max(...regions[index].y.bins.map(type.measure)) + FIGURE_PX + 8;

/**
 * A list's names, each with the size of its cell. A remainder has none: its sum may count a document often.
 * @param {GridData} data @param {number} index @param {GridFrame} frame @param {Type} type
 */
function drawRows({ regions, cells }, index, { box, plot, whole, mirrored }, type) {
  const { y, named, sized } = regions[index];
  const cellAt = new Map(cells.y.flatMap((bin, cell) => (cells.region[cell] === index ? [[bin, cell]] : [])));
  const every = Math.ceil((TICK_PX * ROW_SCALE * y.bins.length) / whole.height);
  const [near, way] = mirrored ? [plot.x + plot.width + 2 * TRACK_PX + 4, 1] : [plot.x - 2 * TRACK_PX - 4, -1];
  const room = (mirrored ? box.x + box.width - near : near - box.x) - FIGURE_PX - 3;
  const align = mirrored ? "" : " end";
  return y.bins.flatMap((bin, i) => {
    const at = edgeOf(whole, "y", i + 0.5, y.bins.length);
    if (i % every || at < plot.y || at > plot.y + plot.height) return [];
    const cell = cellAt.get(i) ?? -1;
    const figure = cell < 0 || cells.rest[cell] || (named && !sized) ? "" : compact.format(cells.size[cell]);
    const text = type.cut(bin, room / ROW_SCALE);
    return [
      svg("text", { class: `tick${align}`, x: near, y: at }, [figure]),
      svg("text", { class: `${cells.rest[cell] ? "tick" : "listed"}${align}`, x: near + way * FIGURE_PX, y: at }, [text]),
    ];
  });
}

/**
 * The ground goes under the lines, and the words over them.
 * @param {GridData} data @param {number} index of the region @param {GridFrame} frame @param {Type} type
 */
export function drawRegion(data, index, frame, type) {
  const region = data.regions[index];
  const { box, plot, whole, mirrored } = frame;
  const { name, nodes, x, y } = region;
  const colour = colourOf(region.colour);
  const up = isList(region) && region.named ? region.sized : y.label && `↑ ${y.label}`;
  const axes = [up, x.label && `→ ${x.label}`].filter(Boolean).join("\u2003");
  const title = type.cut(`${name} · ${number(nodes)}`, (box.width - 12) * (axes ? 0.5 : 0.85));
  const spare = box.width - 20 - 1.2 * type.measure(title);
  const middle = box.y + TITLE_PX / 2 + 1;
  const words = [
    svg("text", { class: "title label", x: box.x + 6, y: middle }, [title]),
    svg("text", { class: "tick end", x: box.x + box.width - 6, y: middle }, [type.cut(axes, spare)]),
  ];
  if (isList(region)) words.push(...drawRows(data, index, frame, type));
  let rules = "";
  for (const axis of /** @type {const} */ (["x", "y"])) {
    const { bins, label } = region[axis];
    const [from, size] = axis === "x" ? [plot.x, plot.width] : [plot.y, plot.height];
    const pitch = (axis === "x" ? whole.width : whole.height) / bins.length;
    const needed = axis === "x" ? tickWidth(region.x, type) + 5 : TICK_PX;
    // Names are cut before any is left out, since a name cannot be guessed from its neighbours.
    const named = axis === "x" && pitch > 34 && bins.some((bin) => /\p{L}{4}/u.test(bin));
    const every = named ? 1 : Math.ceil(needed / pitch);
    bins.forEach((bin, i) => {
      const [edge, at] = [i, i + 0.5].map((n) => edgeOf(whole, axis, n, bins.length));
      if (i && pitch > 5 && edge > from && edge < from + size)
        rules += axis === "x" ? `M${edge},${plot.y}v${plot.height}` : `M${plot.x},${edge}h${plot.width}`;
      if (!label || isList(region) || i % every || at < from || at > from + size) return;
      const beside = mirrored ? plot.x + plot.width + 2 * TRACK_PX + 4 : plot.x - 2 * TRACK_PX - 4;
      const low = plot.y + plot.height + 2 * TRACK_PX + 9;
      const room = Math.min(every * pitch - 3, 2 * (box.x + box.width - at), 2 * (at - box.x));
      const text = type.cut(bin, axis === "x" ? room : (mirrored ? box.x + box.width - beside : beside - box.x) - 2);
      const place =
        axis === "x" ? { class: "tick middle", x: at, y: low } : { class: mirrored ? "tick" : "tick end", x: beside, y: at };
      if (text === bin || named || axis === "y") words.push(svg("text", place, [text]));
    });
  }
  const ground = svg("g", { class: "region" }, [
    svg("rect", { ...box, rx: 5, fill: colour, "fill-opacity": 0.07 }),
    svg("path", { class: "rule", d: rules }),
    svg("rect", { class: "rule", ...plot }),
  ]);
  return { ground, words: svg("g", { class: "inert" }, words) };
}

/** A moved mark no longer shows its values, so it is joined to its place. @param {GridPanel} panel */
export const drawTethers = ({ homes, discs }) =>
  homes
    .filter(({ mark }) => discs.r[mark])
    .flatMap(({ mark, x, y }) => [
      svg("path", { class: "tether", d: `M${x},${y}L${discs.x[mark]},${discs.y[mark]}` }),
      svg("circle", { class: "tether", cx: x, cy: y, r: discs.r[mark] }),
    ]);

/**
 * Counts in the metanodes that have room, and names beside the best-linked single nodes.
 * @param {import("./model.js").Model} model @param {GridPanel} panel @param {Type} type
 */
export function drawLabels({ data, cellOf, moved }, { discs, frames, box, side }, type) {
  const { cells, nodes } = data;
  /** @type {Box[]} */
  const taken = [];
  const labels = [];
  const markAt = (/** @type {number} */ i) => ({ x: discs.x[i], y: discs.y[i], r: discs.r[i] });
  /** @type {[number, string][]} */
  let wanted = [];
  if (nodes) {
    const linked = linkedIn(side);
    wanted = nodes.slot.map((slot, i) => [slot, nodes.name[i]]);
    wanted.sort(([a], [b]) => +linked(b) - +linked(a));
  } else {
    for (const cell of [...cells.id.keys()].sort((a, b) => cells.count[b] - cells.count[a])) {
      const { x, y, r } = markAt(cell);
      const region = data.regions[cells.region[cell]];
      if (isList(region)) continue; // its rows say it
      const text = region.sized ? compact.format(cells.size[cell]) : number(cells.count[cell]);
      const width = type.measure(text);
      if (cells.count[cell] === 1) wanted.push([cell, cells.first[cell]]);
      else if (r > 8 && width < 2 * r - 1 && !moved.has(cell))
        labels.push(svg("text", { class: "label middle", x, y }, [text]));
      else if (cells.id.length <= FEW_CELLS) wanted.push([cell, text]);
      if (r) taken.push({ x: x - r, y: y - r, width: 2 * r, height: 2 * r });
    }
  }
  const left = frames.map((frame) => (frame ? frame.box.width * frame.box.height : 0) / AREA_PER_LABEL_PX);
  const tried = frames.map(() => 0);
  for (const [mark, name] of wanted) {
    const region = cells.region[cellOf(mark)];
    if (!discs.r[mark] || left[region] <= 0 || tried[region]++ > MOST_TRIED) continue;
    if (data.regions[region].named && !moved.has(mark)) continue;
    if (nodes && taken.some((box) => holds(box, discs.x[mark], discs.y[mark]))) continue;
    const text = type.cut(name, LABEL_PX);
    const room = moved.has(mark) ? box : (frames[region]?.plot ?? box);
    const place = placeLabel(markAt(mark), type.measure(text), TICK_PX + 3, room, taken);
    if (!place) continue;
    left[region]--;
    const { x: cx, y: cy, r } = markAt(mark);
    if (nodes) {
      labels.push(svg("circle", { class: "named", cx, cy, r: r + 1 }));
      taken.push({ x: cx - r - 2, y: cy - r - 2, width: 2 * r + 4, height: 2 * r + 4 });
    }
    labels.push(svg("text", { class: "label", x: place.x, y: place.y + place.height / 2 }, [text]));
  }
  return labels;
}
