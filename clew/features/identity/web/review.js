/** One suggestion at a time, its two entities side by side, decided with a key. */

import { html } from "../../../app/web/kit/dom.js";
import { drawDot } from "../../../app/web/kit/dot.js";
import { hasPage } from "../../../app/web/kit/pages.js";
import { drawPieces } from "../../../app/web/kit/quote.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet, control } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";
import { STYLE, drawKey, drawOutcome, drawQuote, listenForKeys } from "../../../app/web/corrections/parts.js";

/**
 * clew.features.identity.view.review
 * @typedef {Named & {about: string, spellings: string, partners: Piece[], quotes: Quotation[]}} Side
 * @typedef {{id: string, lead: boolean, reason: string, common: Piece[], quotes: Quotation[], sides: Side[]}} Pair
 * @typedef {{id: string, names: string[], skipped: boolean}} Waiting
 * @typedef {{id: string, size: number, ticked: string[] | null}} Many
 * @typedef {{pair: Pair | null, leads: boolean, many: Many, queue: Waiting[], note: string, steps: import("../../../app/web/corrections/parts.js").Steps}} Review
 * @typedef {(event: object) => void} Send
 */

/** @param {string} label @param {(Node | string)[]} content */
function drawFact(label, content) {
  if (!content.some(Boolean)) return null;
  return html("p", {}, [html("span", { class: "aside" }, [label, " "]), html("span", {}, content)]);
}

/** @param {Side} side @param {Send} send */
function drawSide(side, send) {
  const open = () => send({ action: "open", id: side.id });
  return html("section", {}, [
    html("h2", {}, [drawDot(side.type), control({ title: "Open its page" }, [side.name], open)]),
    html("p", { class: "aside" }, [side.about]),
    drawFact("Also written", [side.spellings]),
    drawFact("Appears with", drawPieces(side.partners)),
    ...side.quotes.map((quote) => drawQuote(quote, send)),
  ]);
}

/** @param {Pair | null} pair @param {Send} send */
function drawPair(pair, send) {
  if (!pair) {
    const done = "There is nothing to review here. Under Entities you can find and correct any name.";
    return html("div", { class: "pair" }, [html("p", { class: "reason" }, [done])]);
  }
  const caution = pair.lead ? html("strong", {}, ["Unproven lead. "]) : null;
  return html("div", { class: "pair" }, [
    html("div", { class: "why" }, [
      html("p", { class: "reason" }, [caution, pair.reason]),
      ...pair.quotes.map((quote) => drawQuote(quote, send)),
      drawFact("Both appear with", drawPieces(pair.common)),
    ]),
    html("div", { class: "sides" }, pair.sides.map((side) => drawSide(side, send))),
  ]);
}

/** @param {Component<Review>} component */
export default function review(component) {
  const sheet = beginSheet(component, "review", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { pair, leads, many, queue, note, steps } = component.data;
  listenForKeys(root);
  root.ariaBusy = "false";

  /** @param {string} label @param {string} key @param {string} action @param {boolean} possible */
  function verb(label, key, action, possible) {
    const element = drawKey(label, key, possible, () => {
      if (root.ariaBusy === "true") return; // or it would decide a pair that was never shown
      root.ariaBusy = "true";
      send({ action, id: pair?.id });
    });
    element.classList.toggle("first", action === "same");
    return element;
  }

  const verbs = html("div", { class: "verbs" }, [
    leads && hasPage("network") ? verb("Follow up", "F", "follow", !!pair) : null,
    leads ? null : verb("Same", "S", "same", !!pair && mayEdit()),
    verb(leads ? "Dismiss" : "Different", "D", "different", !!pair && mayEdit()),
    verb("Skip", "K", "skip", !!pair),
    verb("Undo", "U", "undo", steps.undoable),
    drawOutcome(steps),
  ]);
  const ticked = many.ticked && new Set(many.ticked);
  const sure = "Each spells its owner's name, or a header gives it, and it fits nobody else as well. ";
  const all = control({ title: `${ticked ? "" : sure}Undo takes them all back.` }, [], () => {
    if (root.ariaBusy === "true") return;
    root.ariaBusy = "true";
    all.textContent = "Merging…";
    send(ticked ? { action: "ticked", ids: [...ticked] } : { action: "sure", id: many.id });
  });
  function showSize() {
    const size = ticked?.size ?? many.size;
    const what = ticked ? "ticked" : size > 1 ? "sure addresses" : "sure address";
    all.textContent = `Merge ${number(size)} ${what}`;
    all.disabled = !size || !mayEdit();
  }
  showSize();
  /** @param {Set<string>} ticks @param {string} id @param {string[]} names */
  function drawTick(ticks, id, names) {
    const box = html("input", { type: "checkbox", "aria-label": `Tick ${names.join(" and ")}` });
    box.checked = ticks.has(id);
    box.onchange = () => (box.checked ? ticks.add(id) : ticks.delete(id), showSize());
    return box;
  }
  const waiting = queue.map(({ id, names, skipped }) => {
    const lines = names.map((name) => html("span", { dir: "auto" }, [name]));
    const about = { "aria-current": `${id === pair?.id}`, title: names.join("\n") };
    const show = control(about, lines, () => send({ action: "show", id }));
    return html("li", { class: skipped ? "skipped" : "" }, [ticked && drawTick(ticked, id, names), show]);
  });
  const top = root.querySelector("ol")?.scrollTop ?? 0;
  const list = html("ol", {}, waiting);
  root.replaceChildren(
    html("div", {}, [verbs, drawPair(pair, send)]),
    html("div", { class: "queue" }, [
      (ticked ? queue.length : many.size) ? html("div", { class: "verbs" }, [all]) : null,
      html("span", { class: "aside" }, [note]),
      list,
    ]),
  );
  list.scrollTop = top;
  list.querySelector("[aria-current=true]")?.scrollIntoView({ block: "nearest" });
}
