/** Draws the largest changes between two periods: a pair of bars for each, on one scale. */

import { svg } from "../../../app/web/kit/dom.js";
import { listen, markAttributes } from "../../../app/web/kit/pointer.js";
import { shortener } from "../../../app/web/kit/text.js";
import { brief, exact } from "./words.js";

const [ROW_PX, BAR_PX, HEAD_PX, FIGURE_PX, CHANGE_PX] = [27, 9, 20, 50, 110];

/** @param {FlowChange} line */
function sayChange({ before, after, status }) {
  if (status) return status;
  const sign = after > before ? "+" : after < before ? "−" : "";
  const share = after >= 10 * before ? `×${brief(Math.round(after / before))}` : `${sign}${Math.round(Math.abs(after / before - 1) * 100)}%`;
  return `${sign}${brief(Math.abs(after - before))}${before > 0 ? ` (${share})` : ""}`;
}

/** @type {Draw<FlowChanges>} */
export default function draw(stage, { label, unit, periods, colours, lines, chosen }) {
  const width = stage.width - 14; // clear of a scroll bar
  const layer = svg("svg", { width, height: HEAD_PX + lines.length * ROW_PX + 2 });
  stage.element.append(layer);
  const shorten = shortener(stage.element);
  const from = Math.round(width * 0.46);
  const values = lines.flatMap(({ before, after }) => [before, after]);
  const [least, most] = [Math.min(0, ...values), Math.max(0, ...values)];
  const x = (/** @type {number} */ value) => from + ((value - least) / (most - least || 1)) * (width - from - FIGURE_PX - CHANGE_PX);
  layer.append(
    svg("text", { class: "quiet", x: 4, y: HEAD_PX / 2 }, [shorten(label, from - 12)]),
    svg("text", { class: "quiet", x: from, y: HEAD_PX / 2 }, [shorten(unit, width - from - CHANGE_PX)]),
    svg("text", { class: "quiet", x: width - 4, y: HEAD_PX / 2, "text-anchor": "end" }, [lines[0].status ? "Status" : "Change"]),
  );
  const rows = lines.map((line, i) => {
    const middle = HEAD_PX + (i + 0.5) * ROW_PX;
    const bars = [line.before, line.after].flatMap((value, n) => {
      const y = middle + (n ? 6 : -6);
      const box = { x: x(Math.min(0, value)), y: y - BAR_PX / 2, width: Math.abs(x(value) - x(0)), height: BAR_PX };
      return [
        svg("rect", { ...box, fill: colours[n] }),
        svg("text", { class: "quiet", style: "font-size:11px", x: x(Math.max(0, value)) + 4, y }, [brief(value)]),
      ];
    });
    // Each name of a pair has a line, so that neither is cut off by the other.
    const names = line.names.map((name, n, all) =>
      svg("text", { x: 4, y: middle + 12.5 * (n - (all.length - 1) / 2), style: all.length > 1 ? "font-size:12px" : "" }, [
        shorten(n ? `→ ${name}` : name, from - 28) + (n ? "" : (line.formerly ? " *" : "") + (line.perhaps ? " †" : "")),
      ]),
    );
    const row = svg("rect", { class: "row", x: 1, y: middle - ROW_PX / 2 + 0.5, width: width - 2, height: ROW_PX - 1, rx: 3 });
    const change = svg("text", { x: width - 4, y: middle, "text-anchor": "end" }, [sayChange(line)]);
    return layer.appendChild(svg("g", markAttributes(i, line.names.join(" to ")), [row, ...names, ...bars, change]));
  });
  /** @param {number} index */
  const mark = (index) => rows.forEach((row, i) => row.setAttribute("aria-pressed", `${i === index}`));
  const ring = svg("rect", { class: "picked", x: 1, width: width - 2, height: ROW_PX, rx: 3, "pointer-events": "none" });
  const over = svg("svg", { width, height: 1, style: "position:absolute;left:0;top:0;overflow:visible" }, [ring]);
  stage.element.style.position = "relative";
  stage.element.append(over);
  /** @param {number} index */
  const show = (index) => (mark(index), ring.setAttribute("y", `${HEAD_PX + index * ROW_PX}`));
  show(chosen);

  /** A line is read, and is no part of the shared selection. @type {Stage["pick"]} */
  const pick = (one) => void (one && stage.act({ action: "read", line: Number(one.id) }));
  listen({ ...stage, pick }, layer, {
    identify: (i) => ({ id: `${i}` }),
    describe: (i) => [
      lines[i].names.join(" → "),
      ...(lines[i].formerly ? [`With the rows of ${lines[i].formerly}`] : []),
      ...(lines[i].perhaps ? [`Perhaps it ${lines[i].perhaps}`] : []),
      `${periods[0]}: ${exact(lines[i].before)}`,
      `${periods[1]}: ${exact(lines[i].after)}`,
      "Click to read what is behind it.",
    ],
  });
  return { layers: [{ svg: layer, y: 0 }], select() {}, update: (data) => show(data.chosen) };
}
