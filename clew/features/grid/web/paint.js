/** Paints the marks and lines, and what is lit above them. */

import { colourOf } from "../../../app/web/kit/palette.js";
import { FEW_CELLS, isSpare } from "./layout.js";

const PALE = 0.3;
const SPARE = 0.45; // the strength of a line to a remainder
const FEW_LINES = 120; // with more, each is fainter
const MOST_ARROWS = 600; // with more, heads would hide the nodes, and the bend tells the direction

/** @typedef {import("../../../app/web/kit/canvas.js").Pen} Pen @typedef {import("./model.js").Model} Model */

/**
 * @param {Pen} pen @param {GridData} data @param {GridPanel} panel @param {number} line
 * @param {number} opacity @param {boolean} arrow @param {string} [colour]
 */
function paintLine(pen, data, { side, curves, widths, discs }, line, opacity, arrow, colour) {
  if (!discs.r[side.lines.source[line]] && !discs.r[side.lines.target[line]]) return;
  const kind = data.kinds[side.lines.kind[line]];
  const [x0, y0, cx, cy, x1, y1] = curves[line];
  const size = arrow && kind.directed ? 4 + 1.1 * widths[line] : 0;
  const length = Math.hypot(x1 - cx, y1 - cy) || 1;
  const [dx, dy] = [(size * (x1 - cx)) / length, (size * (y1 - cy)) / length];
  const at = (/** @type {number} */ x, /** @type {number} */ y) => `${x.toFixed(1)},${y.toFixed(1)}`;
  const [x, y] = [x1 - dx, y1 - dy];
  pen.ink(colour ?? kind.colour, opacity, widths[line]);
  pen.path(`M${at(x0, y0)}Q${at(cx, cy)} ${at(x, y)}`);
  if (!size) return;
  pen.ink(colour ?? kind.colour, Math.min(1, opacity * 1.6));
  pen.path(`M${at(x1, y1)}L${at(x - dy / 2, y + dx / 2)}L${at(x + dy / 2, y - dx / 2)}Z`);
}

/**
 * A metanode is solid for the share of its nodes that are linked, clockwise from the top.
 * @param {Pen} pen @param {number} x @param {number} y @param {number} r @param {number} share
 */
function paintShare(pen, x, y, r, share) {
  if (share >= 0.9999) return pen.disc(x, y, r);
  const angle = 2 * Math.PI * share;
  const end = `${x + r * Math.sin(angle)},${y - r * Math.cos(angle)}`;
  if (share) pen.path(`M${x},${y}V${y - r}A${r},${r} 0 ${+(share > 0.5)} 1 ${end}Z`);
}

/** @param {GridSide} side @returns {(slot: number) => boolean} */
export function linkedIn(side) {
  const bytes = atob(side.flags);
  return (slot) => ((bytes.charCodeAt(slot >> 3) >> (slot & 7)) & 1) === 1;
}

/** @param {Pen} pen @param {Model} model @param {GridPanel} panel @param {string} paper */
export function paintPanel(pen, { data, starts }, panel, paper) {
  const { side, discs } = panel;
  const opacity = Math.max(0.03, 0.5 * Math.min(1, Math.sqrt(FEW_LINES / side.drawn)));
  const few = !data.nodes && data.cells.id.length <= FEW_CELLS;
  /** Among few cells, the heavy lines stand out by their ink too. @param {number} line */
  function strength(line) {
    if (!data.taken && isSpare(data, side.lines, line)) return SPARE;
    return few ? 0.65 + 0.14 * panel.widths[line] : 1;
  }
  const paintLines = () => {
    for (let line = side.drawn - 1; line >= 0; line--)
      paintLine(pen, data, panel, line, opacity * strength(line), side.drawn <= MOST_ARROWS);
  };
  // Under metanodes, but over nodes, which would bury them, until they are a mass.
  const over = data.nodes && side.drawn <= MOST_ARROWS;
  if (!over) paintLines();
  const { x, y, r } = discs;
  const linked = linkedIn(side);
  data.cells.region.forEach((region, cell) => {
    const colour = colourOf(data.regions[region].colour);
    if (data.nodes) {
      for (const solid of [false, true]) {
        pen.ink(colour, solid ? 1 : PALE);
        for (let i = starts[cell]; i < starts[cell + 1]; i++)
          if (r[i] && linked(i) === solid) pen.disc(x[i], y[i], r[i]);
      }
    } else if (r[cell]) {
      pen.ink(paper);
      pen.disc(x[cell], y[cell], r[cell]);
      if (data.cells.rest[cell]) {
        pen.ink(colour, side.linked[cell] ? 1 : PALE, 1.25);
        return pen.disc(x[cell], y[cell], r[cell]);
      }
      pen.ink(colour, PALE);
      pen.disc(x[cell], y[cell], r[cell]);
      pen.ink(colour);
      paintShare(pen, x[cell], y[cell], r[cell], side.linked[cell] / data.cells.count[cell]);
      if (!side.linked[cell]) return;
      pen.ink(colour, 1, 1); // a share can be too thin to see
      pen.disc(x[cell], y[cell], r[cell]);
    }
  });
  if (over) paintLines();
}

/**
 * Rings some marks, and paints their lines and some others at full strength.
 * @param {Pen} pen @param {Model} model @param {GridPanel} panel
 * @param {{marks: Set<number>, lines: number[]}} lit @param {string} colour
 */
export function paintLit(pen, { data }, panel, { marks, lines }, colour) {
  const { source, target } = panel.side.lines;
  const { x, y, r } = panel.discs;
  const touching = [...source.keys()].filter((i) => marks.has(source[i]) || marks.has(target[i]));
  const few = touching.length <= FEW_LINES;
  for (const line of touching) paintLine(pen, data, panel, line, few ? 0.95 : 0.3, few);
  for (const line of lines) paintLine(pen, data, panel, line, 1, true, colour);
  pen.ink(colour, 1, marks.size > FEW_LINES ? 1 : 2);
  for (const i of [...marks, ...lines.flatMap((line) => [source[line], target[line]])])
    if (r[i]) pen.disc(x[i], y[i], r[i] + 2);
}
