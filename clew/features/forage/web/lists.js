/** The lists: documents to read, terms, topics, and what was set aside. */

import { button, html } from "../../../app/web/kit/dom.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { control } from "../../../app/web/kit/sheet.js";
import { count, number } from "../../../app/web/kit/text.js";
import { commandsFor, drawCommands, drawRelevance, drawSlider } from "./controls.js";

const STATUS = { new: "New", unread: "Unread", read: "Read" };

const quiet = (/** @type {string} */ text) => html("p", { class: "about" }, [text]);

/** @param {ForageRow} row */
export const standing = ({ mark, status }) => (mark > 0 ? "Relevant" : mark < 0 ? "Not relevant" : STATUS[status]);

/** @param {ForageContext} context @param {number} s */
export function drawRows(context, s) {
  const { key, rows, palette, colour } = context.data.sides[s];
  const items = rows.map((row, i) => {
    const dot = html("span", { class: "dot", style: `background: ${colourOf(palette[colour[i]])}` });
    const about = { class: "title", dir: "auto", title: row.name, "data-focus": `${key} ${row.id}` };
    const title = control(about, [row.name], () => context.choose(s, row.id));
    const words = [row.pinned && "Pinned", s ? row.status === "new" && "New" : standing(row)];
    const badge = html("span", { class: "about badge" }, [words.filter(Boolean).join(" · ")]);
    const commands = () => html("footer", { class: "commands" }, drawCommands(commandsFor(context, key, row), row.id));
    const opening = row.about ? html("p", { class: "opening", dir: "auto", title: row.about }, [row.about]) : null;
    const parts = s
      ? [html("header", {}, [dot, title, badge, drawRelevance(context, key, row)]), commands()]
      : [html("header", {}, [dot, title, badge]), opening, html("p", { class: "about why", title: row.why }, [row.why]), drawCopies(context, row)];
    const style = `--share: ${100 * row.relevance}%`;
    const item = html("div", { class: `entry ${key} ${row.status}`, role: "listitem", "data-id": row.id, style }, parts);
    item.onclick = ({ target }) => void (/** @type {Element} */ (target).closest("button, input, details") || title.click());
    item.onpointerenter = () => context.hover(s, i);
    item.onpointerleave = () => context.hover(s, -1);
    return item;
  });
  return items.length ? [html("div", { role: "list" }, items)] : [quiet(`No ${key} are here. Search for some, or fetch more.`)];
}

/** @param {ForageContext} context @param {ForageRow} row */
function drawCopies(context, { copies, folded }) {
  if (!copies.length) return null;
  const summary = html("summary", {}, [folded > 1 ? `${number(folded)} near-copies` : "1 near-copy"]);
  const details = html("details", { class: "about" }, [summary, ...copies.map(([id, title]) => button(title, () => context.choose(0, id)))]);
  details.open = copies.some(([id]) => id === context.data.opened?.id);
  return details;
}

/** @param {ForageContext} context */
export function drawMisses(context) {
  const items = context.data.misses.map(({ id, name, has, misses }) => {
    const open = () => context.act({ action: "fetch", id });
    const title = control({ class: "title whole", dir: "auto", title: `Read ${name}` }, [has || name], open);
    const about = { class: "entry miss", role: "listitem", "aria-current": `${id === context.data.opened?.id}` };
    return html("div", about, [html("header", {}, [title]), html("p", { class: "lacks", dir: "auto" }, [misses])]);
  });
  return [html("div", { role: "list" }, items)];
}

/** What a fetch would bring. Looking teaches nothing. @param {ForageContext} context */
export function drawPreview(context) {
  const { preview } = context.data;
  if (!preview) return [quiet("Working it out…")];
  if (!preview.length) return [quiet("A fetch would bring nothing new. Mark a document, or search for something else.")];
  const items = preview.map(({ id, name, why }) => {
    const send = (/** @type {string} */ action) => () => context.act({ action, side: "documents", id });
    const title = control({ class: "title", dir: "auto", title: `Fetch and read ${name}` }, [name], send("fetch"));
    const skip = control({ "aria-label": `Skip ${name}`, title: "Leave it out, which counts against it" }, ["Skip"], send("remove"));
    return html("div", { class: "entry offer", role: "listitem" }, [html("header", {}, [title, skip]), html("p", { class: "about why", title: why }, [why])]);
  });
  const all = control({}, [`Fetch ${preview.length > 1 ? `these ${number(preview.length)}` : "it"}`], () => context.act({ action: "more" }));
  return [html("p", { class: "about" }, [all, ", or click one to read it."]), html("div", { role: "list" }, items)];
}

/** @param {ForageContext} context */
export function drawTopics(context) {
  const topics = context.data.topics.map(({ weight, words }, topic) => {
    const slider = drawSlider(`Weight of topic ${topic + 1}`, weight, (value) => context.act({ action: "topic", topic, value }));
    const share = html("span", { class: "about" }, [`${Math.round(100 * weight)}%`]);
    const header = html("header", {}, [html("b", { class: "title" }, [`Topic ${topic + 1}`]), share, slider]);
    return html("div", { class: "entry" }, [header, quiet(words.join(", "))]);
  });
  return [quiet(`${count(topics.length, "topic")} in the documents shown. Raise one to fetch more of it.`), ...topics];
}

/** @param {ForageContext} context @param {{filter: string}} kept */
export function drawTrays(context, kept) {
  const { trays } = context.data;
  if (!trays.length) return [quiet("What fades from the maps, or is removed or banned, can be found here again.")];
  const filter = html("input", { type: "search", placeholder: "Find", "aria-label": "Find what was set aside", "data-focus": "filter" });
  const listed = html("div");
  const list = () => {
    const wanted = (kept.filter = filter.value).trim().toLowerCase();
    const sections = trays.map(({ heading, action, total, items }) => {
      const found = items.filter(([, , name]) => name.toLowerCase().includes(wanted));
      const lines = found.map(([side, id, name]) => {
        const label = action === "allow" ? "Let back" : "Bring back";
        const back = control({ "aria-label": `${label}: ${name}` }, [label], () => context.act({ action, side, id }));
        return html("header", { class: "entry" }, [html("span", { class: "title", dir: "auto", title: name }, [name]), back]);
      });
      const size = found.length < total ? `${number(found.length)} of ${number(total)}` : number(total);
      return html("section", { "aria-label": heading }, [html("h2", {}, [`${heading} (${size})`]), ...lines]);
    });
    listed.replaceChildren(...sections);
  };
  filter.value = kept.filter;
  filter.oninput = list;
  list();
  return [filter, listed];
}
