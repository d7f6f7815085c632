/** Writes as many names as there is room for, the most important first. */

import { widthOf } from "../../../app/web/kit/text.js";
import { LINE_PX } from "./frame.js";

const [TAG_PX, TAG_WIDTH_PX, MOST_TAGS] = [15, 150, 14];

/** @typedef {ReturnType<typeof lettersOf>} Letters */
/** @typedef {import("./paint.js").Sight} Sight */
/** @typedef {import("../../../app/web/kit/canvas.js").Pen} Pen */

/** Fonts, and measures that are remembered from frame to frame. @param {Element} element */
export function lettersOf(element) {
  const plain = `11.5px ${getComputedStyle(element).fontFamily}`;
  const bold = `600 ${plain}`;
  const width = (/** @type {string} */ text) => widthOf(text, bold);
  /** @type {Map<string, string>} */
  const known = new Map();
  /** @param {string} text @param {number} room */
  function shorten(text, room) {
    if (width(text) <= room) return text;
    const letters = Array.from(text).slice(0, Math.ceil(room / 4));
    letters.length = Math.min(letters.length, Math.ceil((letters.length * room) / width(letters.join(""))) + 1);
    while (letters.length > 1 && width(`${letters.join("")}…`) > room) letters.pop();
    return `${letters.join("").trimEnd()}…`;
  }
  /** @param {string} text @param {number} room */
  function cut(text, room) {
    const key = `${room} ${text}`;
    if (!known.has(key)) known.set(key, shorten(text, room));
    return /** @type {string} */ (known.get(key));
  }
  return { plain, bold, width, cut };
}

/** The items whose rows are named: those selected, then the commonest. @param {Sight} sight */
export function namedRows({ frame: { down, names }, chosen, ranked }) {
  const taken = new Uint8Array(names.height + 2 * LINE_PX);
  const edge = down.step >= LINE_PX ? 0 : LINE_PX / 2;
  const named = [];
  for (const item of [...chosen.crossed, ...ranked]) {
    if (item < down.first || item > down.last) continue;
    const y = Math.floor(down.at(item + 0.5) - names.y);
    if (y < edge || y > names.height - edge || taken[y] || taken[y + LINE_PX - 1]) continue;
    taken.fill(1, y, y + LINE_PX);
    named.push(item);
  }
  return named;
}

/** @param {Pen} pen @param {Sight} sight */
export function paintItemNames(pen, sight) {
  const { data, letters, theme, chosen } = sight;
  const { names, columnNames, across, down } = sight.frame;
  /** @param {number} item */
  function fontOf(item) {
    pen.ink(theme.text, chosen.items.has(item) ? 1 : 0.8);
    return chosen.items.has(item) ? letters.bold : letters.plain;
  }
  pen.within(names, () => {
    for (const item of namedRows(sight)) {
      const y = down.at(item + 0.5);
      pen.text(letters.cut(data.names[item], names.width - 9), names.width - 8, y, { font: fontOf(item), end: true });
      pen.rect(names.width - 5, Math.floor(y), 4, 1);
    }
    pen.ink(theme.accent);
    const seen = [...chosen.items].filter((item) => item >= down.first && item <= down.last);
    const tops = new Set(seen.map((item) => Math.floor(down.at(item))));
    for (const y of tops) pen.rect(names.width - 5, y, 4, Math.max(2, Math.ceil(down.step)));
  });
  if (!columnNames.height) return;
  pen.within(columnNames, () => {
    const y = columnNames.y + columnNames.height - 2;
    for (let item = across.first; item <= across.last; item++) {
      const name = letters.cut(data.names[item], columnNames.height - 3);
      pen.text(name, across.at(item + 0.5), y, { font: fontOf(item), upward: true });
    }
  });
}

/** Beside each cluster's square, the largest first. @param {Pen} pen @param {Sight} sight @param {number[]} nodes */
export function paintClusterNames(pen, { tree, frame, letters, theme, chosen }, nodes) {
  const { cells, across, down } = frame;
  const weight = (/** @type {number} */ node) => (chosen.nodes.includes(node) ? tree.n : 0) + tree.size(node);
  /** @type {{box: Box, node: number}[]} */
  const tags = [];
  for (const node of [...new Set(nodes)].sort((a, b) => weight(b) - weight(a))) {
    const top = Math.max(cells.y + 1, Math.min(down.at(tree.start[node]), cells.y + cells.height - TAG_PX));
    const taken = (/** @type {number} */ y) => tags.some(({ box }) => Math.abs(box.y - y) < TAG_PX + 3);
    if (taken(top)) continue;
    const name = letters.cut(tree.title(node), TAG_WIDTH_PX);
    const width = letters.width(name) + 8;
    const [before, after] = [across.at(tree.start[node]) - width - 3, across.at(tree.end[node]) + 3];
    const right = cells.x + cells.width - width;
    const beside = after <= right ? after : before >= cells.x ? before : null;
    const x = beside ?? Math.max(cells.x, Math.min(right, after - width - 5));
    const above = top - TAG_PX - 2;
    const y = beside === null && above >= cells.y && !taken(above) ? above : top;
    pen.ink(theme.paper, 0.88);
    pen.rect(x, y, width, TAG_PX);
    pen.ink(theme.text);
    pen.text(name, x + 4, y + TAG_PX / 2, { font: letters.bold });
    if (tags.push({ box: { x, y, width, height: TAG_PX }, node }) === MOST_TAGS) break;
  }
  return tags;
}
