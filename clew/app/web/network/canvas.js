/** Lays a network out with vis-network, and remembers its places and zoom from draw to draw. */

import { html } from "../kit/dom.js";
import { onWheel } from "../kit/gestures.js";
import { colourOf } from "../kit/palette.js";
import { clamp } from "../kit/range.js";

await new Promise((loaded, failed) => {
  const script = html("script", { src: "/clew-vis/vis-network.min.js" });
  document.head.append(Object.assign(script, { onload: loaded, onerror: failed }));
});
const { vis } = /** @type {any} */ (window);

export const FONT_PX = 13;
const ARROW_PX = 190; // room for a label
const MOST_ZOOM = 1;
const [FARTHEST, NEAREST] = [0.05, 10]; // scales that the wheel reaches

/** @type {{origin: string, network: VisNetwork, places: Record<string, {x: number, y: number}>, view?: object} | undefined} */
let before;

/** @param {HTMLElement} element */
export function readTheme(element) {
  const style = getComputedStyle(element);
  const [paper, accent] = ["background", "primary"].map((name) =>
    style.getPropertyValue(`--st-${name}-color`).trim(),
  );
  return { ink: style.color, face: style.fontFamily, paper, accent };
}

/** @param {VisNetwork} network */
export const fit = (network) => network.fit({ maxZoomLevel: MOST_ZOOM });

/**
 * Known nodes stay where they were, and only new ones are moved by the physics.
 * @param {HTMLElement} element @param {NetworkData} data @param {() => void} ready
 */
export function drawNetwork(element, data, ready) {
  const old = before?.origin === data.origin ? before : undefined;
  const places = old?.places ?? {};
  before?.network.destroy();
  const { ink, face, paper, accent } = readTheme(element);
  for (const { id, x, y } of data.nodes) if (x !== undefined && y !== undefined) places[id] ??= { x, y };
  const nodes = data.nodes.map(({ group, ...node }, n) => {
    const edge = data.edges.find(
      ({ from, to }) => (from === node.id && places[to]) || (to === node.id && places[from]),
    );
    const near = edge && (places[edge.from] ?? places[edge.to]);
    const beside = near && { x: near.x + 70 * Math.cos(2.4 * n), y: near.y + 70 * Math.sin(2.4 * n) };
    const background = colourOf(group);
    const color = { background, border: node.opened ? ink : background };
    return {
      ...node,
      ...(places[node.id] ?? beside),
      fixed: node.id in places,
      color: { ...color, highlight: { background, border: accent }, hover: { background, border: ink } },
    };
  });
  const edges = data.edges.map(({ bend, ...edge }) => {
    if (bend === undefined) return edge;
    const type = bend > 0 ? "curvedCW" : "curvedCCW";
    return {
      ...edge,
      length: ARROW_PX,
      arrows: { to: { enabled: true, scaleFactor: 0.7 } },
      color: { color: ink, highlight: accent, hover: ink },
      font: { color: ink, face, size: FONT_PX - 1, align: "top", strokeColor: paper, strokeWidth: 4 },
      labelHighlightBold: false,
      smooth: { enabled: bend !== 0, type, roundness: Math.min(1, 0.22 * Math.abs(bend)) },
    };
  });
  const unplaced = nodes.some((node) => !node.fixed);
  const set = new vis.DataSet(nodes);
  const network = new vis.Network(
    element,
    { nodes: set, edges },
    {
      autoResize: false,
      layout: { randomSeed: 1, improvedLayout: false },
      nodes: {
        borderWidth: 1.5,
        borderWidthSelected: 4,
        labelHighlightBold: false,
        font: { color: ink, face, size: FONT_PX, strokeColor: paper, strokeWidth: 3 },
      },
      edges: { smooth: false, color: { color: "#8c96a380", highlight: accent, hover: ink } },
      interaction: { hover: true, selectConnectedEdges: false },
      physics: {
        enabled: unplaced,
        solver: "forceAtlas2Based",
        forceAtlas2Based: { gravitationalConstant: -55, centralGravity: 0.012, springLength: 70 },
        stabilization: { iterations: 300, updateInterval: 300, fit: false },
      },
    },
  );
  element.querySelector(".vis-network")?.removeAttribute("tabindex"); // the twin takes the keys
  followWheel(element, network);
  const now = (before = { origin: data.origin, network, places, view: old?.view });

  function remember() {
    Object.assign(places, network.getPositions());
    now.view = { position: network.getViewPosition(), scale: network.getScale() };
  }

  function settle() {
    network.setOptions({ physics: false });
    const found = network.getPositions();
    if (!nodes.some((node) => node.fixed)) widen(found, element.clientWidth / element.clientHeight);
    separate(found, nodes, data.edges);
    set.update(
      nodes.map(({ id, size }) => {
        const vadjust = labelAbove(id, found, data.edges) ? -(2 * size + FONT_PX + 13) : 0;
        return { id, fixed: false, ...found[id], font: { vadjust } };
      }),
    );
    if (now.view) network.moveTo(now.view);
    else fit(network);
    remember();
    network.on("afterDrawing", () => element.isConnected && remember());
    ready();
  }

  if (unplaced) network.once("stabilizationIterationsDone", settle);
  else queueMicrotask(() => before === now && settle());
  return network;
}

/** In place of vis-network's own wheel, whose step ignores how far it was turned.
 * @param {HTMLElement} element @param {VisNetwork} network */
function followWheel(element, network) {
  onWheel(element, {
    zoom(factor, { clientX, clientY }) {
      const [{ left, top }, { x, y }] = [element.getBoundingClientRect(), network.getViewPosition()];
      const still = network.DOMtoCanvas({ x: clientX - left, y: clientY - top });
      const scale = clamp(network.getScale() * factor, FARTHEST, NEAREST);
      const share = network.getScale() / scale;
      network.moveTo({ scale, position: { x: still.x + (x - still.x) * share, y: still.y + (y - still.y) * share } });
    },
    pan: (dx) => network.moveTo({ offset: { x: dx, y: 0 } }),
  });
}

/** Stretches a layout to the shape of its pane, which also makes room for labels.
 * @param {Record<string, {x: number, y: number}>} places @param {number} aspect */
function widen(places, aspect) {
  const all = Object.values(places);
  const extent = (/** @type {number[]} */ values) => Math.max(...values) - Math.min(...values) + 60;
  const own = extent(all.map(({ x }) => x)) / extent(all.map(({ y }) => y));
  const stretch = Math.sqrt(Math.min(3, Math.max(1, aspect / own)));
  for (const place of all) [place.x, place.y] = [place.x * stretch, place.y / stretch];
}

/** A name stands over its node if the node's arrows, with their own labels, run downwards.
 * @param {string} id @param {Record<string, {x: number, y: number}>} places @param {NetworkEdge[]} edges */
function labelAbove(id, places, edges) {
  const arrows = edges.filter(({ label, from, to }) => label && (from === id || to === id));
  const drops = arrows.map(({ from, to }) => places[from === id ? to : from].y - places[id].y);
  return drops.reduce((sum, drop) => sum + drop, 0) > FONT_PX;
}

/** Pushes new nodes off the labels of asserted links, and says whether any had to move.
 * @param {Record<string, {x: number, y: number}>} places
 * @param {{id: string, label: string, fixed: boolean}[]} nodes @param {NetworkEdge[]} arrows */
function clearArrows(places, nodes, arrows) {
  let moved = false;
  for (const { from, to } of arrows) {
    const [a, b] = [places[from], places[to]];
    for (const { id, label, fixed } of nodes) {
      const place = places[id];
      const [x, y] = [place.x - (a.x + b.x) / 2, place.y + FONT_PX - (a.y + b.y) / 2];
      const aside = Math.max(0, Math.abs(x) - 0.2 * FONT_PX * label.length); // from its name's nearer end
      const [angle, short] = [Math.atan2(y, x), ARROW_PX / 3.6 - Math.hypot(aside, y)];
      if (fixed || id === from || id === to || short <= 0) continue;
      place.x += (short + 1) * Math.cos(angle);
      place.y += (short + 1) * Math.sin(angle);
      moved = true;
    }
  }
  return moved;
}

/** Moves new nodes until their labels are clear of others, of which the physics knows nothing.
 * @param {Record<string, {x: number, y: number}>} places
 * @param {{id: string, label: string, size: number, fixed: boolean}[]} nodes
 * @param {NetworkEdge[]} edges */
function separate(places, nodes, edges) {
  const arrows = edges.filter(({ label }) => label);
  for (let round = 0, moved = true; moved && round < 80; round++) {
    moved = clearArrows(places, nodes, arrows);
    const lifts = new Map(nodes.map(({ id }) => [id, labelAbove(id, places, arrows) ? FONT_PX + 4 : 0]));
    nodes.forEach((a, n) => {
      for (const b of nodes.slice(n + 1)) {
        const [p, q] = [places[a.id], places[b.id]];
        const wide = 0.25 * FONT_PX * (a.label.length + b.label.length) + 10 - Math.abs(p.x - q.x);
        const gap = p.y - (lifts.get(a.id) ?? 0) - (q.y - (lifts.get(b.id) ?? 0));
        const high = a.size + b.size + FONT_PX + 12 - Math.abs(gap);
        if (wide <= 0 || high <= 0 || (a.fixed && b.fixed)) continue;
        const axis = wide < high ? "x" : "y";
        const push = (Math.min(wide, high) / 2 + 1) * (Math.sign(axis === "x" ? p.x - q.x : gap) || 1);
        if (!a.fixed) p[axis] += push;
        if (!b.fixed) q[axis] -= push;
        moved = true;
      }
    });
  }
}
