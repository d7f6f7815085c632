/** Writes as many names as there is room for, the most important first. */

import { widthOf } from "../../../app/web/kit/text.js";
import { LINE_PX, TIGHT_PX } from "./frame.js";

const MOST_LINES = 8;

/** @typedef {ReturnType<typeof lettersOf>} Letters */
/** @typedef {import("./paint.js").Sight} Sight */
/** @typedef {import("../../../app/web/kit/canvas.js").Pen} Pen */

/** Fonts, and measures that are remembered from frame to frame. @param {Element} element */
export function lettersOf(element) {
  const plain = `11.5px ${getComputedStyle(element).fontFamily}`;
  const [bold, small] = [`600 ${plain}`, plain.replace("11.5px", "10.5px")];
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
  /** In lines that fit. A word that is too long for one is broken. @param {string} text @param {number} room */
  function wrap(text, room) {
    const lines = [""];
    for (const word of text.match(/and [\d,]+ more$|\([\d,]+ of [\d,]+\)$|\S+\s*/g) ?? []) {
      for (const piece of width(word.trimEnd()) > room ? word : [word]) {
        if (lines.at(-1) && width((lines.at(-1) + piece).trimEnd()) > room) lines.push("");
        lines[lines.length - 1] += piece;
      }
      if (lines.length > MOST_LINES) return [...lines.slice(0, MOST_LINES - 1), cut(`${lines[MOST_LINES - 1]}…`, room)];
    }
    return lines.map((line) => line.trimEnd());
  }
  return { plain, bold, small, width, cut, wrap };
}

/** The items whose rows are named: those selected, then the commonest. @param {Sight} sight */
export function namedRows({ frame: { down, names }, chosen, ranked }) {
  if (down.step >= TIGHT_PX) return Array.from({ length: down.last - down.first + 1 }, (_, i) => down.first + i);
  const taken = new Uint8Array(names.height + 2 * LINE_PX);
  const edge = LINE_PX / 2;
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
  /** @param {number} item @param {number} step */
  function fontOf(item, step) {
    pen.ink(theme.text, chosen.items.has(item) ? 1 : 0.8);
    return chosen.items.has(item) ? letters.bold : step >= TIGHT_PX && step < 11.5 ? letters.small : letters.plain;
  }
  pen.within(names, () => {
    for (const item of namedRows(sight)) {
      const y = down.at(item + 0.5);
      pen.text(letters.cut(data.names[item], names.width - 9), names.width - 8, y, { font: fontOf(item, down.step), end: true });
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
      pen.text(name, across.at(item + 0.5), y, { font: fontOf(item, across.step), upward: true });
    }
  });
}
