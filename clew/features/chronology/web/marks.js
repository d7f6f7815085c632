/** One lane's marks at one zoom. They are summed by pixel, so the cost of drawing has a bound. */

/**
 * @typedef {{
 *   id: string, name: string, type: string, total: number,
 *   first: number[], length: number[], inferred: number[], count: number[]
 * }} Lane
 * @typedef {{
 *   left: number, right: number, stated: number, inferred: number,
 *   first: number, length: number, last: number, lastLength: number
 * }} Mark
 */

export const BIN_PX = 4;
const SPAN_PX = 8; // a date that is wider than this is drawn as a span

/** @param {Lane} lane @param {number} from @param {number} to @param {number} width */
export function placeMarks(lane, from, to, width) {
  const scale = width / (to - from);
  /** @type {Map<number, Mark>[]} */
  const [bars, spans] = [new Map(), new Map()];
  let [earlier, later] = [0, 0];
  lane.first.forEach((first, i) => {
    const [length, count] = [lane.length[i], lane.count[i]];
    if (first + length <= from) return void (earlier += count);
    if (first >= to) return void (later += count);
    let left = Math.max(0, Math.round((first - from) * scale));
    let right = Math.min(width, Math.round((first + length - from) * scale));
    const wide = length > 1 && length * scale > SPAN_PX;
    if (!wide) {
      left = Math.min(Math.floor((left + right) / 2 / BIN_PX) * BIN_PX, width - BIN_PX);
      right = left + BIN_PX;
    }
    const [group, key] = [wide ? spans : bars, wide ? first * 1000 + length / 1440 : left];
    const blank = { left, right, stated: 0, inferred: 0, first, length, last: 0, lastLength: 0 };
    const mark = group.get(key) ?? blank;
    mark[lane.inferred[i] ? "inferred" : "stated"] += count;
    [mark.last, mark.lastLength] = [first, length];
    group.set(key, mark);
  });
  const narrowFirst = [...spans.values()].sort((a, b) => a.length - b.length);
  return { bars: [...bars.values()], spans: narrowFirst, earlier, later };
}

/**
 * The bar nearest to `x`, or else the shortest span there. Low in the lane, spans come first.
 * @param {{bars: Mark[], spans: Mark[]}} marks @param {number} x @param {boolean} low
 */
export function markAt({ bars, spans }, x, low) {
  const gap = (/** @type {Mark} */ bar) => Math.abs(bar.left + BIN_PX / 2 - x);
  const [bar] = bars.filter((one) => gap(one) <= 1.5 * BIN_PX).sort((a, b) => gap(a) - gap(b));
  const span = spans.find(({ left, right }) => left <= x && x <= right);
  return low ? (span ?? bar) : (bar ?? span);
}
