/** Where regions, cells, marks and lines go, as numbers. */

export const TRACK_PX = 8; // an axis has two: one for outgoing links and one for incoming
export const TITLE_PX = 19;
const TICKS_PX = 14;
const CAPTION_PX = 28; // for "from" and "to" before the tracks
const GAP_PX = 3;
const SMALLEST_PLOT_PX = 8;
const LARGEST_PX = 22;
const WIDEST_PITCH_PX = 13;
const BEND = 0.2;
const REST_PX = 7;
export const FEW_CELLS = 60;

/** @typedef {import("../../../app/web/kit/zoom.js").Zoom} Zoom @typedef {import("../../../app/web/kit/hit.js").Discs} Discs */

/** @param {Box} a @param {Box} b */
function shared(a, b) {
  const [x, y] = [Math.max(a.x, b.x), Math.max(a.y, b.y)];
  const width = Math.min(a.x + a.width, b.x + b.width) - x;
  return { x, y, width, height: Math.min(a.y + a.height, b.y + b.height) - y };
}

/** @param {Box} box @param {number} x @param {number} y */
export const holds = (box, x, y) =>
  x >= box.x && x <= box.x + box.width && y >= box.y && y <= box.y + box.height;

/** A list has rows and no columns, so its labels can have most of its width. @param {GridRegion} region */
export const isList = ({ x, y }) => !x.label && !!y.label;

/**
 * The axes stay in sight however far the picture is zoomed.
 * @param {GridRegion} region @param {Box} room @param {Zoom} zoom @param {number} ticks their width
 * @returns {GridFrame}
 */
export function frameOf(region, room, zoom, ticks) {
  const [left, top, width, height] = region.box;
  const outer = {
    x: room.x + room.width * (zoom.x + zoom.k * left),
    y: room.y + room.height * (zoom.y + zoom.k * top),
    width: room.width * zoom.k * width - GAP_PX,
    height: room.height * zoom.k * height - GAP_PX,
  };
  const most = room.width * width * (isList(region) ? 0.74 : 0.25);
  const beside = region.y.label ? Math.min(ticks, most) + 2 * TRACK_PX + 8 : 4;
  const mirrored = left >= 0.5 && !!region.y.label;
  const margin = Math.max(mirrored ? 4 : beside, region.x.label ? CAPTION_PX : 0);
  const below = region.x.label ? TICKS_PX + 2 * TRACK_PX + 2 : 4;
  const inner = (/** @type {Box} */ { x, y, width, height }) => ({
    x: x + margin,
    y: y + TITLE_PX,
    width: Math.max(SMALLEST_PLOT_PX, width - margin - (mirrored ? beside : 4)),
    height: Math.max(SMALLEST_PLOT_PX, height - TITLE_PX - below),
  });
  const box = shared(outer, room);
  return { box, plot: inner(box), whole: inner(outer), mirrored };
}

/**
 * Where a bin's lower edge is; a fraction lies inside it. The y axis runs upwards.
 * @param {Box} whole @param {"x" | "y"} axis @param {number} bin @param {number} bins
 */
export const edgeOf = (whole, axis, bin, bins) =>
  axis === "x" ? whole.x + (whole.width * bin) / bins : whole.y + whole.height * (1 - bin / bins);

/** @param {Box} whole @param {"x" | "y"} axis @param {number} pixel @param {number} bins */
export function binAt(whole, axis, pixel, bins) {
  const share = axis === "x" ? (pixel - whole.x) / whole.width : 1 - (pixel - whole.y) / whole.height;
  return Math.min(bins - 1, Math.max(0, Math.floor(share * bins)));
}

/**
 * A metanode's area follows its size, on one scale for all regions. Nodes fill their cell in rows.
 * A mark that is out of sight has its radius negated.
 * @param {GridData} data @param {GridFrame[]} frames @param {boolean[]} shown by region
 * @returns {Discs}
 */
export function placeMarks({ cells, regions, nodes }, frames, shown) {
  const total = nodes ? cells.count.reduce((sum, n) => sum + n, 0) : cells.id.length;
  const [x, y, r] = [0, 0, 0].map(() => new Float32Array(total));
  const sizes = regions.map((region, i) => [
    frames[i].whole.width / region.x.bins.length,
    frames[i].whole.height / region.y.bins.length,
  ]);
  // Where cells are wide and low, the rows take turns left and right, which leaves more room.
  const shifts = sizes.map(([width, height], i) =>
    !nodes && regions[i].x.label && regions[i].y.bins.length > 1 && width > 3.5 * height && height < LARGEST_PX / 0.6
      ? Math.min(0.8 * height, LARGEST_PX)
      : 0,
  );
  const largest = sizes.map((size, i) => {
    const cramped = Math.min(...size) * (shifts[i] ? 0.9 : isList(regions[i]) ? 0.48 : 0.6);
    return Math.min(LARGEST_PX, Math.max(4, Math.min(cramped, Math.max(...size) / 2)));
  });
  let scale = Infinity; // the largest at which every metanode about fits its cell
  cells.size.forEach((size, cell) => {
    if (size && !cells.rest[cell]) scale = Math.min(scale, largest[cells.region[cell]] / Math.sqrt(Math.abs(size)));
  });
  let slot = 0;
  cells.region.forEach((region, cell) => {
    const { whole, plot } = frames[region];
    const [width, height] = sizes[region];
    const shift = cells.y[cell] % 2 ? shifts[region] : -shifts[region];
    const cx = edgeOf(whole, "x", cells.x[cell] + 0.5, regions[region].x.bins.length) + shift;
    const cy = edgeOf(whole, "y", cells.y[cell] + 0.5, regions[region].y.bins.length);
    const count = nodes ? cells.count[cell] : 1;
    const pitch = Math.min(WIDEST_PITCH_PX, 0.88 * Math.sqrt((width * height) / count));
    const even = Math.round(Math.sqrt((count * width) / height));
    const across = Math.max(1, Math.min(count, even));
    const down = Math.ceil(count / across);
    const dx = Math.min(pitch, (0.9 * width) / across);
    const dy = Math.min(pitch, (0.9 * height) / down);
    const radius = nodes
      ? Math.max(0.3, 0.38 * Math.min(dx, dy))
      : cells.rest[cell]
        ? Math.min(REST_PX, largest[region])
        : Math.max(cells.id.length > FEW_CELLS ? 2.2 : 3.5, Math.sqrt(Math.abs(cells.size[cell])) * scale || 0);
    for (let i = 0; i < count; i++, slot++) {
      x[slot] = cx + dx * ((i % across) - (across - 1) / 2);
      y[slot] = cy + dy * (Math.floor(i / across) - (down - 1) / 2);
      r[slot] = shown[region] && holds(plot, x[slot], y[slot]) ? radius : -radius;
    }
  });
  return { x, y, r };
}

/**
 * From edge to edge, always bending clockwise, so that the two directions never coincide.
 * A link inside one mark is a loop above it.
 * @param {Discs} discs @param {number} from @param {number} to @param {number} lane one per kind
 * @param {number} [slack] how much of the usual bend it has
 * @returns {import("../../../app/web/kit/hit.js").Curve}
 */
export function curveOf({ x, y, r }, from, to, lane, slack = 1) {
  if (from === to) {
    const side = Math.max(3, r[from] * 0.7);
    const top = y[from] - r[from] * 0.7;
    return [x[from] - side, top, x[from], top - side - 14 - 5 * lane, x[from] + side, top];
  }
  const [dx, dy] = [x[to] - x[from], y[to] - y[from]];
  const bend = Math.min(BEND, 45 / (Math.hypot(dx, dy) || 1)) * (slack + 0.3 * lane);
  const [cx, cy] = [x[from] + dx / 2 + bend * dy, y[from] + dy / 2 - bend * dx];
  const edge = (/** @type {number} */ i) => {
    const share = Math.min(0.8, r[i] / (Math.hypot(cx - x[i], cy - y[i]) || 1));
    return [x[i] + share * (cx - x[i]), y[i] + share * (cy - y[i])];
  };
  const [[x0, y0], [x1, y1]] = [edge(from), edge(to)];
  return [x0, y0, cx, cy, x1, y1];
}

/** Whether a line ends at a remainder. @param {GridData} data @param {GridSide["lines"]} lines @param {number} line */
export const isSpare = ({ nodes, cells }, { source, target }, line) =>
  !nodes && (cells.rest[source[line]] || cells.rest[target[line]]);

/**
 * Widths by the root of the weight, on a scale per kind that both sides share. A remainder's lines
 * do not set the scale, and stay thin.
 * @param {GridData} data
 */
export function widthsOf(data) {
  const { sides, kinds, nodes, cells } = data;
  const few = !nodes && cells.id.length <= FEW_CELLS;
  const widest = nodes ? 3 : few ? 7 : 4.5;
  const [least, most] = [kinds.map(() => Infinity), kinds.map(() => 0)];
  for (const { lines, drawn } of sides)
    lines.kind.slice(0, drawn).forEach((kind, i) => {
      if (isSpare(data, lines, i)) return;
      least[kind] = Math.min(least[kind], Math.abs(lines.weight[i]));
      most[kind] = Math.max(most[kind], Math.abs(lines.weight[i]));
    });
  return sides.map(({ lines }) =>
    lines.kind.map((kind, i) => {
      if (least[kind] >= most[kind]) return 1;
      const share = Math.min(1, Math.sqrt(Math.abs(lines.weight[i]) / most[kind]));
      const width = Math.max(few ? 1 : 0.7, share * Math.min(widest, most[kind] / least[kind]));
      return isSpare(data, lines, i) ? Math.min(width, 2.5) : width;
    }),
  );
}

/**
 * @param {GridData} data @param {Box} room @param {Zoom} zoom
 * @param {number[]} ticks by region @param {Map<number, number[]>} moved by mark
 * @returns {GridPanel[]}
 */
export function layOut(data, room, zoom, ticks, moved) {
  const widths = widthsOf(data);
  const width = room.width / data.sides.length;
  return data.sides.map((side, i) => {
    const box = { ...room, x: room.x + i * width, width: width - (i + 1 < data.sides.length ? 8 : 0) };
    const frames = data.regions.map((region, k) => frameOf(region, box, zoom, ticks[k]));
    const shown = frames.map(({ box }) => zoom.k === 1 || (box.width > 90 && box.height > 60));
    const discs = placeMarks(data, frames, shown);
    const homes = [...moved.keys()]
      .filter((mark) => discs.r[mark] > 0)
      .map((mark) => ({ mark, x: discs.x[mark], y: discs.y[mark] }));
    for (const [mark, [x, y]] of moved) {
      discs.x[mark] = box.x + box.width * (zoom.x + zoom.k * x);
      discs.y[mark] = box.y + box.height * (zoom.y + zoom.k * y);
      discs.r[mark] = holds(box, discs.x[mark], discs.y[mark]) ? Math.abs(discs.r[mark]) : 0;
    }
    for (let mark = 0; mark < discs.r.length; mark++) if (discs.r[mark] < 0) discs.r[mark] = 0;
    const { kind, source, target } = side.lines;
    // Between two lists, lines are easiest to trace if they are nearly straight.
    const slack = (/** @type {number} */ k) => {
      const [from, to] = [source[k], target[k]].map((cell) => data.cells.region[cell]);
      if (data.nodes || !isList(data.regions[from]) || !isList(data.regions[to])) return 1;
      return from === to ? 1.8 : 0.2;
    };
    const curves = kind.map((lane, k) => curveOf(discs, source[k], target[k], lane % 4, slack(k)));
    const visible = frames.map((frame, k) => (shown[k] ? frame : null));
    return { side, box, frames: visible, discs, homes, curves, widths: widths[i] };
  });
}
