/** How an entity and a bundle look and read. */

import { svg } from "../../../app/web/kit/dom.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { describeRow, drawRow } from "../../../app/web/kit/rows.js";
import { count, number } from "../../../app/web/kit/text.js";

/** @import {Data, Mark} from "./model.js" */

const NAMED_MISSING = 4;

/**
 * @param {Data} data @param {Mark} mark @param {Box} box
 * @param {(text: string, width: number) => string} shorten
 */
export function drawMark(data, { column, row, bundle }, box, shorten) {
  if (!bundle) {
    const list = data.lists[column];
    const found = list.found.includes(row) ? [svg("rect", { class: "found", ...box, rx: 3 })] : [];
    return [...drawRow(list, row, box, shorten, true), ...found];
  }
  const [left, right] = bundle.sizes;
  const [first, second] = data.gaps[column].types.map(colourOf);
  const cut = (box.width * left) / (left + right);
  const centre = { x: box.x + box.width / 2, y: box.y + box.height / 2 };
  const rest = { ...box, x: box.x + cut, width: box.width - cut };
  const sign = bundle.focus ? "◆" : bundle.merged.length ? "≈" : "";
  const label = sign + (bundle.rank ? number(bundle.rank) : "");
  return [
    svg("rect", { class: "row", ...box, rx: 3 }),
    svg("rect", { class: "share", ...box, width: cut, rx: 3, fill: first }),
    svg("rect", { class: first === second ? "share pale" : "share", ...rest, rx: 3, fill: second }),
    svg("text", { class: "rank", ...centre }, [label + (data.kept.includes(bundle.id) ? "★" : "")]),
  ];
}

/** @param {Data} data @param {Mark} mark */
export function describeMark(data, { column, row, bundle }) {
  if (!bundle) return describeRow(data.lists[column], row);
  const { rank, sizes, extent, focus, merged, missing, missingTotal } = bundle;
  const lists = data.lists.slice(column, column + 2);
  const name = [rank && `Group ${rank}`, focus && "In focus"].filter(Boolean).join(" · ");
  const lines = [
    `${name} · in ${extent}`,
    sizes.map((n, side) => `${lists[side].label}: ${number(n)}`).join(" · "),
  ];
  if (data.kept.includes(bundle.id)) lines.push("Kept in the graph");
  if (merged.length) lines.push(`Merged from ${count(merged.length, "group")}`);
  if (missingTotal) {
    const named = missing.slice(0, NAMED_MISSING);
    lines.push(
      `Missing ${number(missingTotal)} of ${count(sizes[0] * sizes[1], "link")}:`,
      ...named.map(([a, b]) => `${lists[0].names[a]} – ${lists[1].names[b]}`),
      ...(missingTotal > named.length ? [`and ${number(missingTotal - named.length)} more`] : []),
    );
  }
  return lines;
}
