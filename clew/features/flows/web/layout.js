/** Where clusters, bars, flows and labels go. One scale serves both sides, so heights add up. */

export const HEAD_PX = 18;
export const CONTEXT_PX = 11;
export const LABEL_PX = 12;
export const NAME_PX = 15;
const BAR_PX = 12;
const MOST_GAPS = 0.42; // of the height

/** @param {FlowsData} data @param {number} width @param {number} height @returns {FlowLayout} */
export function layOut(data, width, height) {
  const room = height - HEAD_PX - 4;
  const most = Math.max(1, ...data.sides.map((side) => side.clusters.length));
  const gap = Math.min(NAME_PX + 1, (MOST_GAPS * room) / most);
  const scale = data.size ? (room - gap * most) / data.size : 0;
  const clusters = data.sides.map((side) => {
    const spare = (gap * (most - side.clusters.length)) / Math.max(1, side.clusters.length - 1);
    let y = HEAD_PX + gap;
    return side.clusters.map(({ size }) => {
      const span = { y, height: size * scale };
      y += span.height + gap + spare;
      return span;
    });
  });
  const bars = data.sides.map((side, s) => {
    const next = clusters[s].map(({ y }) => y);
    return side.bars.map(({ cluster, size }) => {
      const span = { y: next[cluster], height: size * scale };
      next[cluster] += span.height;
      return span;
    });
  });
  const { left, right, size } = data.flows;
  // A bar's flows leave in the order of their far ends, so that they do not cross at the bar.
  const ends = [[left, right], [right, left]].map(([near, far], s) => {
    const next = bars[s].map(({ y }) => y);
    const tops = size.map(() => 0);
    for (const i of [...size.keys()].sort((a, b) => far[a] - far[b])) {
      tops[i] = next[near[i]];
      next[near[i]] += size[i] * scale;
    }
    return tops;
  });
  const sparks = data.sides.some((side) => side.clusters.some((cluster) => cluster.band));
  const labelsFrom = Math.min(data.context.length * CONTEXT_PX, width / 10) + 2;
  const clusterWidth = sparks ? Math.min(64, width / 11) : 12;
  const flowsFrom = width * (sparks ? 0.39 : 0.35);
  const barFrom = flowsFrom - BAR_PX;
  const clusterFrom = barFrom - 1 - clusterWidth;
  return { gap, clusters, bars, ends, scale, labelsFrom, clusterFrom, barFrom, flowsFrom, width, height };
}

/** The x of what lies `from` pixels inside a side's edge. @param {FlowLayout} layout */
export const across = ({ width }, /** @type {number} */ side, /** @type {number} */ from) =>
  side ? width - from : from;

/** @param {FlowLayout} layout @param {number} side @param {number} from @param {number} to @param {FlowSpan} span */
export function boxOf(layout, side, from, to, { y, height }) {
  return { x: across(layout, side, side ? to : from), y, width: to - from, height: Math.max(height, 0.75) };
}

/** @param {FlowsData} data @param {FlowLayout} layout @param {number} i */
export function ribbon(data, { ends, scale, flowsFrom: from, width }, i) {
  const thick = Math.max(data.flows.size[i] * scale, 0.3);
  const [a, b, c, d] = [ends[0][i], ends[1][i], ends[1][i] + thick, ends[0][i] + thick].map((y) => y.toFixed(1));
  const [start, middle, end] = [from, width / 2, width - from].map((x) => x.toFixed(1));
  return `M${start},${a}C${middle},${a} ${middle},${b} ${end},${b}V${c}C${middle},${c} ${middle},${d} ${start},${d}Z`;
}

/**
 * The paper's two labellings: beside each bar that is tall enough, or as many as fit beside each
 * cluster, heaviest first. `rank` is a place in the ranking, for a name that has no bar of its own.
 * @param {FlowsData} data @param {FlowLayout} layout @param {number} s
 * @returns {{name: string, y: number, bar: number, rank?: number}[]}
 */
export function placeLabels(data, layout, s) {
  const { bars, ranking } = data.sides[s];
  if (data.labels === "beside") {
    // A shorter bar is named too where it heads its cluster, whose name then ends clear of it.
    let free = 0;
    return bars.flatMap(({ name, cluster }, bar) => {
      const { y, height } = layout.bars[s][bar];
      const whole = layout.clusters[s][cluster];
      const heads = bars[bar - 1]?.cluster !== cluster && whole.height >= LABEL_PX - 3;
      const middle = Math.max(y + height / 2, whole.y + LABEL_PX / 2 - 1);
      if ((height < LABEL_PX && !heads) || middle - LABEL_PX / 2 < free - 0.5) return [];
      free = middle + LABEL_PX / 2;
      return [{ name, y: middle, bar }];
    });
  }
  const used = layout.clusters[s].map(() => 0);
  return ranking.bars.flatMap((bar, rank) => {
    if (bar < 0) return [];
    const { cluster } = bars[bar];
    const { y, height } = layout.clusters[s][cluster];
    if ((used[cluster] + 1) * LABEL_PX > height + 3) return [];
    const label = { name: ranking.names[rank], y: y + (used[cluster]++ + 0.5) * LABEL_PX - 1, bar };
    return [bars[bar].gathered ? { ...label, rank } : label];
  });
}
