/** The mentions that fit several namesakes, each with a button for each of them. */

import { html } from "../../../app/web/kit/dom.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet, control } from "../../../app/web/kit/sheet.js";
import { STYLE, drawKey, drawOutcome, drawQuote, listenForKeys } from "../../../app/web/corrections/parts.js";

/**
 * clew.features.identity.view.undecided
 * @typedef {{id: string, name: string, document: string, choices: [string, string][], quote: Quotation | null}} Row
 * @typedef {{rows: Row[], note: string, more: boolean, steps: import("../../../app/web/corrections/parts.js").Steps}} Undecided
 */

const BUTTONS = 4; // Further namesakes are in a list.

/** @param {Component<Undecided>} component */
export default function undecided(component) {
  const sheet = beginSheet(component, "doubts", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { rows, note, more, steps } = component.data;
  listenForKeys(root);
  root.ariaBusy = "false";

  /** @param {string} action @param {string[]} ids @param {string} [value] */
  function act(action, ids, value) {
    if (root.ariaBusy === "true") return; // or a second click would decide the next row
    root.ariaBusy = "true";
    send({ action, ids, value });
  }

  /** @param {Row} row */
  function drawChoices({ id, document, choices }) {
    const buttons = choices
      .slice(0, BUTTONS)
      .map(([bearer, name]) => control({ dir: "auto" }, [name], () => act("assign", [bearer], document)));
    const rest = choices.slice(BUTTONS).map(([bearer, name]) => html("option", { value: bearer }, [name]));
    const list = html("select", { "aria-label": "More namesakes" }, [html("option", { hidden: "" }, ["More"]), ...rest]);
    list.onchange = () => act("assign", [list.value], document);
    const all = [...buttons, ...(rest.length ? [list] : []), control({}, ["Someone else"], () => act("apart", [id], document))];
    for (const one of all) one.disabled = !mayEdit();
    return html("div", { class: "verbs" }, all);
  }

  const items = rows.map((row) =>
    html("li", { "aria-label": row.name }, [
      html("p", { class: "named" }, [
        control({ title: "Open its page", dir: "auto" }, [row.name], () => send({ action: "open", ids: [row.id] })),
      ]),
      html("div", { class: "choice" }, [row.quote && drawQuote(row.quote, send), drawChoices(row)]),
    ]),
  );
  const top = root.querySelector("ol")?.scrollTop ?? 0;
  const list = html("ol", { class: "scroll" }, items);
  root.replaceChildren(
    html("div", { class: "verbs" }, [drawKey("Undo", "U", steps.undoable, () => act("undo", [])), drawOutcome(steps)]),
    list,
    html("div", { class: "footer" }, [
      html("span", { class: "notes" }, [note]),
      more ? control({}, ["Show more"], () => send({ action: "more", ids: [] })) : null,
    ]),
  );
  list.scrollTop = top;
}
