/** The Grid: regions and axes in SVG, with marks and lines on canvas between them. */

import { canvasLayer, themeOf } from "../../../app/web/kit/canvas.js";
import { html, svg } from "../../../app/web/kit/dom.js";
import { inset } from "../../../app/web/kit/range.js";
import { loadStyle } from "../../../app/web/kit/sheet.js";
import { shortener } from "../../../app/web/kit/text.js";
import { panned, WHOLE, zoomed } from "../../../app/web/kit/zoom.js";
import { drawActions, drawKinds } from "./bars.js";
import { isList, layOut } from "./layout.js";
import { makeModel } from "./model.js";
import { paintLit, paintPanel } from "./paint.js";
import { listen } from "./pointing.js";
import { drawLabels, drawRegion, drawTethers, rowWidth, smallType, tickWidth } from "./regions.js";
import { drawTracks } from "./spans.js";

const LOWEST_REGION_PX = 92; // the picture scrolls rather than squeeze a region further
const TALLEST_PX = 2400;
const MOST_SPOKEN = 1000; // metanodes that are also elements, for screen readers
const style = await loadStyle(new URL("style.css", import.meta.url));

// A new scene keeps the zoom, if its substrate is the same, and the keyboard's focus.
let [zoom, zoomedLayout, focused] = [WHOLE, "", ""];

/** @type {Draw<GridData>} */
export default function draw(stage, data) {
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  if (!shadow.adoptedStyleSheets.includes(style)) shadow.adoptedStyleSheets.push(style);
  if (zoomedLayout !== data.layout) [zoom, zoomedLayout] = [WHOLE, data.layout];
  const model = makeModel(data);
  const theme = themeOf(stage.element);
  const type = smallType(stage.element, shortener(stage.element));
  const ticks = data.regions.map((region, i) => (isList(region) ? rowWidth(data, i, type) : tickWidth(region.y, type)));
  // Regions above one another get one margin, so that their columns line up.
  const margins = data.regions.map(({ box }) =>
    Math.max(...ticks.filter((_, i) => data.regions[i].box[0] === box[0])),
  );
  /** @type {Selected} */
  let selection = { picked: [], members: [] };
  /** @type {string[]} */
  let located = [];
  /** @type {GridPanel[]} */
  let panels = [];

  /** @param {number} factor @param {number} [x] @param {number} [y] */
  const zoomBy = (factor, x, y) => ((zoom = zoomed(zoom, factor, x, y)), soon());
  const chosen = () => {
    const own = selection.picked.every((id) => id.startsWith("cell:") && data.cells.id.includes(id));
    return own ? selection.picked : selection.members;
  };
  const actions = drawActions(stage, data, chosen, zoomBy);
  const kinds = html("div", { class: "sides" }, data.sides.map((side) => drawKinds(stage, data, side)));
  const bars = html("div", { class: "bars" }, [kinds, actions.element]);
  stage.element.append(bars);

  const lowest = Math.min(...data.regions.map(({ box }) => box[3]));
  const needed = Math.min(TALLEST_PX, Math.round(LOWEST_REGION_PX / lowest));
  const size = { width: stage.width, height: Math.max(needed, stage.height - bars.offsetHeight - 1) };
  const [back, front] = [svg("svg", size), svg("svg", size)];
  const [base, lit] = [0, 1].map(() => canvasLayer(size.width, size.height));
  const label =
    "The grid. Arrow keys go from mark to mark, L through a mark's lines and F to the other filter. " +
    "Enter selects, and Shift with an arrow moves.";
  const sheet = html(
    "div",
    { class: "grid", tabindex: 0, role: "group", "aria-label": label, "data-focus": "grid" },
    [back, base.element, lit.element, front],
  );
  stage.element.append(sheet);

  /** @type {GridTarget | null} */
  let hovered = null;
  let blank = true;
  function light() {
    const wasBlank = blank;
    blank = !hovered && !selection.picked.length;
    if (blank && wasBlank) return; // a canvas that was never painted costs nothing to show
    const marks = new Set([...selection.picked, ...selection.members, ...located].flatMap(model.marksOf));
    const picked = new Set(selection.picked.filter((id) => id.startsWith("lines:")));
    base.element.classList.toggle("dim", hovered !== null && !data.nodes);
    lit.paint((pen) => {
      for (const panel of panels)
        pen.within(panel.box, () => {
          const isPicked = (/** @type {number} */ line) => picked.has(model.identify({ panel, line }));
          const lines = picked.size ? [...panel.curves.keys()].filter(isPicked) : [];
          // A line's pick holds all the nodes at its ends, whose other lines are not meant.
          const own = picked.size && picked.size === selection.picked.length ? new Set() : marks;
          paintLit(pen, model, panel, { marks: own, lines }, theme.accent);
          if (!hovered) return;
          const { mark, line } = hovered;
          const here = line !== undefined && hovered.panel.side === panel.side;
          const under = { marks: new Set(mark === undefined ? [] : [mark]), lines: here ? [line] : [] };
          paintLit(pen, model, panel, under, theme.text);
        });
    });
  }

  /** @param {GridPanel} panel */
  function speak({ discs: { x, y, r } }) {
    if (data.nodes || x.length > MOST_SPOKEN) return [];
    return [...x.keys()]
      .filter((cell) => r[cell])
      .map((cell) => {
        const about = { class: "spoken", role: "button", "aria-label": model.placeOf(cell) };
        return svg("circle", { ...about, cx: x[cell], cy: y[cell], r: r[cell] });
      });
  }

  function render() {
    panels = layOut(data, { x: 0, y: 0, ...size }, zoom, margins, model.moved);
    const regions = panels.flatMap(({ frames }) =>
      frames.flatMap((frame, i) => (frame ? [drawRegion(data, i, frame, type)] : [])),
    );
    back.replaceChildren(...regions.map(({ ground }) => ground), ...panels.flatMap(drawTethers));
    base.paint((pen) => {
      for (const panel of panels) pen.within(panel.box, () => paintPanel(pen, model, panel, theme.paper));
    });
    front.replaceChildren(
      ...regions.map(({ words }) => words),
      ...panels.flatMap((panel) => [
        ...drawTracks(stage, data, panel),
        ...(data.labels ? drawLabels(model, panel, type) : []),
        ...speak(panel),
      ]),
    );
    light();
  }
  let frame = 0;
  function soon() {
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(render);
  }

  listen(stage, sheet, model, {
    panels: () => panels,
    hover(target) {
      const same = target?.mark === hovered?.mark && target?.line === hovered?.line && target?.panel === hovered?.panel;
      hovered = target;
      if (!same) light();
    },
    move({ box }, mark, x, y) {
      const [across, down] = [inset((x - box.x) / box.width), inset((y - box.y) / box.height)];
      model.moved.set(mark, [(across - zoom.x) / zoom.k, (down - zoom.y) / zoom.k]);
      soon();
    },
    pan: (dx, dy) => zoom.k > 1 && ((zoom = panned(zoom, dx, dy)), soon()),
    zoom: zoomBy,
  });
  render();

  const controls = [...stage.element.querySelectorAll("[data-focus]")];
  const again = controls.find((control) => control.getAttribute("data-focus") === focused);
  if (document.activeElement === document.body && (again instanceof HTMLElement || again instanceof SVGElement))
    again.focus({ preventScroll: true });
  stage.element.addEventListener("focusin", ({ target }) => {
    focused = /** @type {Element} */ (target).getAttribute("data-focus") ?? "";
  });

  return {
    layers: [{ svg: back, y: 0 }, base.layer, lit.layer, { svg: front, y: 0 }],
    select(next, marks = []) {
      [selection, located] = [next, marks];
      actions.refresh();
      light();
    },
  };
}
