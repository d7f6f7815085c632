/** The Matrix: a dendrogram over the reordered cells, with the clusters' labels beside them. */

import { canvasLayer, themeOf } from "../../../app/web/kit/canvas.js";
import { html } from "../../../app/web/kit/dom.js";
import { loadStyle } from "../../../app/web/kit/sheet.js";
import { WHOLE } from "../../../app/web/kit/zoom.js";
import { drawBlocks } from "./blocks.js";
import { drawControls, drawZoomer } from "./controls.js";
import { around, asideOf, frameOf } from "./frame.js";
import { makeHeat, readCells } from "./heat.js";
import { drawList } from "./list.js";
import { describe, idOf, markOf, readSelection, selectionOf } from "./marks.js";
import { lettersOf } from "./names.js";
import { paint, paintHover } from "./paint.js";
import { listen, markAt } from "./pointing.js";
import { readTree } from "./tree.js";

const CONTROLS_PX = 38;
/** @type {Selected} */
const NOTHING = { picked: [], members: [] };
const LIST_DELAY_MS = 150;
const PENDING_MS = 4000; // for so long, a scene that disagrees with a control is an older one
const style = await loadStyle(new URL("style.css", import.meta.url));

/** @typedef {import("./marks.js").Mark} Mark */

/** What outlives a drawing of the same matrix. @param {MatrixData} data */
const remember = (data) => ({
  key: data.key,
  levels: readCells(data.ids.length, data.cells),
  zoom: WHOLE,
  cut: data.cut,
  labels: data.labels,
  pendingUntil: 0,
  open: -1,
  focused: "",
  list: { search: "", scroll: 0, rows: 0, listed: "?", all: false, visited: false },
});
/** @type {ReturnType<typeof remember> | undefined} */
let kept;

/** @type {Draw<MatrixData>} */
export default function draw(stage, data) {
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  if (!shadow.adoptedStyleSheets.includes(style)) shadow.adoptedStyleSheets.push(style);
  if (data.blocks) return drawBlocks(stage, data, data.blocks);
  const state = (kept = kept?.key === data.key ? kept : remember(data));
  if (JSON.stringify([state.cut, state.labels]) === JSON.stringify([data.cut, data.labels])) state.pendingUntil = 0;
  if (performance.now() >= state.pendingUntil) Object.assign(state, { cut: data.cut, labels: data.labels });

  const n = data.ids.length;
  const [width, height] = [Math.max(300, stage.width - 2), Math.max(180, stage.height - CONTROLS_PX)];
  const [base, lit] = [canvasLayer(width, height), canvasLayer(width, height)];
  const [tree, theme] = [readTree(n, data.tree), themeOf(stage.element)];
  const places = new Map(data.ids.map((id, item) => [id, item]));
  const weights = new Float64Array(n + 1); // running totals. A name that is often met says more
  data.support.forEach((support, item) => (weights[item + 1] = weights[item] + Math.sqrt(support)));
  /** @type {import("./paint.js").Sight} */
  const sight = {
    ...{ data, tree, theme, cut: state.cut, labels: state.labels },
    frame: frameOf(width, height, data, state.zoom),
    heat: makeHeat(state.levels, data.cells.shades, theme.paper),
    letters: lettersOf(stage.element),
    clusters: tree.cut(state.cut),
    chosen: readSelection(places, tree, NOTHING),
    ranked: [...data.ids.keys()].sort((a, b) => data.support[b] - data.support[a]),
    worth: (node) => tree.cohesion(node) * (weights[tree.end[node]] - weights[tree.start[node]]),
    worded: new Map(),
  };
  /** @type {{box: Box, node: number}[]} */
  let tags = [];
  let waiting = 0;

  function repaint() {
    cancelAnimationFrame(waiting);
    waiting = 0;
    base.paint((pen) => (tags = paint(pen, sight)));
    const { across, down } = sight.frame;
    Object.assign(plot.dataset, { rows: `${down.first}-${down.last}`, columns: `${across.first}-${across.last}`, labels: `${tags.length}` });
  }
  const soon = () => (waiting ||= requestAnimationFrame(repaint));

  /** @param {import("./frame.js").Zoom} zoom */
  function move(zoom) {
    sight.frame = frameOf(width, height, data, (state.zoom = zoom));
    hover(null);
    soon();
  }

  let hovering = false;
  /** @param {Mark | null} mark @param {MouseEvent} [event] */
  function hover(mark, event) {
    if (mark || hovering) lit.paint((pen) => paintHover(pen, sight, mark));
    hovering = !!mark;
    lit.element.hidden = !mark;
    mark && event ? stage.tooltip.show(event, describe(sight, mark)) : stage.tooltip.hide();
  }

  const clusterOf = (/** @type {number} */ item) =>
    sight.clusters.find((node) => tree.start[node] <= item && item < tree.end[node]) ?? -1;

  /** The selected cluster, or else that of the latest selected item. */
  function findOpen() {
    const { nodes, crossed } = sight.chosen;
    return nodes.at(-1) ?? (crossed.length ? clusterOf(crossed[crossed.length - 1]) : -1);
  }

  let selection = NOTHING;
  let painted = "";
  /** @param {Selected} next */
  function select(next) {
    sight.chosen = readSelection(places, tree, (selection = next));
    state.open = findOpen();
    list.update();
    // Python's answer to a click mostly confirms what is already painted.
    const { items, ...marks } = sight.chosen;
    const stamp = JSON.stringify([marks, [...items].sort()]);
    if (stamp !== painted) repaint();
    painted = stamp;
  }

  const isAlone = (/** @type {Mark} */ mark) => `${selection.picked}` === `${selectionOf(data, tree, mark).picked}`;

  /** A plain click shows at once, ahead of Python's answer. @param {Mark | null} mark @param {boolean} add */
  function choose(mark, add) {
    if (mark || !add) stage.pick(mark && { id: idOf(data, tree, mark) }, add);
    if (!add) select(mark && !isAlone(mark) ? selectionOf(data, tree, mark) : NOTHING);
  }

  /** Selects it, and goes to its cluster. @param {Mark | null} mark @param {boolean} add */
  function visit(mark, add) {
    if (add) return choose(mark, add);
    const node = !mark ? -1 : mark.kind === "cluster" ? mark.a : clusterOf(mark.a);
    const there = node >= 0 ? node : mark?.a;
    move(there === undefined ? WHOLE : around(n, tree.start[there], tree.end[there]));
    list.clearSearch();
    state.list.visited = !!mark;
    mark && isAlone(mark) ? list.update() : choose(mark, false); // a second pick would drop it
  }

  /** @param {number} by */
  function step(by) {
    const { clusters } = sight;
    if (!clusters.length) return;
    const from = state.open < 0 ? -1 : tree.start[state.open];
    const ahead = by > 0 ? clusters : [...clusters].reverse();
    visit(markOf("cluster", ahead.find((node) => (tree.start[node] - from) * by > 0) ?? ahead[0]), false);
  }

  const label = "The matrix. Plus and minus zoom, the arrows move, N and P go to the next and previous cluster.";
  const plot = html("div", { class: "plot", tabindex: 0, role: "application", "aria-label": label, "data-focus": "plot" }, [
    base.element,
    lit.element,
  ]);
  const { scale } = listen(plot, {
    ...{ move, hover, choose, step },
    sight: () => sight,
    zoom: () => state.zoom,
    find: (x, y) => markAt(sight, tags, x, y),
  });
  const list = drawList(state.list, { sight: () => sight, open: () => state.open, visit, hover, step });
  let listing = 0;
  const controls = drawControls(data, state, {
    act: (action) => ((state.pendingUntil = performance.now() + PENDING_MS), stage.act(action)),
    changed() {
      Object.assign(sight, { cut: state.cut, labels: state.labels, clusters: tree.cut(state.cut) });
      state.pendingUntil = performance.now() + PENDING_MS;
      state.open = findOpen();
      // The picture follows every step of a slider; the list, which costs more, waits for a pause.
      clearTimeout(listing);
      listing = setTimeout(() => root.isConnected && list.update(), LIST_DELAY_MS);
      soon();
    },
  });
  controls.append(drawZoomer(scale, () => move(WHOLE)));

  const root = html("div", { class: "matrix" }, [controls, plot, list.element]);
  root.style.gridTemplate = `${CONTROLS_PX}px ${height}px / ${width - asideOf(width)}px ${asideOf(width)}px`;
  root.addEventListener("focusin", ({ target }) => (state.focused = /** @type {HTMLElement} */ (target).dataset.focus ?? ""));
  // Removing a focused element also takes its focus, and that focus is to come back.
  root.addEventListener("focusout", () => queueMicrotask(() => {
    if (root.isConnected && !root.matches(":focus-within")) state.focused = "";
  }));
  stage.element.append(root);

  return {
    layers: [base.layer],
    select,
    placed() {
      /** @type {HTMLElement | null} */ (root.querySelector(`[data-focus="${state.focused}"]`))?.focus({ preventScroll: true });
    },
  };
}
