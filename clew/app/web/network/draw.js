/** Draws a network, and under it any paths with a quotation for each step. */

import { button, html, svg } from "../kit/dom.js";
import { openMenu } from "../kit/menu.js";
import { drawPieces, foldRow } from "../kit/quote.js";
import { hasPage } from "../kit/pages.js";
import { mayEdit } from "../kit/role.js";
import { drawStanding } from "../kit/standing.js";
import { drawNetwork, fit, readTheme } from "./canvas.js";
import { labelAt, paintLabels, placeLabels } from "./ties.js";
import { copyCanvas } from "./twin.js";

const PATHS_SHARE = 0.4; // of the stage's height, for the picture over a list of paths
const MANY = 20; // nodes, which need more of it for their names to stay readable
const REST_MS = 80;

/** @param {Piece[]} row @returns {Piece[]} */
const inOneLine = (row) => row.map(([text, type]) => [text.replaceAll("\n", " · "), type]);

/** @param {Stage} stage @param {NetworkData["paths"]} paths */
function drawPaths(stage, paths) {
  const cards = paths.map(({ pick, names, steps, chain }, n) => {
    const figures = steps.map(({ pieces, lines, amount, source, document, start, end, others, says, standing, about, guess }) => {
      if (guess) return html("li", { dir: "auto" }, [html("b", {}, ["Unproven: "]), guess]);
      const read = button(source, () => stage.act({ action: "read", id: document, start, end }));
      return html("li", {}, [
        html("b", { dir: "auto" }, [says]),
        ...(about ? [" · ", drawStanding(standing, about)] : []),
        html("blockquote", { dir: "auto" }, drawPieces(lines ? inOneLine(foldRow(pieces, amount)) : pieces)),
        document ? read : html("span", { class: "aside" }, [source]),
        html("span", { class: "aside" }, [` ${others}`]),
      ]);
    });
    const line = drawPieces(names).flatMap((name, i) => (i ? [" → ", name] : [name]));
    const keep = button("Keep", () => stage.act({ action: "keep", ids: chain }));
    const card = html("li", { class: "card", tabindex: 0 }, [
      html("span", { class: "number" }, [`${n + 1}`]),
      html("span", { class: "heading" }, line),
      html("span", { class: "buttons" }, [chain.length && mayEdit() ? keep : null]),
      html("ol", { class: "says steps" }, figures),
    ]);
    const choose = (/** @type {MouseEvent | KeyboardEvent} */ event) =>
      event.target instanceof HTMLButtonElement ||
      stage.act({ action: "pick", id: pick, add: event.shiftKey });
    card.onclick = choose;
    card.onkeydown = (event) => void (event.key === "Enter" && choose(event));
    return card;
  });
  return cards;
}

/** @param {Stage} stage @param {{clientX: number, clientY: number}} at @param {NetworkNode} node */
function offer(stage, at, { id, label, expanded }) {
  const item = (/** @type {string} */ label, /** @type {string} */ action) => ({
    label,
    act: () => stage.act({ action, id, expanded }),
  });
  stage.tooltip.hide();
  openMenu(stage.element, at, [
    label,
    item("Add its neighbours", "expand"),
    item("Open its page", "open"),
    ...(hasPage("network") ? [item("Start from here", "start")] : []),
    item("Hide", "hide"),
  ]);
}

/** @type {Draw<NetworkData>} */
export default function draw(stage, data) {
  const marks = new Map([...data.nodes, ...data.edges].map((mark) => [mark.id, mark]));
  const nodeOf = (/** @type {unknown} */ id) => data.nodes.find((node) => node.id === id);
  const grown = data.nodes.some((node) => node.x === undefined);
  const share = data.paths.length ? (grown ? (data.nodes.length > MANY ? 2.1 : 1.6) : 1) * PATHS_SHARE : 1;
  const pane = html("div", { style: `height: ${Math.floor(share * stage.height)}px` });
  const twin = svg("svg");
  const cards = drawPaths(stage, data.paths);
  const fitter = button("Show all", () => fit(network, pane));
  stage.element.append(
    html("div", { class: "network" }, [pane, html("div", { class: "twin" }, [twin]), fitter]),
    html("ol", { class: "cards paths" }, cards),
  );

  let timer = 0;
  /** @type {TieLabel[]} */
  let labels = [];
  function copy() {
    if (!pane.isConnected) return;
    copyCanvas(twin, pane, network, data, labels);
    const outside = data.nodes
      .map(({ id }) => network.canvasToDOM(network.getPosition(id)))
      .filter(({ x, y }) => x < 0 || y < 0 || x > pane.clientWidth || y > pane.clientHeight).length;
    fitter.textContent = outside ? `Show all (${outside} outside)` : "Show all";
  }
  const network = drawNetwork(pane, data, () => {
    const theme = readTheme(pane);
    network.on("afterDrawing", (/** @type {CanvasRenderingContext2D} */ context) => {
      labels = placeLabels(network, data, theme.face);
      paintLabels(context, labels, theme);
      clearTimeout(timer);
      timer = setTimeout(copy, REST_MS);
    });
    network.redraw();
    copy();
  });

  /** @param {any} event vis-network's @returns {string | undefined} */
  const under = ({ pointer: { DOM } }) =>
    network.getNodeAt(DOM) ?? labelAt(labels, network.DOMtoCanvas(DOM)) ?? network.getEdgeAt(DOM);
  network.on("click", (/** @type {any} */ event) => {
    const { shiftKey: add } = event.event.srcEvent;
    show(); // the selection is Python's, which answers soon
    if (event.event.tapCount < 2) stage.act({ action: "pick", id: under(event) ?? "", add });
  });
  network.on("doubleClick", (/** @type {any} */ event) => {
    const node = nodeOf(under(event));
    if (node) stage.act({ action: "expand", id: node.id, expanded: node.expanded });
  });
  network.on("oncontext", (/** @type {any} */ event) => {
    const node = nodeOf(under(event));
    if (node) event.event.preventDefault(), offer(stage, event.event, node);
  });
  network.on("dragEnd", () => show());
  pane.onpointerleave = () => stage.tooltip.hide();
  pane.onpointermove = (event) => {
    const id = event.buttons ? "" : under({ pointer: { DOM: { x: event.offsetX, y: event.offsetY } } });
    const mark = marks.get(id ?? "");
    pane.style.cursor = mark ? "pointer" : "";
    if (mark) stage.tooltip.show(event, mark.about);
    else stage.tooltip.hide();
  };

  /** @param {Event} event */
  function focused({ target }) {
    const { x, bottom } = /** @type {Element} */ (target).getBoundingClientRect();
    const node = nodeOf(/** @type {Element} */ (target).getAttribute("data-id"));
    return { node, at: { clientX: x, clientY: bottom } };
  }
  twin.addEventListener("focusout", () => stage.tooltip.hide());
  twin.addEventListener("focusin", (event) => {
    const { node, at } = focused(event);
    if (node) stage.tooltip.show(at, node.about);
  });
  twin.onkeydown = (event) => {
    const { node, at } = focused(event);
    if (!node || !["Enter", " "].includes(event.key)) return;
    event.preventDefault();
    if (event.key === " ") offer(stage, at, node);
    else stage.act({ action: "pick", id: node.id, add: event.shiftKey });
  };

  /** @type {Selected} */
  let selected = { picked: [], members: [] };
  function show() {
    const { picked, members } = selected;
    const paths = data.paths.filter(({ pick }) => picked.includes(pick));
    const ids = [...picked, ...paths.flatMap(({ steps }) => steps.map(({ pick }) => pick))];
    const edges = data.edges.map(({ id }) => id).filter((id) => ids.includes(id));
    network.setSelection({ nodes: members.filter(nodeOf), edges }, { highlightEdges: false });
    cards.forEach((card, n) => (card.ariaCurrent = `${paths.includes(data.paths[n])}`));
  }
  return {
    layers: [{ svg: twin, y: 0 }],
    select: (next) => ((selected = next), show()),
  };
}
