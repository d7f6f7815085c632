/** The doubtful names, each with a sentence. A key confirms, retypes or hides the current one. */

import { html } from "../../../app/web/kit/dom.js";
import { drawDot } from "../../../app/web/kit/dot.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet, control } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";
import { STYLE, drawKey, drawOutcome, drawQuote, drawTypes, listenForKeys } from "../../../app/web/corrections/parts.js";

/**
 * clew.features.identity.view.doubtful
 * @typedef {{id: string, name: string, type: string, about: string, quote: Quotation | null}} Row
 * @typedef {{rows: Row[], types: string[], note: string, more: boolean, steps: import("../../../app/web/corrections/parts.js").Steps}} Doubtful
 */

const KEYED_TYPES = ["Person", "Organization", "Location"];

/** The current row's place, and the ids that were listed. Both outlast a decision.
 * @type {WeakMap<HTMLElement, {at: number, ids: string[]}>} */
const memories = new WeakMap();

/** @param {Component<Doubtful>} component */
export default function doubtful(component) {
  const sheet = beginSheet(component, "doubts", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { rows, types, note, more, steps } = component.data;
  listenForKeys(root);
  root.ariaBusy = "false";

  // Go to a name that an undo has brought back, or else on to the first that is still undecided.
  const [before, ids] = [memories.get(root) ?? { at: 0, ids: [] }, rows.map(({ id }) => id)];
  const last = ids.findLastIndex((id) => before.ids.includes(id));
  const returned = ids.findIndex((id, index) => index < last && !before.ids.includes(id));
  const next = before.ids.slice(before.at).find((id) => ids.includes(id));
  const memory = { at: returned >= 0 ? returned : next ? ids.indexOf(next) : Math.max(last, 0), ids };
  memories.set(root, memory);

  /** @param {string} action @param {string} [value] @param {string[]} [chosen] */
  function act(action, value, chosen = ids.slice(memory.at, memory.at + 1)) {
    if (root.ariaBusy === "true") return; // or it would decide a name that was never current
    root.ariaBusy = "true";
    send({ action, ids: chosen, value });
  }
  /** @param {number} at */
  function turnTo(at) {
    memory.at = at;
    items.forEach((item, index) => (item.ariaCurrent = `${index === at}`));
    items[at]?.scrollIntoView({ block: "nearest" });
  }

  const items = rows.map((row, index) => {
    const open = () => send({ action: "open", ids: [row.id] });
    const item = html("li", { "aria-label": row.name }, [
      html("div", {}, [
        html("p", { class: "named" }, [drawDot(row.type), control({ title: "Open its page", dir: "auto" }, [row.name], open)]),
        html("p", { class: "aside" }, [row.about]),
      ]),
      row.quote && drawQuote(row.quote, send),
    ]);
    item.onclick = () => turnTo(index);
    item.addEventListener("focusin", () => turnTo(index));
    return item;
  });

  const may = mayEdit() && rows.length > 0;
  const other = drawTypes(types, "Other type", (type) => (act("retype", type), (other.value = "")));
  other.prepend(html("option", { value: "", hidden: "" }, ["Other type"]));
  Object.assign(other, { value: "", disabled: !may });
  const confirm = drawKey("Confirm", "C", may, () => act("confirm"));
  confirm.classList.add("first");
  const all = control({ title: "Undo takes them all back." }, [`Confirm all ${number(rows.length)} shown`], () =>
    act("confirm", undefined, ids),
  );
  const top = root.querySelector("ol")?.scrollTop ?? 0;
  const list = html("ol", { class: "scroll" }, items);
  root.replaceChildren(
    html("div", { class: "verbs" }, [
      confirm,
      drawKey("Hide", "H", may, () => act("hide")),
      ...KEYED_TYPES.map((type) => drawKey(type, type[0], may, () => act("retype", type))),
      other,
      drawKey("Skip", "K", rows.length > 1, () => turnTo((memory.at + 1) % rows.length)),
      drawKey("Undo", "U", steps.undoable, () => act("undo")),
      drawOutcome(steps),
    ]),
    list,
    html("div", { class: "footer" }, [
      html("span", { class: "notes" }, [note]),
      more ? control({}, ["Show more"], () => send({ action: "more", ids: [] })) : null,
      may && rows.length > 1 ? all : null,
    ]),
  );
  list.scrollTop = top;
  turnTo(memory.at);
}
