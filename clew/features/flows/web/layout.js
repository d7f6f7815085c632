/** Where clusters, bars, flows and labels go. One scale serves both sides, so heights add up. */

export const HEAD_PX = 18;
export const CONTEXT_PX = 11;
export const LABEL_PX = 12;
export const NAME_PX = 15;
const BAR_PX = 12;
const MOST_GAPS = 0.42; // of the height
const MOST_PADS = 0.2; // likewise, between the bars of a cluster
const LEAST_PAD_PX = 2.5;

/**
 * Shares `padding` out between a side's bars: most of it evenly, and the rest to the clusters that
 * then have room for all their names, the cheapest first.
 * @param {FlowSide} side @param {number} scale @param {number} padding
 */
function padClusters({ clusters, bars }, scale, padding) {
  const seams = clusters.map((_, c) => bars.filter((bar) => bar.cluster === c).length - 1);
  const even = Math.min(LABEL_PX, (0.6 * padding) / Math.max(1, bars.length - clusters.length));
  const all = seams.map((n) => n * even);
  const names = (/** @type {number} */ c) => bars.filter((bar) => bar.cluster === c && !bar.gathered).length;
  const lacking = clusters.map(({ size }, c) => names(c) * LABEL_PX - 2 - size * scale - all[c]);
  let left = padding - even * (bars.length - clusters.length);
  for (const c of [...seams.keys()].sort((a, b) => lacking[a] - lacking[b])) {
    if (!seams[c] || lacking[c] <= 0 || lacking[c] > left) continue;
    all[c] += lacking[c];
    left -= lacking[c];
  }
  return all.map((own, c) => ({ all: own, each: own / Math.max(1, seams[c]) }));
}

/** @param {FlowsData} data @param {number} width @param {number} height @returns {FlowLayout} */
export function layOut(data, width, height) {
  const room = height - HEAD_PX - 4;
  const most = Math.max(1, ...data.sides.map((side) => side.clusters.length));
  const gap = Math.min(NAME_PX + 1, (MOST_GAPS * room) / most);
  // Where bars are few they stand apart, so that their flows fan out and each can be followed.
  const inner = Math.max(0, ...data.sides.map((side) => side.bars.length - side.clusters.length));
  const wanted = Math.min(LABEL_PX * inner, MOST_PADS * room);
  const padding = wanted < LEAST_PAD_PX * inner ? 0 : wanted;
  const scale = data.size ? (room - gap * most - padding) / data.size : 0;
  const pads = data.sides.map((side) => padClusters(side, scale, padding));
  const clusters = data.sides.map((side, s) => {
    const heights = side.clusters.map(({ size }, c) => size * scale + pads[s][c].all);
    const spare = (room - heights.reduce((sum, one) => sum + one + gap, 0)) / Math.max(1, heights.length - 1);
    let y = HEAD_PX + gap + (heights.length === 1 ? spare / 2 : 0);
    return heights.map((height) => {
      const span = { y, height };
      y += height + gap + spare;
      return span;
    });
  });
  const bars = data.sides.map((side, s) => {
    const next = clusters[s].map(({ y }) => y);
    return side.bars.map(({ cluster, size }) => {
      const span = { y: next[cluster], height: size * scale };
      next[cluster] += span.height + pads[s][cluster].each;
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
  return { gap, padded: padding > 0, clusters, bars, ends, scale, labelsFrom, clusterFrom, barFrom, flowsFrom, width, height };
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
 * The paper's two labellings: each name as near its bar as the others allow, or as many as fit
 * each cluster, heaviest first. `rank` is a place in the ranking, for a name that has no bar of its own.
 * @param {FlowsData} data @param {FlowLayout} layout @param {number} s
 * @returns {{name: string, y: number, bar: number, rank?: number}[]}
 */
export function placeLabels(data, layout, s) {
  const { bars, ranking } = data.sides[s];
  if (data.labels === "beside") {
    return layout.clusters[s].flatMap((whole, cluster) => {
      const own = [...bars.keys()].filter((bar) => bars[bar].cluster === cluster);
      const lines = Math.floor((whole.height + 3) / LABEL_PX);
      const named = own.slice(0, lines);
      const last = own[own.length - 1];
      if (lines > 1 && own.length > lines && layout.bars[s][last].height >= LABEL_PX) named[lines - 1] = last;
      const bottom = whole.y + whole.height + 2 - LABEL_PX / 2;
      let free = whole.y + LABEL_PX / 2 - 1;
      return named.map((bar, n) => {
        const { y, height } = layout.bars[s][bar];
        const middle = Math.min(Math.max(y + height / 2, free), bottom - (named.length - 1 - n) * LABEL_PX);
        free = middle + LABEL_PX;
        return { name: bars[bar].name, y: middle, bar };
      });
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
