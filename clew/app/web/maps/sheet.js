/** Puts maps on one sheet, so that they share their layers and are saved as one picture. */

import { canvasLayer, themeOf } from "../kit/canvas.js";
import { html, svg } from "../kit/dom.js";
import { loadStyle } from "../kit/sheet.js";
import { paintLights, paintPoints } from "./paint.js";
import { listen } from "./pointing.js";
import { labeller, speak } from "./words.js";

/** @typedef {import("./map.js").PointMap} PointMap */

export const HEAD_PX = 26; // leave this above each map's box, for its title
const CROWD = 1000;
const KEYS = "Arrow keys go from point to point, Enter anchors one, Shift with an arrow moves it, and + and - zoom.";
const style = await loadStyle(new URL("style.css", import.meta.url));

/**
 * The element is `aria-busy` while points glide.
 * @param {Stage} stage @param {{width: number, height: number}} size @param {PointMap[]} maps
 * @param {object} view
 * @param {(map: PointMap) => MapHandlers} view.handlers
 * @param {() => boolean} view.trails
 */
export function drawSheet(stage, size, maps, { handlers, trails }) {
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  if (!shadow.adoptedStyleSheets.includes(style)) shadow.adoptedStyleSheets.push(style);
  const [theme, label] = [themeOf(stage.element), labeller(stage.element)];
  const grounds = maps.flatMap(({ box, points }) => [
    svg("rect", { class: "ground", ...box, rx: 6 }),
    svg("text", { class: "heading", x: box.x + 2, y: box.y - HEAD_PX / 2 }, [points.title]),
  ]);
  const words = maps.map(({ points }) => svg("g", { "data-map": points.key }));
  const [back, front] = [svg("svg", size, grounds), svg("svg", size, words)];
  const [base, lit] = [0, 1].map(() => canvasLayer(size.width, size.height));
  const areas = maps.map((map) => {
    const { key, title } = map.points;
    const about = { role: "group", "aria-label": `${title}. ${KEYS}`, "data-focus": key };
    const area = html("div", { class: "map", tabindex: 0, ...about });
    listen(placeAt(area, map.box), map, stage.tooltip, handlers(map), soon);
    return area;
  });
  const element = html("div", { class: "maps" }, [back, base.element, lit.element, front, ...areas]);

  const crowded = maps.some(({ ranked }) => ranked.length > CROWD);
  let handled = false;
  let painted = "";
  /** Each map's unseen elements, and the places that they were made for. */
  const spoken = maps.map(() => ({ places: "", elements: /** @type {Element[]} */ ([]) }));

  function light() {
    lit.paint((pen) => maps.forEach((map) => pen.within(map.box, () => paintLights(pen, map, theme))));
  }
  /** @param {boolean} handling whether a drag or a lasso is under way */
  function render(handling) {
    const gliding = maps.map((map) => map.place()).includes(true);
    // What moves in a drag is in the upper layer, so a crowd below is painted only once for it.
    const unchanged = crowded && handling && handled && !gliding;
    handled = handling;
    if (unchanged) return light();
    const options = { trails: trails(), gliding };
    // A click or a new selection moves no point, and so changes only the lights and the labels.
    const places = maps.map(({ memory }) => JSON.stringify([memory.zoom, [...memory.held]]));
    const look = JSON.stringify([places, options, maps.map(({ lights }) => lights.found && [...lights.found])]);
    if (gliding || look !== painted)
      base.paint((pen) => maps.forEach((map) => pen.within(map.box, () => paintPoints(pen, map, theme, options))));
    painted = look;
    light();
    maps.forEach((map, i) => {
      const wanted = gliding || handling ? "" : places[i];
      if (wanted !== spoken[i].places) {
        spoken[i] = { places: wanted, elements: wanted ? speak(map) : [] };
        words[i].replaceChildren(...spoken[i].elements);
      }
      for (const old of words[i].querySelectorAll(".point-label")) old.remove();
      if (!gliding) words[i].prepend(...label(map));
    });
    element.setAttribute("aria-busy", `${gliding}`);
    if (gliding) soon();
  }
  let frame = 0;
  function soon(handling = false) {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(() => element.isConnected && render(handling));
  }
  render(false);

  /** @type {Layer[]} */
  const layers = [{ svg: back, y: 0 }, base.layer, lit.layer, { svg: front, y: 0 }];
  return { element, layers, light, redraw: () => soon() };
}

/** @param {HTMLElement} element a child of the sheet @param {Box} box */
export function placeAt(element, { x, y, width, height }) {
  Object.assign(element.style, { left: `${x}px`, top: `${y}px`, width: `${width}px`, height: `${height}px` });
  return element;
}
