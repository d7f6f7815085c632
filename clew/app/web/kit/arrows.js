/** Arrow keys go to the nearest mark or link that way, since a picture has hundreds of tab stops. */

import { ARROWS, isShortcut } from "./keys.js";

// Not fields, sliders and maps, which have their own use for arrows.
const STOPS = ':is([data-mark], [role=button], .card)[tabindex="0"], a[href], button:enabled';
const ASIDE = 3; // a pixel off the line counts as this many along it

/** How far apart two stretches are; 0 if they overlap. @param {number[]} a @param {number[]} b */
const gap = (a, b) => Math.max(0, a[0] - b[1], b[0] - a[1]);

/** Its stretch along the way, and across it. @param {Element} element @param {number[]} way */
function stretches(element, [dx, dy]) {
  const { left, right, top, bottom } = element.getBoundingClientRect();
  const [x, y] = [dx < 0 ? [-right, -left] : [left, right], dy < 0 ? [-bottom, -top] : [top, bottom]];
  return dx ? [x, y] : [y, x];
}

/** @param {KeyboardEvent} event */
function move(event) {
  const stage = /** @type {Element} */ (event.currentTarget);
  const [from, way] = [/** @type {Element} */ (event.target), ARROWS[event.key]];
  if (!way || event.defaultPrevented || event.shiftKey || isShortcut(event)) return;
  if (!from.matches(STOPS) || from.closest(".forage")) return; // there they change the document
  const [along, across] = stretches(from, way);
  let [best, least] = [from, Infinity];
  for (const stop of stage.querySelectorAll(STOPS)) {
    if (from.contains(stop) || !stop.getClientRects().length) continue;
    const [ahead, beside] = stretches(stop, way);
    if (ahead[0] + ahead[1] <= 2 * along[1]) continue; // its middle is not past this one
    const offset = Math.abs(beside[0] - across[0]) / 100; // of equals, the one most in line
    const distance = gap(along, ahead) + ASIDE * gap(across, beside) + offset;
    if (distance < least) [best, least] = [stop, distance];
  }
  if (best === from) return;
  event.preventDefault();
  /** @type {HTMLElement} */ (best).focus();
}

/** Calling it again for one element changes nothing. @param {HTMLElement} stage */
export const followArrows = (stage) => stage.addEventListener("keydown", move);
