/** Pointer and keys on the marks and lines: details, selection, moving, panning and the menu. */

import { onDrag, onWheel } from "../../../app/web/kit/gestures.js";
import { along, curveAt, discAt, discBeside } from "../../../app/web/kit/hit.js";
import { adds, ARROWS, isShortcut } from "../../../app/web/kit/keys.js";
import { openMenu } from "../../../app/web/kit/menu.js";
import { binAt, holds, isList } from "./layout.js";

const NUDGE_PX = 8;

/** The id of the mark that the keys are on, which outlives a drawing. */
let keyed = "";
/** Which of the two filters they are in. */
let keyedSide = 0;

/**
 * @param {Stage} stage @param {HTMLElement} sheet @param {import("./model.js").Model} model
 * @param {object} view
 * @param {() => GridPanel[]} view.panels
 * @param {(target: GridTarget | null) => void} view.hover
 * @param {(panel: GridPanel, mark: number, x: number, y: number) => void} view.move
 * @param {(dx: number, dy: number) => void} view.pan in shares of a panel
 * @param {(factor: number, x?: number, y?: number) => void} view.zoom
 */
export function listen(stage, sheet, model, { panels, hover, move, pan, zoom }) {
  /** @param {MouseEvent} event */
  function locate({ clientX, clientY }) {
    const origin = sheet.getBoundingClientRect();
    const [x, y] = [clientX - origin.x, clientY - origin.y];
    return { x, y, panel: panels().find(({ box }) => holds(box, x, y)) ?? panels()[0] };
  }
  /** The cell whose name in a list is here, or -1. @param {GridPanel} panel @param {number} x @param {number} y */
  function namedAt({ frames }, x, y) {
    const { regions, cells, nodes } = model.data;
    const index = frames.findIndex((frame) => frame && holds(frame.box, x, y) && y > frame.plot.y);
    const frame = frames[index];
    if (nodes || !frame || !isList(regions[index]) || holds(frame.plot, x, y)) return -1;
    const bin = binAt(frame.whole, "y", y, regions[index].y.bins.length);
    return cells.y.findIndex((own, cell) => own === bin && cells.region[cell] === index);
  }
  /** @param {MouseEvent} event @returns {GridTarget | null} */
  function targetOf(event) {
    const { x, y, panel } = locate(event);
    let mark = discAt(panel.discs, x, y, 3);
    if (mark < 0) mark = namedAt(panel, x, y);
    const line = mark < 0 ? curveAt(panel.curves.slice(0, panel.side.drawn), x, y, 3) : -1;
    return mark >= 0 ? { panel, mark } : line >= 0 ? { panel, line } : null;
  }
  const onTrack = (/** @type {Event} */ { target }) => /** @type {Element} */ (target).closest(".track");
  /** @param {GridTarget | null} target @param {{clientX: number, clientY: number}} at */
  function point(target, at) {
    hover(target);
    sheet.style.cursor = target ? "pointer" : "";
    target ? stage.tooltip.show(at, model.describe(target)) : stage.tooltip.hide();
  }
  /** @param {GridTarget | null} target @param {MouseEvent | KeyboardEvent} event */
  function choose(target, event) {
    const add = adds(event);
    if (target || !add) stage.pick(target && { id: model.identify(target) }, add);
  }
  /** @param {number} mark */
  function keep(mark) {
    const [x, y] = model.moved.get(mark) ?? [];
    stage.act({ action: "move", id: model.moveId(mark), x, y });
  }
  /** @param {number} mark @param {{clientX: number, clientY: number}} at */
  function offer(mark, at) {
    const follow = (/** @type {string} */ direction) => () =>
      stage.act({ action: "follow", direction, ids: [model.idOf(mark)] });
    const putBack = () => stage.act({ action: "put back", id: model.moveId(mark) });
    stage.tooltip.hide();
    openMenu(stage.element, at, [
      model.describe({ panel: panels()[0], mark })[0],
      { label: "Follow its links out", act: follow("out") },
      { label: "Follow its links in", act: follow("in") },
      ...(model.moved.has(mark) ? [{ label: "Put back", act: putBack }] : []),
    ]);
  }

  /** @param {MouseEvent} event @param {number} dx @param {number} dy */
  function panBy(event, dx, dy) {
    const { width, height } = locate(event).panel.box;
    pan(dx / width, dy / height);
  }
  onDrag(sheet, (press) => {
    if (onTrack(press)) return null;
    const target = targetOf(press);
    return {
      move(event, dx, dy) {
        const { x, y } = locate(event);
        point(null, event);
        if (target?.mark !== undefined) move(target.panel, target.mark, x, y);
        else panBy(event, dx, dy);
      },
      drop: () => target?.mark !== undefined && keep(target.mark),
      click: (event) => choose(target, event),
    };
  });
  sheet.onpointermove = (event) => (onTrack(event) ? hover(null) : point(targetOf(event), event));
  sheet.onpointerleave = (event) => point(null, event);
  sheet.onblur = () => (hover(null), stage.tooltip.hide());
  sheet.oncontextmenu = (event) => {
    const mark = event.button === 2 ? targetOf(event)?.mark : model.markAt(keyed);
    if (mark === undefined) return;
    event.preventDefault();
    offer(mark, event);
  };
  onWheel(sheet, {
    // A layout may be taller than its pane, which the wheel scrolls from the margins.
    over(event) {
      const { x, y, panel } = locate(event);
      return panel.frames.some((frame) => frame && holds(frame.plot, x, y));
    },
    zoom(factor, event) {
      const { x, y, panel: { box } } = locate(event);
      point(null, event);
      zoom(factor, (x - box.x) / box.width, (y - box.y) / box.height);
    },
    pan: (dx, event) => panBy(event, dx, 0),
  });
  /** One of the keyed mark's lines, or -1. */
  let keyedLine = -1;
  /** @param {GridTarget} target @param {number[]} at */
  function pointByKey(target, [x, y]) {
    const origin = sheet.getBoundingClientRect();
    point(target, { clientX: origin.x + x, clientY: origin.y + y });
  }
  sheet.onkeydown = (event) => {
    const key = isShortcut(event) ? "" : event.key.toLowerCase();
    if (onTrack(event)) return;
    if (key === "f") [keyedSide, keyedLine] = [1 - keyedSide, -1];
    const panel = panels()[keyedSide] ?? panels()[0];
    const { x, y, r } = panel.discs;
    const arrow = ARROWS[event.key];
    const known = model.markAt(keyed);
    let mark = known ?? r.findIndex(Boolean);
    if (event.key === "Escape") stage.pick(null, false);
    else if (event.key === "+" || event.key === "-") zoom(event.key === "+" ? 1.6 : 1 / 1.6);
    else if (mark < 0) return;
    else if (event.key === "Enter" || event.key === " ")
      choose(keyedLine < 0 ? { panel, mark } : { panel, line: keyedLine }, event);
    else if (key === "l") {
      const { source, target } = panel.side.lines;
      keyedLine = source.findIndex((from, i) => i > keyedLine && (from === mark || target[i] === mark));
      if (keyedLine < 0) pointByKey({ panel, mark }, [x[mark], y[mark]]);
      else pointByKey({ panel, line: keyedLine }, along(panel.curves[keyedLine], 0.5));
    } else if (!arrow && key !== "f") return;
    else if (arrow && event.shiftKey) {
      move(panel, mark, x[mark] + NUDGE_PX * arrow[0], y[mark] + NUDGE_PX * arrow[1]);
      keep(mark);
    } else {
      if (arrow && known !== undefined) mark = discBeside(panel.discs, mark, arrow);
      [keyed, keyedLine] = [model.moveId(mark), -1];
      pointByKey({ panel, mark }, [x[mark], y[mark]]);
    }
    event.preventDefault();
  };
}
