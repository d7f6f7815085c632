/** Draws leads as a numbered list of sentences. */

import { button, html } from "../../../app/web/kit/dom.js";
import { hasPage } from "../../../app/web/kit/pages.js";
import { drawPieces } from "../../../app/web/kit/quote.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { trace } from "../../../app/web/kit/trace.js";

const GAP_PX = 6;

/** @type {Draw<{leads: {id: string, pieces: Piece[], about: string, drawn: boolean}[]}>} */
export default function draw(stage, { leads }) {
  const cards = leads.map(({ id, pieces, about, drawn }, index) => {
    const open = button("Open in Bundles", () => stage.act({ action: "open", id }));
    const forage = button("Forage from here", () => stage.act({ action: "forage", id }));
    const buttons = html("span", { class: "buttons" }, [
      hasPage("forage") ? forage : null,
      drawn && hasPage("bundles") ? open : null,
      mayEdit() ? button("Keep", () => stage.act({ action: "keep", id })) : null,
    ]);
    const card = html("li", { class: "card", tabindex: 0 }, [
      html("span", { class: "number" }, [`${index + 1}`]),
      html("span", { class: "says" }, drawPieces(pieces)),
      html("span", { class: "about" }, [about]),
      buttons,
    ]);
    card.onclick = (event) =>
      event.target instanceof HTMLButtonElement || stage.pick({ id }, event.shiftKey);
    card.onkeydown = (event) => {
      if (event.key === "Enter" && event.target === card) stage.pick({ id }, event.shiftKey);
    };
    return card;
  });
  stage.element.append(html("ol", { class: "cards" }, cards));
  return {
    /** The picture of selected leads leaves out the others, which its quotes do not support. */
    get layers() {
      let y = 0;
      return cards.filter((card) => card.ariaCurrent === "true").map((card) => {
        const layer = { ...trace(card), y };
        y += card.offsetHeight + GAP_PX;
        return layer;
      });
    },
    select({ picked }, located = []) {
      cards.forEach((card, n) => {
        const holds = located.includes(leads[n].id) && !picked.includes(leads[n].id);
        card.classList.toggle("holds", holds);
        card.title = holds ? "Has a name that is selected" : "";
      });
      cards.forEach((card, n) => (card.ariaCurrent = `${picked.includes(leads[n].id)}`));
    },
  };
}
