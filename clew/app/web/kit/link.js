/** An asserted link as a sentence, with the buttons that change it. */

import { button, html } from "./dom.js";
import { mayEdit } from "./role.js";

/**
 * @param {ListedLink} link @param {(event: {action: string, id: string}) => void} send
 * @param {(end: ListedLink["ends"][number]) => HTMLElement | string} drawEnd
 */
export function drawLink({ id, ends, kind, about }, send, drawEnd) {
  const [left, right] = ends.map(drawEnd);
  const arrow = html("span", { class: "kind" }, [` ${kind} → `]);
  return [
    html("span", { class: "claim", dir: "auto" }, [left, arrow, right]),
    html("footer", {}, [
      about ? html("span", { class: "aside about" }, [about]) : null,
      mayEdit() ? button("Edit", () => send({ action: "edit link", id })) : null,
      mayEdit() ? button("Delete", () => send({ action: "delete link", id })) : null,
    ]),
  ];
}
