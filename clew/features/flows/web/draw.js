/** Draws Flows: the way back on top, filters and lists at the sides, and the flows between. */

import { button, html, svg } from "../../../app/web/kit/dom.js";
import { openMenu } from "../../../app/web/kit/menu.js";
import { listen } from "../../../app/web/kit/pointer.js";
import { loadStyle } from "../../../app/web/kit/sheet.js";
import { shortener } from "../../../app/web/kit/text.js";
import { drawCategories, drawTime } from "./charts.js";
import { boxOf, layOut, ribbon } from "./layout.js";
import { drawList } from "./lists.js";
import { drawContext, drawMarks } from "./marks.js";
import { describe, describeRanked, exact } from "./words.js";

const style = await loadStyle(new URL("style.css", import.meta.url));
const WIDE_PX = 920; // from here on, each list is on its own side

/** @param {Stage} stage @param {FlowsData} data */
function drawTrail(stage, { sides, context, found, total, unit, strength }) {
  const up = context.length - 1;
  const trail = html("nav", { "aria-label": "Levels" }, [
    up > 0 ? button("« Top", () => stage.act({ action: "back", depth: 0 })) : null,
    up >= 0 ? button("‹ Back", () => stage.act({ action: "back", depth: up })) : null,
    html("span", { class: "total" }, [`${unit}: ${exact(total)}`]),
  ]);
  if (up >= 0) trail.append(html("span", { class: "says", title: context[up].name }, [`Inside ${context[up].name}`]));
  const judged = html("span", { class: "says strength", title: strength }, [strength]);
  if (up < 0) trail.append(judged);
  const lines = up < 0 || !strength ? [trail] : [trail, html("nav", { "aria-label": "Strength" }, [judged])];
  if (!found) return lines;
  const rest = `${found.weight === null ? "" : ` (${exact(found.weight)})`} ${found.where}`;
  const finding = html("nav", { "aria-label": "Found" }, [
    html("span", { class: "says", role: "status", title: found.name + rest }, [html("b", {}, [found.name]), rest]),
    found.deeper ? button("Drill down to it", () => stage.act({ action: "reach" })) : null,
    button("Read", () => stage.pick({ id: found.id, domain: sides[found.side].domain }, false)),
    button("Dismiss", () => stage.act({ action: "find" })),
  ]);
  return [...lines, finding];
}

/** @type {Draw<FlowsData>} */
export default function draw(plain, data) {
  /** @type {Stage} */
  const stage = { ...plain, act: (action) => plain.act({ ...action, path: data.path }) };
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  if (!shadow.adoptedStyleSheets.includes(style)) shadow.adoptedStyleSheets.push(style);

  /** @param {number} side @param {number} rank */
  function find(side, rank) {
    stage.act({ action: "find", side, id: data.sides[side].ranking.ids[rank] });
  }
  const lists = [0, 1].map((side) =>
    drawList(stage, data, side, (index) => hover(index === null ? null : { kind: "bar", side, index }, true), (rank) => find(side, rank)),
  );
  const time = data.time && drawTime(stage, data.time, data.unit);
  const category = data.category && drawCategories(stage, data.category, data.unit);
  const area = html("div", { class: "layers" });
  const middle = html("div", { class: "centre" }, [...drawTrail(stage, data), area]);
  const [first, second] = lists.map((list) => list.element);
  const panel = (/** @type {(HTMLElement | null)[]} */ parts) => html("aside", {}, parts);
  const parts = stage.width >= WIDE_PX
    ? [panel([time, first]), middle, panel([category, second])]
    : [panel([time, category, first, second]), middle];
  stage.element.append(html("div", { class: "flows", style: `height:${stage.height}px` }, parts));

  const layout = layOut(data, area.clientWidth, area.clientHeight);
  const { layer, marks } = drawMarks(data, layout, shortener(area));
  layer.append(...drawContext(stage, data, layout));
  const lit = svg("svg", { class: "lit inert", width: layout.width, height: layout.height });
  const [chosen, pointed] = [lit.appendChild(svg("g")), lit.appendChild(svg("g"))];
  area.append(layer, lit);
  if (!data.flows.id.length) area.append(html("p", { class: "nothing" }, ["Nothing here passes the filters. Clear one, or go back."]));

  const ends = [data.flows.left, data.flows.right];
  /** The flows of a mark, as one shape, and its outline. @param {FlowMark} mark @param {string} look */
  function light({ kind, side, index }, look) {
    const { bars } = data.sides[side];
    const holds = (/** @type {number} */ bar) => (kind === "bar" ? bar : bars[bar].cluster) === index;
    const flows = kind === "flow" ? [index] : [...ends[side].keys()].filter((i) => holds(ends[side][i]));
    const shapes = [svg("path", { class: `stream ${look}`, d: flows.map((i) => ribbon(data, layout, i)).join("") })];
    if (kind === "flow") return shapes;
    const [from, spans] = kind === "bar" ? [layout.barFrom, layout.bars] : [layout.clusterFrom, layout.clusters];
    return [...shapes, svg("rect", { class: `outline ${look}`, ...boxOf(layout, side, from, layout.flowsFrom, spans[side][index]) })];
  }

  /** The flows of a gathered bar are those of many, so for one of them only the bar is marked. @param {FlowMark} mark @param {string} look */
  const lightEntity = (mark, look) => light(mark, look).slice(data.sides[mark.side].bars[mark.index].gathered ? 1 : 0);

  /** @param {FlowMark | null} mark @param {boolean} named whether one entity is meant, and not its whole bar */
  function hover(mark, named) {
    pointed.replaceChildren(...(mark ? (named ? lightEntity : light)(mark, "pointed") : []));
    layer.classList.toggle("faded", mark?.kind === "cluster");
    lists.forEach((list, side) =>
      list.narrow(mark?.kind === "cluster" && mark.side !== side ? data.sides[mark.side].clusters[mark.index] : null),
    );
  }

  /** @param {FlowMark & {rank?: number}} mark */
  function identify({ kind, side, index, rank }) {
    const { bars, clusters, ranking, domain } = data.sides[side];
    if (kind === "flow") return { id: data.flows.id[index] };
    if (kind === "cluster") return { id: clusters[index].id };
    if (rank !== undefined) return { id: ranking.ids[rank], domain };
    return bars[index].gathered ? { id: bars[index].id } : { id: bars[index].id, domain };
  }

  /** @param {FlowMark} mark @param {boolean} both */
  const open = ({ side, index }, both) =>
    stage.act({ action: "open", cluster: data.sides[side].clusters[index].number, side: both ? "both" : ["left", "right"][side] });

  /** The cluster under an event, if it can be opened. @param {Event} event */
  function openable({ target }) {
    const mark = marks[Number(/** @type {Element} */ (target).closest("[data-mark]")?.getAttribute("data-mark") ?? -1)];
    return mark?.kind === "cluster" && data.sides[mark.side].clusters[mark.index].opens ? mark : null;
  }

  listen(stage, layer, {
    identify: (i) => identify(marks[i]),
    describe: (i) => {
      const { side, rank } = marks[i];
      return rank === undefined ? describe(data, marks[i]) : describeRanked(data, side, rank);
    },
    hover: (i) => hover(i === null ? null : marks[i], i !== null && marks[i].rank !== undefined),
  });
  /** Runs before the kit's own handlers, which would select the cluster. @param {MouseEvent | KeyboardEvent} event */
  function drill(event) {
    const mark = openable(event);
    if (!mark || event.shiftKey || ("key" in event && event.key !== "Enter")) return;
    event.stopPropagation();
    if (event.detail < 2) open(mark, data.drill === "both"); // a double click opens once
  }
  area.addEventListener("click", drill, true);
  area.addEventListener("keydown", drill, true);
  layer.oncontextmenu = (event) => {
    const mark = openable(event);
    if (!mark) return;
    event.preventDefault();
    stage.tooltip.hide();
    openMenu(area, event, [
      data.sides[mark.side].clusters[mark.index].name,
      { label: "Open both sides", act: () => open(mark, true) },
      { label: "Open this side, with all its partners", act: () => open(mark, false) },
      { label: "Read what is behind it", act: () => stage.pick(identify(mark), false) },
    ]);
  };

  return {
    layers: [{ svg: layer, y: 0 }, { svg: lit, y: 0 }],
    select({ picked }) {
      const ids = new Set(picked);
      const shapes = marks.flatMap((mark) => (mark.rank === undefined && ids.has(identify(mark).id) ? light(mark, "chosen") : []));
      if (data.found && data.found.bar >= 0) {
        const { side, bar } = data.found;
        const { cluster } = data.sides[side].bars[bar];
        const box = boxOf(layout, side, layout.clusterFrom - 1, layout.flowsFrom + 1, layout.clusters[side][cluster]);
        shapes.push(svg("rect", { class: "found", ...box }), ...lightEntity({ kind: "bar", side, index: bar }, "chosen"));
      }
      chosen.replaceChildren(...shapes);
    },
  };
}
