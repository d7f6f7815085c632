/** Draws lists of entities with bundles between them, after BiSet (Sun et al., 2016). */

import { openMenu } from "../../../app/web/kit/menu.js";
import { listen } from "../../../app/web/kit/pointer.js";
import { count } from "../../../app/web/kit/text.js";
import { watchBeyond } from "./beyond.js";
import { watchDrags } from "./drag.js";
import { drawHead, HEAD_PX } from "./head.js";
import { place } from "./layout.js";
import { describeMark } from "./marks.js";
import { markMenu, undoMenu } from "./menus.js";
import { buildModel, membersOf } from "./model.js";
import { shine } from "./reach.js";
import { makeSheet } from "./sheet.js";
import { makeStrip } from "./strip.js";

/** @import {Data, Move} from "./model.js" */

/** For each pane, its scene and the moves sent to Python since. @type {WeakMap<Element, {scene: Data, sent: Move[][]}>} */
const unanswered = new WeakMap();

/** @type {Draw<Data>} */
export default function draw(stage, given) {
  const { pane } = stage;
  const { scene, sent } = unanswered.get(pane) ?? { scene: given, sent: [] };
  const answered = sent.findIndex((moves) => JSON.stringify(moves) === JSON.stringify(given.moves));
  // The same scene is drawn again when the pane's size changes, and that answers nothing.
  const again = sent.length && JSON.stringify(scene) === JSON.stringify(given);
  const ahead = again ? sent : answered < 0 ? [] : sent.slice(answered + 1);
  unanswered.set(pane, { scene: given, sent: ahead });
  const data = { ...given, moves: ahead.at(-1) ?? given.moves };
  const model = buildModel(data);
  const { marks } = model;
  const arrange = (/** @type {Move[]} */ moves) =>
    place(data, model, stage.width, stage.height - HEAD_PX, moves);
  let layout = arrange(data.moves);
  stage.element.style.cssText = `width: ${layout.width}px; --pane: ${stage.width}px`;
  const head = drawHead(stage, data, layout);
  const sheet = makeSheet(stage, data, model, layout);
  const beyond = watchBeyond(stage, HEAD_PX);
  const strip = layout.strip ? makeStrip(stage, layout, HEAD_PX) : null;
  const found = [...model.found];
  const boxesOf = (/** @type {number[]} */ some) => some.map((i) => layout.boxes[i]);

  /** @type {Set<number>} */
  let picked = new Set();
  let pickedLight = shine(model, []);
  /** @type {number | null} */
  let hovered = null;

  function highlight() {
    const more = hovered === null || picked.has(hovered) ? [] : [hovered];
    const light = shine(model, more, pickedLight);
    const near = layout.boxes.filter((_, i) => light.marks.near[i]);
    // First, because it measures the pane, which is cheap only before the sheet changes.
    beyond.show(light.seeds ? near : found.length ? boxesOf(found) : layout.boxes);
    sheet.light({ light, picked, hovered });
    strip?.show(near, boxesOf(found));
  }

  /** The tooltip, with how the mark stands to the selection. @param {number} i */
  function describe(i) {
    const lines = describeMark(data, marks[i]);
    if (picked.has(i)) return lines;
    const { any, near } = pickedLight.marks;
    if (picked.size > 1 && any[i]) lines.push(`Related to ${any[i]} of the ${picked.size} selected`);
    if (marks[i].bundle && [...picked].some((other) => marks[other].bundle)) {
      const shared = membersOf(marks[i]).filter((member) => near[member]).length;
      if (shared) lines.push(`Shares ${count(shared, "member")} with the selection`);
      const alongside = [...picked].some((other) => marks[other].bundle && marks[other].column === marks[i].column);
      if (alongside) lines.push("Right-click to merge them");
    }
    return lines;
  }

  /** @type {Move[] | null} */
  let carried = null;
  /** Shows a mark at a level, with a bundle's members beside it. @param {number} i @param {number} y */
  function carry(i, y) {
    const { id, domain, bundle, column } = marks[i];
    const step = bundle ? layout.rowHeight : layout.steps[column];
    const row = Math.floor(Math.max(0, Math.min(y, layout.height)) / step);
    if (carried?.at(-1)?.row === row) return;
    const last = data.moves.at(-1);
    const again = last?.id === id && last.domain === domain;
    carried = [...data.moves.slice(0, again ? -1 : undefined), { id, domain, row }];
    stage.tooltip.hide();
    sheet.move((layout = arrange(carried)));
  }
  function drop() {
    [data.moves, carried] = [carried ?? data.moves, null];
    ahead.push(data.moves);
    stage.act({ action: "move", moves: data.moves });
    highlight();
  }
  watchDrags(stage, sheet.base, carry, drop);

  /** A bundle's tooltip goes under its members, which it would hide. @type {Tooltip} */
  const tooltip = {
    hide: stage.tooltip.hide,
    show({ clientX, clientY }, lines) {
      const members = hovered !== null && marks[hovered].bundle ? membersOf(marks[hovered]) : [];
      const { top } = sheet.base.getBoundingClientRect();
      const { bottom } = pane.getBoundingClientRect();
      const levels = boxesOf(members).map(({ y }) => top + y);
      const lowest = Math.max(clientY, ...levels.filter((y) => y < bottom));
      stage.tooltip.show({ clientX, clientY: lowest }, lines);
    },
  };
  /** Python notes which names led to a group, so that their picture stays. @type {Stage["pick"]} */
  const pick = (mark, add) =>
    mark?.id && !mark.domain ? stage.act({ action: "pick", id: mark.id, add: Boolean(add) }) : stage.pick(mark, add);
  listen({ ...stage, tooltip, pick }, sheet.base, {
    describe,
    identify: (i) => ({ id: marks[i].id, domain: marks[i].domain }),
    hover(i) {
      hovered = i;
      highlight();
    },
  });

  sheet.base.oncontextmenu = (event) => {
    const mark = /** @type {Element} */ (event.target).closest("[data-mark]");
    const i = Number(mark?.getAttribute("data-mark"));
    const moveTo = (/** @type {number} */ y) => (carry(i, y), drop());
    const move = {
      top: () => (moveTo(0), pane.scrollTo({ top: 0 })),
      here: () => moveTo(layout.boxes[i].y + layout.rowHeight / 2),
    };
    const items = mark ? markMenu(stage, data, model, i, picked, move) : undoMenu(stage, data);
    if (!items.length) return;
    event.preventDefault();
    stage.tooltip.hide();
    openMenu(stage.element, event, items);
  };

  pane.onscroll = () => {
    sheet.follow();
    beyond.follow();
    strip?.follow();
  };

  /** Scrolls to what a search found or a lead put in focus, the first time that it is drawn. */
  function reveal() {
    const focus = marks.flatMap((mark, i) => (mark.bundle?.focus ? [i, ...membersOf(mark)] : []));
    const wanted = found.length ? found : focus;
    const stamp = `${wanted.map((i) => marks[i].id).sort()}`;
    if (stamp === pane.dataset.revealed) return;
    pane.dataset.revealed = stamp;
    const levels = boxesOf(wanted).map(({ y }) => y);
    const [first, last] = [Math.min(...levels), Math.max(...levels)];
    const room = stage.height - HEAD_PX - layout.rowHeight;
    if (first >= pane.scrollTop && last <= pane.scrollTop + room) return;
    pane.scrollTop = first - Math.max(layout.rowHeight, (room - (last - first)) / 2);
  }

  return {
    get layers() {
      sheet.paint(true); // an export holds what is out of sight too
      queueMicrotask(() => sheet.paint());
      return [head, sheet.base, sheet.lit].map((svg) => ({ svg, y: svg === head ? 0 : HEAD_PX }));
    },
    placed() {
      reveal();
      sheet.paint();
      beyond.follow();
      strip?.follow();
    },
    select(selected) {
      const here = new Set(marks.map(({ id }) => id));
      // A group from another page or other settings has no mark here, so its members stand in.
      const whole = selected.picked.every((id) => here.has(id));
      const ids = new Set(whole ? selected.picked : [...selected.picked, ...selected.members]);
      picked = new Set(marks.flatMap(({ id }, i) => (ids.has(id) ? [i] : [])));
      pickedLight = shine(model, picked.size ? [...picked] : found);
      highlight();
    },
  };
}
