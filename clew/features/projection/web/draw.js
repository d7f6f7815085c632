/** The Projection: items and attributes side by side, each showing its values in the other. */

import { themeOf } from "../../../app/web/kit/canvas.js";
import { html } from "../../../app/web/kit/dom.js";
import { loadStyle } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";
import { makeMap, newMemory } from "../../../app/web/maps/map.js";
import { drawSheet, HEAD_PX, placeAt } from "../../../app/web/maps/sheet.js";
import { drawHead } from "./heads.js";
import { drawPanel } from "./panel.js";
import { drawSliders } from "./sliders.js";
import { LETTERS, percent, valuesIn } from "./values.js";

const [GAP_PX, LOWEST_PX] = [10, 220];
const [PANEL_WIDTH_PX, PANEL_HEIGHT_PX] = [200, 84];
const ITEMS_SHARE = 0.58; // of the width, beside the map of attributes
const WIDE_PX = 900; // from here on the panel is beside the maps, and not below
const MOST_REGROUPED = 20; // each is a step of its own
const style = await loadStyle(new URL("style.css", import.meta.url));

/** What outlives a drawing of the same table. */
const remember = (table = "") => ({ table, maps: [newMemory(), newMemory()], search: "", focused: "" });
let kept = remember();
let trails = false;

/** @param {number} width @param {number} height @param {boolean} sliders */
function layOut(width, height, sliders) {
  const wide = width >= WIDE_PX;
  const across = width - GAP_PX - (wide ? PANEL_WIDTH_PX + GAP_PX : 0);
  const down = height - HEAD_PX - (wide ? 0 : PANEL_HEIGHT_PX + 4);
  const first = Math.round(sliders ? across - Math.min(280, across / 2) : across * ITEMS_SHARE);
  return {
    boxes: [
      { x: 0, y: HEAD_PX, width: first, height: down },
      { x: first + GAP_PX, y: HEAD_PX, width: across - first, height: down },
    ],
    panel: wide
      ? { x: width - PANEL_WIDTH_PX, y: 0, width: PANEL_WIDTH_PX, height }
      : { x: 0, y: height - PANEL_HEIGHT_PX, width, height: PANEL_HEIGHT_PX },
    wide,
  };
}

/** @type {Draw<ProjectionData>} */
export default function draw(stage, data) {
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  if (!shadow.adoptedStyleSheets.includes(style)) shadow.adoptedStyleSheets.push(style);
  if (kept.table !== data.table) kept = remember(data.table);
  const { sides } = data;
  let valuesOf = valuesIn(data);
  /** @type {ProjectionPoint | null} */
  let inspected = data.detail;
  /** @type {ProjectionPoint | null} */
  let hovered = null;
  let compared = data.comparison?.items ?? [];
  /** @type {Selected} */
  let selection = { picked: [], members: [] };

  const sentence = html("p", { class: "sentence", role: "status" }, [data.sentence]);
  const search = html("input", { type: "search", placeholder: "Find a name", "aria-label": "Find on the maps", "data-focus": "search" });
  const trailing = html("input", { type: "checkbox", "data-focus": "trails" });
  const matches = html("span", { class: "aside" });
  [search.value, trailing.checked] = [kept.search, trails];
  const under = html("div", {}, [html("label", { title: "Show where each point came from" }, [trailing, "Trails"]), matches]);
  const bar = html("div", { class: "steering" }, [sentence, html("div", {}, [search, under])]);
  stage.element.append(bar);
  bar.style.height = `${bar.offsetHeight}px`;

  const size = { width: stage.width, height: Math.max(LOWEST_PX, stage.height - bar.offsetHeight - 1) };
  const { boxes, ...room } = layOut(size.width, size.height, data.sliders);
  const maps = sides.slice(0, data.sliders ? 1 : 2).map((side, s) => makeMap(side, boxes[s], kept.maps[s], data.layout));
  const sheet = drawSheet(stage, size, maps, { handlers, trails: () => trails });
  const heads = maps.map((map, s) => drawHead(stage, data, sides[s], map, refresh));
  const sliders = data.sliders
    ? drawSliders(stage, data, { hover: (index) => hover(1, index), click: (index) => (inspect({ side: 1, index }), refresh()) })
    : null;
  const panel = html("section", { class: room.wide ? "values tall" : "values", "aria-label": "Selected point" });
  const above = (/** @type {number} */ s) => ({ ...boxes[s], y: 0, height: HEAD_PX });
  sheet.element.append(...heads.map(({ element }, s) => placeAt(element, above(s))));
  if (sliders) {
    const about = html("span", { class: "aside" }, ["importance, and below it items' values"]);
    sheet.element.append(placeAt(html("div", { class: "list-head" }, [sides[1].title, about]), above(1)), placeAt(sliders.element, boxes[1]));
  }
  sheet.element.append(placeAt(panel, room.panel));
  stage.element.append(sheet.element);

  function setLights() {
    const lit = hovered ?? inspected;
    const values = lit && valuesOf(lit);
    const members = new Set([...selection.members, ...selection.picked.flatMap((id) => id.split(" "))]);
    maps.forEach(({ lights, points }, s) => {
      lights.hovered = hovered?.side === s ? hovered.index : -1;
      lights.rings = lit?.side === s ? null : values;
      lights.chosen = new Set(members.size ? [...points.ids.keys()].filter((i) => members.has(points.ids[i])) : []);
      if (inspected?.side === s) lights.chosen.add(inspected.index);
      if (s === 0) for (const index of compared) lights.chosen.add(index);
    });
    const marked = new Set([...compared, ...(hovered?.side === 0 ? [hovered.index] : [])]);
    sliders?.mark(
      [...marked].flatMap((index) => {
        const shares = valuesOf({ side: 0, index });
        return shares ? [{ at: compared.indexOf(index), shares }] : [];
      }),
    );
  }
  function showPanel() {
    panel.replaceChildren(...drawPanel(stage, data, inspected, chooseGroup));
  }
  /** Its points then move as one. @param {ProjectionData["groups"][number]} chosen */
  function chooseGroup({ id, rows }) {
    const { held, group } = maps[0].memory;
    for (const i of group) held.get(i) || held.delete(i);
    group.clear();
    for (const i of rows) group.add(i), held.has(i) || held.set(i, null);
    if (sides[0].pickable) stage.pick({ id }, false);
    refresh();
  }
  function refresh() {
    for (const head of heads) head.refresh();
    setLights();
    sheet.redraw();
  }
  /** @param {number} side @param {number} index */
  function hover(side, index) {
    hovered = index < 0 ? null : { side, index };
    setLights();
    sheet.light();
  }
  /** @param {ProjectionPoint | null} point @param {boolean} [add] to the shared selection */
  function inspect(point, add = false) {
    const before = inspected;
    inspected = point;
    if (!point) compared = [];
    else if (sliders && point.side === 0 && !compared.includes(point.index)) compared = [...compared, point.index].slice(-LETTERS.length);
    showPanel();
    if (point) {
      const { key, ids, pickable } = sides[point.side];
      stage.act({ action: "inspect", side: key, id: ids[point.index], compared: compared.map((i) => sides[0].ids[i]) });
      if (pickable && (add || `${selection.picked}` !== ids[point.index])) stage.pick({ id: `${key}:${point.index}` }, add);
      return;
    }
    if (before) stage.act({ action: "inspect" });
    if (selection.picked.length) stage.pick(null, false);
  }

  /** Teaches the weights, if the points have left or joined a cluster. @param {number[]} indexes @param {number[]} clusters */
  function regroup(indexes, clusters) {
    const { held } = maps[0].memory;
    const moves = indexes.map((i) => {
      const around = maps[0].clustersAt(i);
      return { i, cluster: around.includes(clusters[i]) ? clusters[i] : (around[0] ?? -1) };
    });
    const changed = moves.filter(({ i, cluster }) => cluster !== clusters[i]);
    if (changed.length && changed.length <= MOST_REGROUPED) {
      // A cluster is named by a member, since its number may change with the next step.
      const { ids } = sides[0];
      const member = (/** @type {number} */ cluster) => ids.find((_, i) => clusters[i] === cluster && !held.get(i));
      const moved = changed.map(({ i, cluster }) => [ids[i], cluster < 0 ? null : (member(cluster) ?? null)]);
      return stage.act({ action: "regroup", moved });
    }
    for (const i of indexes) held.delete(i);
    sentence.textContent = changed.length
      ? `Up to ${MOST_REGROUPED} items can change cluster at once. Lasso fewer.`
      : "That move changed no cluster, so nothing was learned. Drop an item inside another outline, or outside its own.";
  }

  /** @param {import("../../../app/web/maps/map.js").PointMap} map @returns {MapHandlers} */
  function handlers({ points, memory: { held, group } }) {
    const s = points.key === "items" ? 0 : 1;
    const side = sides[s];
    return {
      describe: (i) => [side.names[i], `Importance ${percent(side.importance[i])}`, ...(side.coloured?.[i] ? [side.coloured[i]] : [])],
      hover: (index) => hover(s, index),
      zoom: () => heads[s].refresh(),
      click(index, add) {
        const was = sliders ? compared.includes(index) : inspected?.side === s && inspected.index === index;
        const again = was && (held.has(index) || side.clusters);
        if (again) held.delete(index);
        else if (index >= 0 && !side.clusters && !held.has(index)) held.set(index, null);
        if (index < 0 && side.clusters) held.clear();
        if (index < 0 || again) group.clear();
        if (again) compared = compared.filter((i) => i !== index);
        const next = again ? (compared.at(-1) ?? -1) : index;
        inspect(next < 0 ? null : { side: s, index: next }, add);
        refresh();
      },
      lasso(indexes) {
        group.clear();
        for (const i of indexes) group.add(i), held.has(i) || held.set(i, null);
        if (side.pickable && indexes.length) stage.pick({ id: `${side.key}:${indexes}` }, false);
        refresh();
      },
      drop(indexes) {
        if (side.clusters) regroup(indexes, side.clusters);
        refresh();
      },
    };
  }

  function find() {
    const fold = (/** @type {string} */ text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
    const wanted = fold((kept.search = search.value).trim());
    const found = sides.map(({ names }) => (wanted ? new Set([...names.keys()].filter((i) => fold(names[i]).includes(wanted))) : null));
    // A search that finds only attributes leaves the items readable, and the other way round.
    maps.forEach(({ lights }, s) => (lights.found = !found[s]?.size && found[1 - s]?.size ? null : found[s]));
    sliders?.list(found[1]);
    matches.textContent = wanted ? `${number(found.reduce((sum, one) => sum + (one?.size ?? 0), 0))} found` : "";
    refresh();
    return found;
  }
  search.oninput = find;
  search.onkeydown = ({ key }) => {
    if (key !== "Enter") return;
    const [first] = find().flatMap((found, side) => [...(found ?? [])].map((index) => ({ side, index })));
    if (first) maps[first.side]?.reveal(first.index), inspect(first), refresh();
  };
  trailing.onchange = () => ((trails = trailing.checked), sheet.redraw());
  showPanel();
  find();

  const again = [...stage.element.querySelectorAll("[data-focus]")].find((one) => one.getAttribute("data-focus") === kept.focused);
  if (document.activeElement === document.body && again instanceof HTMLElement) again.focus({ preventScroll: true });
  stage.element.addEventListener("focusin", ({ target }) => {
    kept.focused = /** @type {Element} */ (target).getAttribute("data-focus") ?? "";
  });

  return {
    layers: [...sheet.layers, ...(sliders ? [sliders.layer(boxes[1], themeOf(stage.element).text)] : [])],
    select(next) {
      selection = next;
      refresh();
    },
    update(next) {
      [data, inspected, valuesOf] = [next, next.detail, valuesIn(next)];
      const focused = panel.querySelector(":focus")?.tagName;
      compared = next.comparison?.items ?? [];
      showPanel();
      if (focused) /** @type {HTMLElement | null} */ (panel.querySelector(focused))?.focus({ preventScroll: true });
      refresh();
    },
  };
}
