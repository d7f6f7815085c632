/** What a tooltip says of an entity, a cluster or a flow. */

import { html, svg } from "../../../app/web/kit/dom.js";
import { count, number } from "../../../app/web/kit/text.js";

const compact = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const [CHART_WIDTH, CHART_HEIGHT] = [230, 34];

export const brief = (/** @type {number} */ weight) => compact.format(weight);

/** @param {number} weight */
export const exact = (weight) => number(Math.abs(weight) >= 1000 ? Math.round(weight) : Number(weight.toPrecision(4)));

/** @param {number} part @param {number} whole */
function share(part, whole) {
  const percent = (100 * part) / whole;
  return percent < 0.1 ? "under 0.1%" : `${percent.toFixed(percent < 10 ? 1 : 0)}%`;
}

/** @param {FlowsData} data @param {number} weight */
function total(data, weight) {
  const { signed } = data; // then a share of the net total would mislead
  return `${data.unit}: ${exact(weight)}${signed || !weight ? "" : ` (${share(weight, data.total)} of the picture)`}`;
}

/** @param {FlowChart | null} time @param {FlowSeries} series */
function drawSeries(time, [bins, weights]) {
  if (!time || !bins.length) return [];
  // The axis ends where the filter does, or the bins outside it would read as zero.
  const [first, last] = [time.chosen[0] ?? 0, time.chosen.at(-1) ?? time.names.length - 1];
  const [step, most] = [CHART_WIDTH / (last - first + 1), Math.max(...weights.map(Math.abs))];
  const bars = bins.map((bin, i) => {
    const height = Math.max(1, (CHART_HEIGHT * Math.abs(weights[i])) / most);
    return svg("rect", { class: weights[i] < 0 ? "column negative" : "column", x: (bin - first) * step, y: CHART_HEIGHT - height, width: step * 0.85, height });
  });
  const peak = weights.findIndex((weight) => Math.abs(weight) === most);
  const ends = [time.names[first], time.names[last]].map((name) => html("span", {}, [name]));
  return [
    svg("svg", { class: "series", width: CHART_WIDTH, height: CHART_HEIGHT }, bars),
    html("div", { class: "ends", style: `width:${CHART_WIDTH}px` }, ends),
    `Most in ${time.names[bins[peak]]}: ${exact(weights[peak])}`,
  ];
}

/** @param {[string, number][]} partners @param {number} all */
const listPartners = (partners, all) => [
  `${count(all, "partner")}${all > partners.length ? ", led by" : ""}:`,
  ...partners.map(([name, weight]) =>
    html("div", { class: "partner" }, [html("span", {}, [name]), html("span", {}, [exact(weight)])]),
  ),
];

const hint = (/** @type {string} */ text) => html("span", { class: "aside" }, [text]);

/** @param {FlowsData} data @param {FlowMark} mark @returns {(string | Node)[]} */
export function describe(data, { kind, side, index }) {
  if (kind === "flow") {
    const { left, right, weight, series } = data.flows;
    const names = `${data.sides[0].bars[left[index]].name} → ${data.sides[1].bars[right[index]].name}`;
    return [names, total(data, weight[index]), ...drawSeries(data.time, series[index]), hint("Click to read what is behind it.")];
  }
  if (kind === "bar") {
    const { name, weight, partners, partnerCount, series } = data.sides[side].bars[index];
    return [name, total(data, weight), ...listPartners(partners, partnerCount), ...drawSeries(data.time, series)];
  }
  const cluster = data.sides[side].clusters[index];
  // Its partners are in the other side's list, which keeps this short and the flows in sight.
  return [
    cluster.name,
    `${count(cluster.count, "member")}, ${count(cluster.partnerCount, "partner")}`,
    total(data, cluster.weight),
    ...(cluster.kind === "rest" ? ["Not a cluster: these are whoever is in none of the clusters."] : []),
    ...drawSeries(data.time, cluster.series),
    hint(cluster.opens ? "Click to open it. Right-click to choose the sides." : "Click to read what is behind it."),
  ];
}

/** @param {FlowsData} data @param {number} side @param {number} rank */
export function describeRanked(data, side, rank) {
  const { ranking, bars, clusters } = data.sides[side];
  const [name, index] = [ranking.names[rank], ranking.bars[rank]];
  if (index < 0) return [name, "Not in this picture.", hint("Click to find it.")];
  const cluster = clusters[bars[index].cluster];
  const own = ranking.details[rank];
  const more = own
    ? [...listPartners(own.partners, own.partnerCount), ...drawSeries(data.time, own.series)]
    : [hint("Click it in the list to see its partners.")];
  const lines = bars[index].gathered
    ? [name, total(data, ranking.weights[rank]), ...more, "Too small to draw here."]
    : describe(data, { kind: "bar", side, index });
  return cluster.kind === "all" ? lines : [...lines, hint(`In ${cluster.name}`)];
}
