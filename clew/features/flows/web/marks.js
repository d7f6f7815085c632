/** The picture at rest: flows, bars, clusters with their names and sparklines, and context bars. */

import { svg } from "../../../app/web/kit/dom.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { markAttributes } from "../../../app/web/kit/pointer.js";
import { HEAD_PX, LABEL_PX, NAME_PX, across, boxOf, placeLabels, ribbon } from "./layout.js";
import { brief } from "./words.js";

const SMALL = 13 / 12.2; // labels are smaller than the kit's ruler
const LEADER_PX = 12;
const EDGED_PX = 3; // a thinner flow would be hidden by its own edge
const COLOURS = [...Array(8).keys()].map((n) => colourOf(`community ${n + 1}`)).concat("#aa4499", "#009e73");

/** @param {FlowCluster} cluster */
const colourOfCluster = ({ kind, number }) =>
  kind === "others" || kind === "rest" ? "#8c96a3" : kind === "all" ? colourOf("community 3") : COLOURS[number % COLOURS.length];

/** The mean, in its 95% interval. @param {number[][]} band @param {Box} box */
function drawSparkline([low, mean, high], { x, y, width, height }) {
  if (height < 8 || mean.length < 2) return [];
  const [least, most] = [Math.min(0, ...low), Math.max(...high)];
  const tall = Math.min(height - 3, width);
  const points = (/** @type {number[]} */ values) =>
    values.map((value, i) => {
      const up = (value - least) / (most - least || 1) - 0.5;
      return `${(x + 2 + (i * (width - 4)) / (values.length - 1)).toFixed(1)},${(y + height / 2 - up * tall).toFixed(1)}`;
    });
  return [
    svg("path", { class: "interval", d: `M${[...points(high), ...points(low).reverse()].join("L")}Z` }),
    svg("path", { class: "mean", d: `M${points(mean).join("L")}` }),
  ];
}

/** The weights of the flows between two names that are thick enough, where each arrives. @param {FlowsData} data @param {FlowLayout} layout */
function drawFigures({ flows, sides }, { ends, scale, width, flowsFrom }) {
  return flows.size.flatMap((size, i) => {
    if (size * scale < LABEL_PX - 1 || sides[0].bars[flows.left[i]].gathered || sides[1].bars[flows.right[i]].gathered) return [];
    const place = { class: "figure inert", x: width - flowsFrom - 3, y: ends[1][i] + (size * scale) / 2, "text-anchor": "end" };
    return svg("text", place, [brief(flows.weight[i])]);
  });
}

/**
 * @param {FlowsData} data @param {FlowLayout} layout
 * @param {(text: string, width: number) => string} shorten
 * @returns the layer, and what each of its `data-mark` numbers stands for
 */
export function drawMarks(data, layout, shorten) {
  const { width, height, labelsFrom, clusterFrom, barFrom, flowsFrom } = layout;
  const layer = svg("svg", { class: "base", width, height, "aria-label": "Flows" });
  /** @type {(FlowMark & {rank?: number})[]} */
  const marks = [];
  /** @param {FlowMark & {rank?: number}} mark @param {string} label */
  const enrol = (mark, label) => ({ ...markAttributes(marks.push(mark) - 1, label), "data-kind": mark.kind, "data-side": mark.side });

  const { left, right, size } = data.flows;
  // Thin flows go on top, where the pointer can reach them.
  for (const index of [...size.keys()].sort((a, b) => size[b] - size[a])) {
    const bars = [data.sides[0].bars[left[index]], data.sides[1].bars[right[index]]];
    const [from, to] = bars.map((bar, s) => data.sides[s].clusters[bar.cluster]);
    const within = from.kind === to.kind && from.number === to.number;
    const mark = enrol({ kind: "flow", side: 0, index }, `${bars[0].name} to ${bars[1].name}`);
    const edged = size[index] * layout.scale >= EDGED_PX ? " edged" : "";
    const look = { class: (within ? "flow" : "flow between") + edged, fill: colourOfCluster(to.kind === "others" ? to : from) };
    const tabindex = size[index] * layout.scale >= LABEL_PX ? 0 : -1;
    layer.append(svg("path", { ...mark, ...look, tabindex, d: ribbon(data, layout, index) }));
  }

  layer.append(...drawFigures(data, layout));

  data.sides.forEach(({ label, clusters, bars }, side) => {
    const [outward, inward] = side ? ["start", "end"] : ["end", "start"];
    const edge = across(layout, side, labelsFrom);
    layer.append(svg("text", { class: "heading", x: edge, y: HEAD_PX / 2, "text-anchor": inward }, [shorten(label, width * 0.4)]));
    clusters.forEach((cluster, index) => {
      const span = layout.clusters[side][index];
      const box = boxOf(layout, side, clusterFrom, barFrom - 1, span);
      const group = svg("g", enrol({ kind: "cluster", side, index }, `${cluster.opens ? "Open " : ""}${cluster.name}`), [
        svg("rect", { class: cluster.band || layout.padded ? "cluster pale" : "cluster", ...box, fill: colourOfCluster(cluster) }),
        ...(cluster.band ? drawSparkline(cluster.band, box) : []),
      ]);
      if (layout.gap >= NAME_PX - 4) {
        const figure = ` · ${brief(cluster.weight)}${cluster.opens ? " ›" : ""}`;
        const leaders = cluster.name.slice(0, cluster.name.length - cluster.tail.length);
        const name = shorten(leaders, width * 0.48 - labelsFrom - 6 * figure.length - 5.5 * cluster.tail.length);
        group.append(
          svg("rect", { class: "reach", ...boxOf(layout, side, labelsFrom, flowsFrom, { y: span.y - layout.gap + 2, height: layout.gap - 2 }) }),
          svg("path", { d: `M${edge},${span.y - 0.5}H${across(layout, side, flowsFrom)}`, stroke: colourOfCluster(cluster) }),
          svg("text", { class: `cluster-name ${cluster.kind}`, x: edge, y: span.y - 7, "text-anchor": inward }, [name, svg("tspan", {}, [cluster.tail + figure])]),
        );
      }
      layer.append(group);
    });
    const groups = bars.map((bar, index) => {
      const box = boxOf(layout, side, barFrom, flowsFrom, layout.bars[side][index]);
      const look = bar.gathered ? { class: "entity gathered" } : { class: "entity" };
      const fill = colourOfCluster(clusters[bar.cluster]);
      return layer.appendChild(svg("g", enrol({ kind: "bar", side, index }, bar.name), [svg("rect", { ...look, ...box, fill })]));
    });
    for (const { name, y, bar, rank } of placeLabels(data, layout, side)) {
      const quiet = bars[bar].gathered && rank === undefined;
      const place = { class: quiet ? "name rest" : "name", x: across(layout, side, clusterFrom - LEADER_PX), y, "text-anchor": outward };
      const text = svg("text", place, [shorten(name, (clusterFrom - labelsFrom - LEADER_PX - 2) * SMALL)]);
      if (data.labels === "beside") {
        const span = layout.bars[side][bar];
        const to = Math.min(Math.max(y, span.y + Math.min(3, span.height / 2)), span.y + span.height - Math.min(3, span.height / 2));
        const d = `M${across(layout, side, clusterFrom - LEADER_PX + 2)},${y}L${across(layout, side, clusterFrom - 1)},${to}H${across(layout, side, clusters[bars[bar].cluster].band ? clusterFrom : barFrom)}`;
        layer.append(svg("path", { class: "leader inert", d }));
      }
      if (rank === undefined) groups[bar].append(text);
      else layer.append(svg("g", enrol({ kind: "bar", side, index: bar, rank }, name), [text]));
    }
  });
  return { layer, marks };
}

/**
 * A bar on each side for every level above, the outermost first, with the opened cluster marked.
 * @param {Stage} stage @param {FlowsData} data @param {FlowLayout} layout
 */
export function drawContext(stage, data, layout) {
  const step = (layout.labelsFrom - 2) / data.context.length;
  return data.context.flatMap(({ weights, opened }, depth) =>
    weights.map((own, side) => {
      const scale = (layout.height - 4) / (own.reduce((a, b) => a + b, 0) || 1);
      const box = (/** @type {FlowSpan} */ span) => boxOf(layout, side, depth * step, (depth + 0.75) * step, span);
      let y = 0;
      const parts = own.flatMap((weight, i) => {
        if (!weight) return [];
        const span = { y, height: weight * scale - 1 };
        y += weight * scale;
        return svg("rect", { class: i === opened[side] ? "opened" : "closed", ...box(span) });
      });
      const says = `Back to ${depth ? data.context[depth - 1].name : "the top level"}`;
      const whole = svg("rect", { class: "reach", ...box({ y: 0, height: layout.height }) });
      const group = svg("g", { class: "context", role: "button", tabindex: side ? -1 : 0, "aria-label": says }, [whole, ...parts]);
      const back = () => stage.act({ action: "back", depth });
      group.onclick = (event) => (event.stopPropagation(), back());
      group.onkeydown = (event) => (event.stopPropagation(), event.key === "Enter" && back());
      group.onpointermove = (event) => (event.stopPropagation(), stage.tooltip.show(event, [says]));
      group.onpointerleave = () => stage.tooltip.hide();
      return group;
    }),
  );
}
