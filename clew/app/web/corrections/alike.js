/** The like cases of a correction, each with its reason and a sentence, to accept singly or all at once. */

import { html } from "../kit/dom.js";
import { drawDot } from "../kit/dot.js";
import { beginSheet, control } from "../kit/sheet.js";
import { STYLE, drawQuote } from "./parts.js";

/**
 * clew.app.corrections.alike
 * @typedef {{id: string, name: string, type: string, about: string, reason: string, verb: string, quote: Quotation | null}} Case
 * @typedef {{heading: string, all: string, note: string, compact: boolean, cases: Case[]}} Alike
 */

/** @param {Component<Alike>} component */
export default function alike(component) {
  const sheet = beginSheet(component, "alike", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { heading, all, note, compact, cases } = component.data;
  root.ariaBusy = "false";
  root.classList.toggle("compact", compact);

  /** @param {string} label @param {string} action @param {Case[]} chosen @param {Record<string, string>} [attributes] */
  const verb = (label, action, chosen, attributes = {}) =>
    control(attributes, [label], () => {
      if (root.ariaBusy === "true") return;
      root.ariaBusy = "true";
      send({ action, ids: chosen.map(({ id }) => id) });
    });

  const listed = cases.map((one) =>
    html("li", { "aria-label": one.name }, [
      html("p", { class: "named" }, [
        drawDot(one.type),
        html("b", { dir: "auto" }, [one.name]),
        html("span", { class: "aside" }, [one.about]),
      ]),
      html("p", {}, [one.reason]),
      one.quote && drawQuote(one.quote, send),
      html("div", { class: "verbs" }, [verb(one.verb, "accept", [one]), verb("Leave it", "decline", [one])]),
    ]),
  );
  const top = root.querySelector("ol")?.scrollTop ?? 0;
  const list = html("ol", { class: "scroll" }, listed);
  root.replaceChildren(
    html("div", { class: "verbs" }, [
      html("h2", {}, [heading]),
      cases.length > 1 ? verb(all, "accept", cases, { class: "first", title: "Undo takes them all back." }) : null,
      verb("Close", "decline", cases),
    ]),
    list,
    html("span", { class: "aside" }, [note]),
  );
  list.scrollTop = top;
}
