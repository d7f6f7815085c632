/** The bar charts that filter by time and by category. Each counts under the other's filter. */

import { button, html } from "../../../app/web/kit/dom.js";
import { brush, columnAt, onDrag } from "../../../app/web/kit/gestures.js";
import { control } from "../../../app/web/kit/sheet.js";
import { brief, exact } from "./words.js";

const TAIL = 11; // letters

/** @param {string} title @param {(() => void) | null} clear */
const head = (title, clear) =>
  html("header", {}, [html("b", { title }, [title]), clear && button("Clear", clear)]);

/** Click a bar, drag over several, or Shift-click to extend. @param {Stage} stage @param {FlowChart} chart @param {string} unit */
export function drawTime(stage, { label, names, keys, weights, filtered, chosen }, unit) {
  const most = Math.max(...weights.map(Math.abs)) || 1;
  const [first, last] = [chosen[0], chosen[chosen.length - 1]];
  const clear = () => stage.act({ action: "period" });
  /** @param {number} a @param {number} b */
  function choose(a, b) {
    if (a === b && a === first && a === last) return clear();
    stage.act({ action: "period", first: keys[Math.min(a, b)], last: keys[Math.max(a, b)] });
  }
  const columns = names.map((name, i) => {
    const on = chosen.includes(i);
    const attributes = { type: "button", "aria-label": name, "aria-pressed": `${on}`, class: filtered && !on ? "off" : "" };
    const column = html("button", attributes, [html("i", { class: weights[i] < 0 ? "negative" : "", style: `height:${weights[i] ? Math.max(3, (100 * Math.abs(weights[i])) / most) : 0}%` })]);
    // The pointer's clicks are the end of a drag; this one is the keyboard's.
    column.onclick = ({ detail, shiftKey }) => detail || choose(shiftKey ? (first ?? i) : i, i);
    return column;
  });
  const plot = html("div", { class: "columns", role: "group", "aria-label": "Filter by time" }, columns);
  plot.style.gap = names.length > 60 ? "0" : "1px";
  const binAt = (/** @type {PointerEvent} */ event) => columnAt(plot, event);
  /** @param {number} a @param {number} b @param {PointerEvent} event */
  function tell(a, b, event) {
    const sum = weights.slice(a, b + 1).reduce((x, y) => x + y, 0);
    stage.tooltip.show(event, [a === b ? names[a] : `${names[a]} to ${names[b]}`, `${unit}: ${exact(sum)}`, "Click or drag to filter."]);
  }
  const dim = (/** @type {(i: number) => boolean} */ off) => columns.forEach((column, i) => column.classList.toggle("off", off(i)));
  onDrag(plot, (press) =>
    brush(press.shiftKey ? (first ?? binAt(press)) : binAt(press), binAt, {
      show: (a, b, event) => (dim((i) => i < a || i > b), tell(a, b, event)),
      choose,
      cancel: () => dim((i) => filtered && !chosen.includes(i)),
    }),
  );
  plot.onpointermove = (event) => tell(binAt(event), binAt(event), event);
  plot.onpointerleave = () => stage.tooltip.hide();
  const title = !chosen.length ? label : first === last ? names[first] : `${names[first]} to ${names[last]}`;
  const ends = [names[0], names[names.length - 1]].map((name) => html("span", {}, [name]));
  return html("section", { class: "time" }, [head(title, filtered ? clear : null), plot, html("div", { class: "ends" }, ends)]);
}

/** A name and a figure, over a bar. @param {string} name @param {number} weight @param {number} most @param {() => void} action */
export function drawRow(name, weight, most, action) {
  // Long names often differ only at the end, so it is their middle that is cut.
  const letters = Array.from(name);
  const word = letters.indexOf(" ", letters.length - TAIL - 2);
  const cut = letters.length <= 2 * TAIL ? letters.length : word < 0 ? letters.length - TAIL : word;
  const halves = [letters.slice(0, cut), letters.slice(cut)].map((half) => html("span", {}, [half.join("")]));
  const parts = [html("span", { class: "halves", dir: "auto" }, halves), html("span", {}, [weight ? brief(weight) : "–"])];
  return control({ class: "ranked", "aria-label": name, style: `--share:${Math.abs((100 * weight) / (most || 1))}%` }, parts, action);
}

/** A click adds a category to the filter or takes it out. @param {Stage} stage @param {FlowChart} chart @param {string} unit */
export function drawCategories(stage, { label, names, keys, weights, filtered, chosen }, unit) {
  const most = Math.max(...weights.map(Math.abs));
  const rows = names.map((name, i) => {
    const row = drawRow(name, weights[i], most, () => stage.act({ action: "category", key: keys[i] }));
    row.setAttribute("aria-pressed", `${chosen.includes(i)}`);
    row.classList.toggle("off", filtered && !chosen.includes(i));
    row.onpointermove = (event) => stage.tooltip.show(event, [name, `${unit}: ${exact(weights[i])}`, "Click to filter."]);
    row.onpointerleave = () => stage.tooltip.hide();
    return row;
  });
  const clear = filtered ? () => stage.act({ action: "category" }) : null;
  const list = html("div", { class: "rows", role: "group", "aria-label": "Filter by category" }, rows);
  return html("section", { class: "category" }, [head(label, clear), list]);
}
