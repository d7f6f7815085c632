/** The map: pan, zoom, hover and click, drawing an area, and the strip of time. */

import { canvasLayer, themeOf } from "../../../app/web/kit/canvas.js";
import { button, html } from "../../../app/web/kit/dom.js";
import { onDrag, onWheel } from "../../../app/web/kit/gestures.js";
import { ARROWS, adds, isShortcut } from "../../../app/web/kit/keys.js";
import { count } from "../../../app/web/kit/text.js";
import { Camera } from "./camera.js";
import { makeAtlas } from "./gather.js";
import { makeLayout } from "./layout.js";
import { paintLights, paintMap } from "./paint.js";
import { describe, foundAt, labelOf } from "./pointing.js";
import { STRIP_PX, drawStrip } from "./strip.js";

const [TOOLS_PX, KEY_PX, CORNER_PX, MOST_CORNERS] = [22, 80, 8, 60];
const PICKED = "places:";
const [REST_MS, STRAY] = [150, 0.01];

/** The zoom and the tool outlive a redraw; the zoom, for as long as the scene has the same frame. */
const camera = new Camera();
let [framed, followed, sought, drawing] = ["", "", "", false];
/** By pane, the viewpoint that it has gone to. @type {WeakMap<Element, string>} */
const reopened = new WeakMap();

/** @type {Draw<MapData>} */
export default function draw(stage, data) {
  const { places, lines, time, routes } = data;
  const [width, height] = [stage.width, stage.height - TOOLS_PX - (time ? STRIP_PX : 0) - 1];
  Object.assign(camera, { width, height });
  const [base, lights] = [canvasLayer(width, height), canvasLayer(width, height)];
  lights.element.style.cssText += "position: absolute; inset: 0";
  base.element.style.display = "block";
  const twin = html("div", { class: "inert", style: "position: absolute; inset: 0; opacity: 0" });
  const style = "position: relative; overflow: hidden; touch-action: none; outline-offset: -2px";
  const plot = html("div", { class: "world", tabindex: 0, "aria-label": "Map. Arrows pan; plus and minus zoom.", style }, [base.element, lights.element, twin]);
  const aside = html("span", { class: "aside", style: "flex: 1; text-align: end; overflow: hidden; text-overflow: ellipsis" });
  const lasso = button("Draw an area", () => setDrawing(!drawing));
  const tools = html("div", { style: `display: flex; gap: 12px; white-space: nowrap; height: ${TOOLS_PX}px; align-items: baseline` }, [
    button("Zoom in", () => move(() => camera.zoom(2))),
    button("Zoom out", () => move(() => camera.zoom(0.5))),
    button("Show all", () => move(() => show([...settled.spots, ...settled.areas]))),
    lasso,
    time?.chosen ? button("Clear the dates", () => stage.act({ action: "dates" })) : null,
    aside,
  ]);
  const strip = time && drawStrip(stage, time, preview);
  stage.element.append(tools, plot, strip ?? "");

  const layOut = makeLayout(data, camera, getComputedStyle(plot).fontFamily);
  const settled = makeAtlas(data, places.count);
  const lit = { places: /** @type {number[]} */ ([]), lines: new Set(), hovered: /** @type {import("./pointing.js").Found | null} */ (null), loop: /** @type {number[][]} */ ([]) };
  let [frame, rest] = [0, 0];
  /** @param {number[]} shown */
  const show = (shown, stray = 0) => camera.fit(shown.flatMap((i) => reach(settled, i)), stray);
  const stops = routes.flatMap((route) => route.stops);
  if (framed !== `${data.frame}` || (stops.length && followed !== `${routes.map(({ id }) => id)}`)) {
    show([stops, data.inside].find((some) => some.length) ?? [...settled.spots, ...settled.areas], STRAY);
  }
  [framed, followed] = [`${data.frame}`, `${routes.map(({ id }) => id)}`];
  const [scope, ...pinned] = data.viewpoint.split(" ");
  const [x, y, across] = pinned.map(Number);
  const reopens = scope === data.frame[0] && Number.isFinite(x + y + across) && reopened.get(stage.pane) !== data.viewpoint;
  if (reopens) {
    reopened.set(stage.pane, data.viewpoint);
    camera.look(x, y, width / across);
  }
  let stays = reopens; // even if the finding's selection is out of sight
  camera.pan(0, 0);
  const picture = { camera, atlas: settled, theme: themeOf(plot), layout: layOut(settled, routes) };

  const light = () => lights.paint((pen) => paintLights(pen, picture, lit));
  function paint() {
    frame = 0;
    picture.layout = layOut(picture.atlas, routes);
    base.paint((pen) => paintMap(pen, picture, data.within));
    light();
    plot.dataset.view = `${camera.x} ${camera.y} ${camera.k}`;
    plot.ariaBusy = "true";
    clearTimeout(rest);
    rest = setTimeout(comeToRest, REST_MS);
  }
  /** What need not follow every frame: the note, and unseen buttons for the keyboard. */
  function comeToRest() {
    const { unseen, labels } = picture.layout;
    aside.textContent = drawing ? "Drag around the area." : unseen ? `Zoom in for ${count(unseen, "lighter line")}.` : "";
    const buttons = labels.flatMap(({ mark, box }) => {
      if (!mark) return [];
      const style = `position: absolute; left: ${box.x}px; top: ${box.y}px; width: ${box.width}px; height: ${box.height}px`;
      const stop = html("button", { type: "button", style, "aria-label": labelOf(places, mark.lead) });
      stop.onclick = (event) => choose({ mark }, adds(event));
      stop.onfocus = () => ((lit.hovered = { mark }), light());
      return [stop];
    });
    twin.replaceChildren(...buttons);
    plot.ariaBusy = "false";
  }
  /** @param {() => void} change */
  function move(change) {
    change();
    lit.hovered = null;
    frame ||= requestAnimationFrame(paint);
  }
  /** @param {number[] | null} range of periods */
  function preview(range) {
    if (!time?.cells) return;
    const [{ place, period, count }, counts] = [time.cells, new Uint32Array(places.id.length)];
    if (range) period.forEach((at, i) => at >= range[0] && at <= range[1] && (counts[place[i]] += count[i]));
    move(() => (picture.atlas = range ? makeAtlas(data, counts) : settled));
  }
  /** @param {boolean} on */
  function setDrawing(on) {
    [drawing, lit.loop] = [on, []];
    lasso.textContent = on ? "Stop drawing" : "Draw an area";
    plot.style.cursor = on ? "crosshair" : "grab";
    light();
    comeToRest();
  }
  /** @param {import("./pointing.js").Found | null} found @param {boolean} add */
  function choose(found, add) {
    const own = found?.mark?.places ?? found?.line?.strand.lines.flatMap((i) => [lines.source[i], lines.target[i]]) ?? [];
    if (own.length > data.most * (found?.line ? 2 : 1)) return move(() => show(own));
    stage.act({ action: found?.line ? "lines" : "places", ids: own.map((i) => places.id[i]), add });
  }

  /** @param {MouseEvent} event @returns {[number, number]} */
  const inside = ({ clientX, clientY }) => {
    const { left, top } = plot.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  /** @param {PointerEvent} press @returns {import("../../../app/web/kit/gestures.js").Gesture} */
  const drawArea = (press) => ({
    move(event) {
      const [[x, y], [lastX, lastY]] = [inside(event), lit.loop.at(-1) ?? inside(press)];
      if (!lit.loop.length) lit.loop.push(inside(press));
      if (Math.hypot(x - lastX, y - lastY) > CORNER_PX) lit.loop.push([x, y]);
      light();
    },
    drop() {
      const corners = shortened(cornersOf(lit.loop), camera.k / 3).map(([left, top]) => camera.degrees(left, top));
      if (corners.length > 2) stage.act({ action: "area", corners });
      setDrawing(false);
    },
    cancel: () => setDrawing(false),
  });
  onDrag(plot, (press) => {
    stage.tooltip.hide();
    return drawing || press.shiftKey ? drawArea(press) : { move: (_, dx, dy) => move(() => camera.pan(dx, dy)) };
  });
  onWheel(plot, {
    zoom: (factor, event) => (stage.tooltip.hide(), move(() => camera.zoom(factor, ...inside(event)))),
    pan: (dx) => move(() => camera.pan(dx, 0)),
  });
  lights.element.onclick = (event) => event.detail < 2 && !drawing && choose(foundAt(picture, ...inside(event)), adds(event));
  plot.ondblclick = (event) => move(() => camera.zoom(3, ...inside(event)));
  plot.onpointermove = (event) => {
    if (drawing) return;
    const found = foundAt(picture, ...inside(event));
    const changed = found?.mark !== lit.hovered?.mark || found?.line !== lit.hovered?.line;
    lit.hovered = found;
    if (changed) light();
    plot.style.cursor = found ? "pointer" : "grab";
    found ? stage.tooltip.show(event, describe(found, data, picture.atlas.counts)) : stage.tooltip.hide();
  };
  plot.onpointerleave = () => ((lit.hovered = null), light(), stage.tooltip.hide());
  plot.onkeydown = (event) => {
    const [way, factor] = [event.target === plot && ARROWS[event.key], { "+": 2, "=": 2, "-": 0.5 }[event.key]];
    if (event.key === "Escape") return drawing ? setDrawing(false) : stage.pick(null, false);
    if (isShortcut(event) || !(way || factor)) return;
    event.preventDefault();
    plot.focus();
    move(() => (way ? camera.pan(-way[0] * KEY_PX, -way[1] * KEY_PX) : camera.zoom(factor ?? 1)));
  };

  setDrawing(drawing);
  paint();
  const indexOf = new Map(places.id.map((id, i) => [id, i]));
  return {
    layers: [base.layer, lights.layer, ...(strip ? [{ svg: strip, y: height }] : [])],
    viewpoint: () => [data.frame[0], camera.x, camera.y, width / camera.k].join(" "),
    select({ picked }, elsewhere = []) {
      // A click's own marks are read from its id, so that it does not send the picture again.
      const located = [...elsewhere, ...picked.flatMap((id) => (id.startsWith(PICKED) ? id.slice(PICKED.length).split("|") : []))];
      const chosen = new Set(located);
      lit.places = located.flatMap((id) => indexOf.get(id) ?? []);
      lit.lines = new Set([...lines.source.keys()].filter((i) => chosen.has(`${places.id[lines.source[i]]}>${places.id[lines.target[i]]}`)));
      // What was chosen elsewhere is brought into sight, once.
      const spots = lit.hovered || stays ? [] : lit.places;
      stays &&= !located.length;
      const hidden = spots.length && !spots.some((i) => camera.sees(camera.left(settled.x[i]), camera.top(settled.y[i])));
      if (hidden && sought !== `${located}`) move(() => camera.look(settled.x[spots[0]], settled.y[spots[0]]));
      sought = `${located}`;
      light();
    },
  };
}

/** The points that must be in sight to show a place: a shape's are the corners of its main part.
 * @param {import("./gather.js").Atlas} atlas @param {number} i */
function reach({ x, y, shapes }, i) {
  const box = shapes[i]?.rings.find(({ box }) => box[0] < x[i] && x[i] < box[2] && box[1] < y[i] && y[i] < box[3])?.box;
  return box && box[2] - box[0] < 0.2 && box[3] - box[1] < 0.15 ? [box.slice(0, 2), box.slice(2)] : [[x[i], y[i]]];
}

/** With long edges halved, since each is read as the shorter way round the world. @param {number[][]} corners @param {number} most */
const shortened = (corners, most) =>
  corners.flatMap(([x, y], i) => {
    const [nextX, nextY] = corners[(i + 1) % corners.length];
    return Math.abs(nextX - x) > most ? [[x, y], [(x + nextX) / 2, (y + nextY) / 2]] : [[x, y]];
  });

/** Of a drawn loop. A stroke that is nearly straight is the diagonal of a box. @param {number[][]} loop */
function cornersOf(loop) {
  if (loop.length < 2) return [];
  const [[x0, y0], [x1, y1]] = [loop[0], loop[loop.length - 1]];
  const length = loop.slice(1).reduce((sum, [x, y], i) => sum + Math.hypot(x - loop[i][0], y - loop[i][1]), 0);
  if (length < 1.1 * Math.hypot(x1 - x0, y1 - y0)) return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]];
  return loop.filter((_, i) => i % Math.ceil(loop.length / MOST_CORNERS) === 0);
}
