/** The Reader page: a document's title and text, the way through it, and what goes beside it. */

import { button, html } from "../kit/dom.js";
import { editable, keepingDrafts, saveDrafts } from "../kit/drafts.js";
import { mayEdit } from "../kit/role.js";
import { beginSheet, control, loadStyle } from "../kit/sheet.js";
import { number } from "../kit/text.js";
import { drawBeside } from "./beside.js";
import { drawText } from "./text.js";

const STYLE = await loadStyle(new URL("style.css", import.meta.url));

/** @typedef {(event: object) => void} Send */

/** @param {Component<Reading>} component */
export default function page(component) {
  const sheet = beginSheet(component, "reading", STYLE);
  if (!sheet) return;
  const send = (/** @type {object} */ event) => (saveDrafts(), sheet.send(event));
  keepingDrafts(() => draw(sheet.root, component.data, send));
}

/** @param {HTMLElement} root @param {Reading} data @param {Send} send */
function draw(root, data, send) {
  const text = drawText(data, send);
  /** Scrolls to a passage, or asks for the stretch that holds it. */
  const go = (/** @type {number} */ start, end = start) =>
    data.start <= start && start < data.end
      ? text.reveal(start)
      : send({ action: "go", start, end: Math.max(end, 1), time: Date.now() });

  const tops = [...root.querySelectorAll("article, aside")].map((pane) => pane.scrollTop);
  const beside = drawBeside(data, send, go);
  const tools = [drawHits(data, text, send), drawPages(data, text.element, go)];
  root.replaceChildren(
    html("section", {}, [
      drawTitle(data, send),
      html("div", { class: "tools" }, [html("span", { class: "about" }, [data.about]), ...tools]),
      text.element,
      drawStretch(data, go),
    ]),
    beside,
  );
  if (root.dataset.document === data.document) beside.scrollTop = tops[1];
  if (root.dataset.key === data.key) text.element.scrollTop = tops[0];
  else requestAnimationFrame(() => text.reveal(data.at));
  Object.assign(root.dataset, { key: data.key, document: data.document });
  /** @type {HTMLElement | null} */ (root.querySelector("textarea, .heading input"))?.focus();
}

/** @param {Reading} data @param {Send} send */
function drawTitle({ document: id, title, ownTitle }, send) {
  const rename = (/** @type {string} */ to, was = title) => send({ action: "rename", id, title: to, was });
  const heading = html("div", { class: "heading" }, [
    html("h1", { dir: "auto", title }, [title]),
    mayEdit() ? button("Rename", () => edit()) : null,
    ownTitle === null || !mayEdit() ? null : control({ title: ownTitle }, ["Restore title"], () => rename("")),
  ]);
  const element = html("div", {}, [heading]);
  const field = html("input", { "aria-label": "Title", maxlength: 300 });
  const edit = editable(`title ${id}`, { shown: heading, text: title, field, form: html("div", { class: "heading" }) }, rename);
  return element;
}

/** @param {Reading} data @param {ReturnType<typeof drawText>} text @param {Send} send */
function drawHits({ hits, runs, at }, text, send) {
  if (!hits.asked) return null;
  if (!hits.total) return html("span", { class: "about" }, ["No hits in the text"]);
  const status = html("span", { role: "status" });
  const starts = runs.filter((run) => run.hit !== undefined);
  let current = starts.find((run) => run.at >= at)?.hit ?? hits.after - 1;
  const show = () => {
    const here = hits.first <= current && current < hits.after;
    status.textContent = here
      ? `Hit ${number(current + 1)} of ${number(hits.total)}`
      : `${number(hits.total)} elsewhere`;
    text.light(current);
  };
  const step = (/** @type {number} */ by) => {
    const outside = by < 0 && current < hits.first; // this stretch has none
    const wanted = (current + (outside ? 0 : by) + hits.total) % hits.total;
    const run = starts.find((run) => run.hit === wanted);
    const beyond = by > 0 ? hits.next : hits.previous;
    if (run) {
      current = wanted;
      show();
      text.reveal(run.at);
    } else if (beyond) send({ action: "go", start: beyond[0], end: beyond[1] });
  };
  show();
  return html("nav", {}, [
    control({ class: "outlined", "aria-label": "Previous hit" }, ["↑"], () => step(-1)),
    status,
    control({ class: "outlined", "aria-label": "Next hit" }, ["↓"], () => step(1)),
  ]);
}

/** @param {Reading} data @param {HTMLElement} article @param {(at: number) => void} go */
function drawPages({ pages, start, length }, article, go) {
  if (!pages.length) return null;
  const opening = pages.filter((at) => at <= start).length;
  const limits = { min: 1, max: pages.length };
  const input = html("input", { type: "number", ...limits, value: opening, "aria-label": "Page" });
  input.onchange = () => {
    const page = Math.max(1, Math.min(pages.length, Math.round(Number(input.value))));
    go(Math.min(pages[page - 1], length - 1));
  };
  const breaks = /** @type {HTMLElement[]} */ ([...article.querySelectorAll("[data-page]")]);
  article.addEventListener("scroll", () => {
    const line = article.scrollTop + article.clientHeight / 2;
    input.value = breaks.filter((one) => one.offsetTop <= line).at(-1)?.dataset.page ?? `${opening}`;
  });
  return html("label", {}, ["Page ", input, ` of ${number(pages.length)}`]);
}

/** @param {Reading} data @param {(at: number) => void} go */
export function drawStretch({ start, end, length }, go) {
  if (!start && end >= length) return null;
  const range = `Characters ${number(start + 1)} to ${number(end)} of ${number(length)}`;
  return html("div", { class: "tools" }, [
    html("span", { class: "about" }, [range]),
    start ? button("Read what comes before", () => go(start - 1)) : null,
    end < length ? button("Read on", () => go(end)) : null,
  ]);
}
