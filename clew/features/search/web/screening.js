/** The hits of a list of names, each confirmed or dismissed with a key. */

import { button, html } from "../../../app/web/kit/dom.js";
import { listenForKeys } from "../../../app/web/corrections/parts.js";
import { drawPieces, foldRow } from "../../../app/web/kit/quote.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet, control, loadStyle } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";

const STYLE = await loadStyle(new URL("style.css", import.meta.url));

/**
 * clew.features.search.view.build_screening
 * @typedef {{id: string, listed: string, detail: string, match: string, score: string, reason: string,
 *   quote: Quotation | null, others: string, new: string, verdict: string}} Hit
 * @typedef {{summary: string, notes: string[], groups: [string, string, number][], group: string, hits: Hit[],
 *   missed: string[], more: number, empty: string, anyNew: boolean, undo: [number, string] | null}} Screening
 * @typedef {{id?: string, group: string, decided: Map<string, object | null>}} Cursor
 */

/** `decided` has the hits that are still listed while their verdict is on its way, each
 * with its event until that has been sent again. @type {WeakMap<HTMLElement, Cursor>} */
const cursors = new WeakMap();

/** @param {Hit} hit @param {(event: object) => void} send */
function drawHit(hit, send) {
  const { quote } = hit;
  const read = () => send({ action: "read", id: hit.id });
  return html("li", { class: "screened" }, [
    html("div", {}, [
      html("h3", { dir: "auto" }, [hit.listed]),
      hit.new ? html("span", { class: "new" }, [hit.new]) : null,
      html("span", { class: "about label", title: hit.detail }, [hit.detail]),
    ]),
    html("p", {}, [html("strong", { dir: "auto" }, [hit.match]), ` · ${hit.score} · ${hit.reason}`]),
    quote && html("blockquote", { dir: "auto", class: quote.lines ? "lines" : "" }, drawPieces(quote.lines ? foldRow(quote.pieces) : quote.pieces)),
    html("p", { class: "about" }, [quote && button(quote.source, read), hit.others, hit.verdict]),
  ]);
}

/** @param {Component<Screening>} component */
export default function screening(component) {
  const sheet = beginSheet(component, "screening", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { summary, notes, groups, group, hits, missed, more, empty, anyNew, undo } = component.data;
  listenForKeys(root);
  const earlier = cursors.get(root);
  /** @type {Cursor} */
  const cursor = earlier?.group === group ? earlier : { group, decided: new Map() };
  cursors.set(root, cursor);
  for (const [id, event] of cursor.decided) {
    if (!hits.some((hit) => hit.id === id)) cursor.decided.delete(id);
    else if (event) {
      // A quick second key can end the run that had the first. A verdict that came is not repeated.
      cursor.decided.set(id, null);
      send(event);
    }
  }
  const cards = hits.map((hit) => drawHit(hit, send));
  const waiting = () => hits.map(({ id }) => id).filter((id) => !cursor.decided.has(id));

  /** @param {string | undefined} id */
  function point(id, scroll = true) {
    cursor.id = id && waiting().includes(id) ? id : waiting()[0];
    cards.forEach((card, at) => {
      card.ariaCurrent = `${hits[at].id === cursor.id}`;
      card.ariaBusy = `${cursor.decided.has(hits[at].id)}`;
      if (scroll && hits[at].id === cursor.id) card.scrollIntoView({ block: "nearest" });
    });
  }
  /** @param {number} by */
  const beside = (by) => waiting()[waiting().indexOf(cursor.id ?? "") + by];
  /** @param {string} action */
  function decide(action) {
    const [id, next] = [cursor.id, beside(1) ?? beside(-1)];
    if (!id) return;
    const event = { action, id, at: Date.now() };
    cursor.decided.set(id, event);
    point(next);
    send(event);
  }
  /** @param {string} label @param {string} key @param {boolean} possible @param {() => void} action */
  function verb(label, key, possible, action) {
    const element = control({ class: "outlined", "aria-keyshortcuts": key }, [label, html("kbd", { "aria-hidden": "true" }, [key])], action);
    element.disabled = !possible;
    return element;
  }

  const judging = hits.length > 0 && mayEdit();
  const verbs = html("div", { class: "chips" }, [
    group === "confirmed" ? null : verb("Confirm", "C", judging, () => decide("confirmed")),
    group === "dismissed" ? null : verb("Dismiss", "D", judging, () => decide("dismissed")),
    group === "confirmed" || group === "dismissed" ? verb("Reopen", "R", judging, () => decide("open")) : null,
    verb("Next", "J", hits.length > 1, () => point(beside(1) ?? cursor.id)),
    verb("Previous", "K", hits.length > 1, () => point(beside(-1) ?? cursor.id)),
    verb("Undo", "U", !!undo, () => (cursor.decided.clear(), send({ action: "undo", id: undo?.[0] }))),
    anyNew && mayEdit() ? control({ class: "outlined" }, ["Mark new hits as seen"], () => send({ action: "seen", at: Date.now() })) : null,
    html("span", { class: "about label", role: "status" }, [undo?.[1] ?? ""]),
  ]);
  const tabs = groups.map(([name, label, size]) =>
    control({ "aria-pressed": `${name === group}` }, [`${label} (${number(size)})`], () => send({ action: "group", group: name, shown: 0 })),
  );
  cards.forEach((card, at) => (card.onclick = () => point(hits[at].id, false)));
  const top = cursor === earlier ? (root.querySelector("ol")?.scrollTop ?? 0) : 0;
  const list = html("ol", { class: "results" }, [
    ...cards,
    ...missed.map((name) => html("li", { class: "missed", dir: "auto" }, [name])),
    empty ? html("li", { class: "nothing" }, [empty]) : null,
    more ? html("li", {}, [button("Show more", () => send({ action: "group", group, shown: more }))]) : null,
  ]);
  root.replaceChildren(
    html("h2", {}, [summary]),
    ...notes.map((note) => html("p", { class: "about" }, [note])),
    html("div", { class: "groups" }, tabs),
    verbs,
    list,
  );
  list.scrollTop = top;
  point(cursor.id, false);
}
