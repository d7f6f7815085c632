/** Importance sliders: one alone, and Andromeda's list of one for each attribute. */

import { html, svg } from "../../../app/web/kit/dom.js";
import { control } from "../../../app/web/kit/sheet.js";
import { number, shortener } from "../../../app/web/kit/text.js";
import { LETTERS, percent } from "./values.js";

const MOST_LISTED = 150;
const ROW_PX = 22;
const LETTER_SHARE = 0.08; // of a track: nearer marks are written as one

/** What the list keeps between drawings. A slide keeps the order, so that no slider leaves the hand. */
const kept = { table: "", order: /** @type {number[]} */ ([]), scroll: 0 };

/**
 * The track is the square root of the share, or among many points all would sit at its start.
 * @param {Stage} stage @param {ProjectionSide} side @param {number} index @param {string} place
 */
export function drawSlider(stage, side, index, place) {
  const input = html("input", {
    type: "range",
    min: 0,
    max: 0.99,
    step: 0.01,
    value: Math.sqrt(side.importance[index]),
    "aria-label": `Importance of ${side.names[index]}`,
    "data-focus": `${place} ${side.ids[index]}`,
  });
  const held = side.held.includes(index);
  const slide = (/** @type {number | null} */ weight) => stage.act({ action: "slide", side: side.key, id: side.ids[index], weight });
  const share = percent(side.importance[index]);
  const figure = held
    ? control({ class: "share held", title: "Held where you put it. Click to let go." }, [share], () => slide(null))
    : html("span", { class: "share" }, [share]);
  const weight = () => input.valueAsNumber ** 2;
  input.oninput = () => input.setAttribute("aria-valuetext", (figure.textContent = percent(weight())));
  input.onchange = () => slide(weight());
  input.setAttribute("aria-valuetext", share);
  return { input, figure };
}

/** @param {{letter: string, share: number}[]} values of one attribute */
function drawMarks(values) {
  /** @type {(typeof values)[]} */
  const runs = [];
  for (const value of [...values].sort((a, b) => a.share - b.share)) {
    const last = runs.at(-1);
    if (last && value.share - last[0].share < LETTER_SHARE * last.length) last.push(value);
    else runs.push([value]);
  }
  return runs.map((run) => {
    const share = run.reduce((sum, one) => sum + one.share, 0) / run.length;
    return html("i", { class: "chip", style: `--share: ${share}` }, [run.map(({ letter }) => letter).join("")]);
  });
}

/**
 * @param {Stage} stage @param {ProjectionData} data
 * @param {{hover(index: number): void, click(index: number): void}} on
 */
export function drawSliders(stage, data, on) {
  const side = data.sides[1];
  if (kept.table !== data.table || !data.slid || kept.order.length !== side.ids.length) {
    kept.order = [...side.ids.keys()].sort((a, b) => side.importance[b] - side.importance[a]);
    kept.table = data.table;
  }
  const element = html("div", { class: "sliders" });
  element.onscroll = () => (kept.scroll = element.scrollTop);
  /** @type {Map<number, HTMLElement>} */
  const marks = new Map();

  /** @param {number} index */
  function drawRow(index) {
    const { input, figure } = drawSlider(stage, side, index, "list");
    const name = html("button", { type: "button", title: side.names[index] }, [side.names[index]]);
    name.onclick = () => on.click(index);
    const mark = html("div", { class: "marks" });
    marks.set(index, mark);
    const row = html("div", { class: "slider" }, [name, html("span", {}, [input, mark]), figure]);
    row.onpointerenter = input.onfocus = () => on.hover(index);
    row.onpointerleave = input.onblur = () => on.hover(-1);
    return row;
  }

  return {
    element,
    /** @param {Set<number> | null} found */
    list(found) {
      const wanted = found?.size ? kept.order.filter((i) => found.has(i)) : kept.order;
      const rest = `Showing ${MOST_LISTED} of ${number(wanted.length)}, most important first. Search for the others.`;
      const { scroll } = kept;
      marks.clear();
      element.replaceChildren(...wanted.slice(0, MOST_LISTED).map(drawRow));
      if (wanted.length > MOST_LISTED) element.append(html("p", { class: "aside" }, [rest]));
      element.scrollTop = scroll;
    },
    /** Marks items' values under the tracks. @param {{at: number, shares: ArrayLike<number>}[]} items `at` is -1 if not compared */
    mark(items) {
      for (const [index, mark] of marks)
        mark.replaceChildren(...drawMarks(items.map(({ at, shares }) => ({ letter: LETTERS[at] ?? "•", share: shares[index] }))));
    },
    /** The first sliders as bars, for a saved picture. @param {Box} box @param {string} ink @returns {Layer} */
    layer: ({ x, y, width, height }, ink) => ({
      y: 0,
      frozen: true,
      get svg() {
        const [shorten, look] = [shortener(element), { fill: ink, "font-size": 12 }];
        const rows = [...marks.keys()].slice(0, Math.floor(height / ROW_PX)).flatMap((index, row) => {
          const [top, share] = [y + row * ROW_PX, side.importance[index]];
          const bar = { x: x + 0.4 * width, y: top + 5, width: 0.42 * width * Math.sqrt(share), height: 10 };
          return [
            svg("text", { x, y: top + 14, ...look }, [shorten(side.names[index], 0.38 * width)]),
            svg("rect", { ...bar, fill: ink, opacity: 0.4 }),
            svg("text", { x: x + width, y: top + 14, "text-anchor": "end", ...look }, [percent(share)]),
          ];
        });
        return svg("svg", { width: x + width, height: y + height }, rows);
      },
    }),
  };
}
