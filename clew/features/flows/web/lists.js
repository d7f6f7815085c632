/** A side's ranked list, which can be searched and narrows to the partners of a cluster. */

import { button, html } from "../../../app/web/kit/dom.js";
import { count, number } from "../../../app/web/kit/text.js";
import { drawRow } from "./charts.js";
import { describeRanked } from "./words.js";

const ROWS_PER_STEP = 50;

/** What was typed, by side and domain, so that it outlives a new drawing. @type {Map<string, string>} */
const typed = new Map();

const fold = (/** @type {string} */ text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * @param {Stage} stage @param {FlowsData} data @param {number} side
 * @param {(bar: number | null) => void} point @param {(rank: number) => void} find
 */
export function drawList(stage, data, side, point, find) {
  const { label, domain, ranking } = data.sides[side];
  const key = `${side} ${domain}`;
  const input = html("input", { type: "search", placeholder: `Find in ${label}`, "aria-label": `Find in ${label}` });
  input.value = typed.get(key) ?? ranking.search;
  const caption = html("div", { class: "caption" });
  const rows = html("div", { class: "rows" });
  /** @type {string[] | undefined} */
  let folded;

  /** @param {number[]} ranks @param {number[]} weights @param {number} limit */
  function fill(ranks, weights, limit = ROWS_PER_STEP) {
    const drawn = ranks.slice(0, limit).map((rank, i) => {
      const row = drawRow(ranking.names[rank], weights[i], weights[0], () => find(rank));
      if (data.found?.side === side && data.found.id === ranking.ids[rank]) row.setAttribute("aria-current", "true");
      row.onpointerenter = row.onfocus = () => point(ranking.bars[rank] < 0 ? null : ranking.bars[rank]);
      row.onpointermove = (event) => stage.tooltip.show(event, describeRanked(data, side, rank));
      row.onpointerleave = row.onblur = () => (point(null), stage.tooltip.hide());
      return row;
    });
    rows.replaceChildren(...drawn);
    if (ranks.length > limit) rows.append(button("Show more", () => fill(ranks, weights, 4 * limit)));
  }

  const unsent = () => ranking.cut && input.value.trim() !== ranking.search;
  const searchAll = () => stage.act({ action: "search", side, text: input.value.trim() });

  function rest() {
    const words = fold(input.value).split(/\s+/).filter(Boolean);
    const matches = (/** @type {number} */ rank) =>
      words.every((word) => (folded ??= ranking.names.map(fold))[rank].includes(word));
    const ranks = [...ranking.ids.keys()].filter(words.length ? matches : (rank) => ranking.bars[rank] >= 0);
    fill(ranks, ranks.map((rank) => ranking.weights[rank]));
    const listed = ranks.length < ranking.present ? `${number(ranks.length)} of ` : "";
    caption.replaceChildren(words.length ? `${number(ranks.length)} found` : `${listed}${number(ranking.present)}, largest first`);
    if (words.length && unsent()) caption.append(" · ", button("Search the smaller too", searchAll));
    return ranks;
  }
  input.oninput = () => (typed.set(key, input.value), rest());
  input.onkeydown = (event) => {
    event.stopPropagation(); // or Streamlit takes letters for its shortcuts
    if (event.key !== "Enter" || !input.value.trim()) return;
    const [best] = rest();
    if (best !== undefined) find(best);
    else if (unsent()) searchAll();
  };
  rest();

  /** @type {FlowCluster | null} */
  let narrowed = null;
  return {
    element: html("section", { class: `list side${side}` }, [input, caption, rows]),
    /** @param {FlowCluster | null} cluster of the other side */
    narrow(cluster) {
      if (cluster === narrowed) return;
      narrowed = cluster;
      if (!cluster) return void rest();
      fill(...cluster.partners);
      caption.textContent = `${count(cluster.partnerCount, "partner")} of ${cluster.name}`;
    },
  };
}
