/** The most frequent entities as a table: edit a row in place, or tick many and act on them. */

import { html } from "../../../app/web/kit/dom.js";
import { drawDot } from "../../../app/web/kit/dot.js";
import { mayEdit } from "../../../app/web/kit/role.js";
import { beginSheet, control } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";
import { STYLE, drawOutcome, drawTypes } from "../../../app/web/corrections/parts.js";

/**
 * clew.features.identity.view.roster
 * @typedef {Named & {spellings: string, doubtful: boolean}} Row
 * @typedef {{rows: Row[], types: string[], counted: string, note: string, more: boolean, listing: string, steps: import("../../../app/web/corrections/parts.js").Steps}} Roster
 * @typedef {{ticked: Map<string, Row>, listing: string}} Memory
 */

/** Ticks outlast a search, so that names found by different words can be merged.
 * @type {WeakMap<HTMLElement, Memory>} */
const memories = new WeakMap();

/** @param {Row} row @param {(name: string) => void} rename */
function drawName(row, rename) {
  const input = html("input", { type: "text", dir: "auto", "aria-label": `Name of ${row.name}` });
  Object.assign(input, { defaultValue: row.name, maxLength: 500, spellcheck: false, readOnly: !mayEdit() });
  input.dataset.id = row.id;
  input.onkeydown = (event) => {
    if (event.key === "Escape") input.value = row.name;
    if (["Enter", "Escape"].includes(event.key) && !event.isComposing) input.blur();
  };
  input.onblur = () => {
    const name = (input.value = input.value.trim() || row.name);
    if (name !== input.defaultValue) rename((input.defaultValue = name));
  };
  return input;
}

/** @param {Component<Roster>} component */
export default function roster(component) {
  const sheet = beginSheet(component, "roster", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { rows, types, counted, note, more, listing, steps } = component.data;
  const memory = memories.get(root) ?? { ticked: new Map(), listing };
  const { ticked } = memory;
  memories.set(root, { ticked, listing });
  root.ariaBusy = "false";
  root.onkeydown = (event) => event.stopPropagation(); // Streamlit has one-letter shortcuts

  /** @param {string} action @param {string[]} ids @param {string} [value] */
  function act(action, ids, value) {
    root.ariaBusy = "true";
    send({ action, ids, value });
  }
  /** @param {string} action @param {string} [value] */
  function actOnTicked(action, value) {
    act(action, [...ticked.keys()], value);
    ticked.clear();
    showTicks();
  }

  const merge = control({ class: "first" }, ["Merge"], () => actOnTicked("merge"));
  const retype = drawTypes(types, "Change type", (type) => actOnTicked("retype", type));
  retype.prepend(html("option", { value: "", hidden: "" }, ["Change type"]));
  const hide = control({}, ["Hide"], () => actOnTicked("hide"));
  const clear = control({}, [], () => (ticked.clear(), showTicks()));
  const undo = control({}, ["Undo"], () => act("undo", []));
  undo.disabled = !steps.undoable;
  const all = html("input", { type: "checkbox", "aria-label": "Tick all that are shown" });
  all.onclick = () => tick(rows, all.checked);
  all.disabled = !mayEdit();
  let last = 0;
  const boxes = rows.map((row, index) => {
    const box = html("input", { type: "checkbox", "aria-label": `Tick ${row.name}` });
    box.onclick = (event) => {
      const from = event.shiftKey ? last : index;
      tick(rows.slice(Math.min(from, index), Math.max(from, index) + 1), box.checked);
      last = index;
    };
    return box;
  });

  /** @param {Row[]} some @param {boolean} on */
  function tick(some, on) {
    for (const row of some) on ? ticked.set(row.id, row) : ticked.delete(row.id);
    showTicks();
  }
  function showTicks() {
    boxes.forEach((box, index) => (box.checked = ticked.has(rows[index].id)));
    all.checked = !!rows.length && boxes.every((box) => box.checked);
    merge.disabled = ticked.size < 2;
    hide.disabled = retype.disabled = clear.disabled = !ticked.size;
    retype.value = "";
    clear.textContent = ticked.size ? `Untick ${number(ticked.size)}` : "Untick";
    clear.title = [...ticked.values()].slice(0, 30).map((row) => row.name).join("\n");
  }

  const names = rows.map((row) => drawName(row, (name) => act("rename", [row.id], name)));
  const lines = rows.map((row, index) => {
    const type = drawTypes(types, `Type of ${row.name}`, (to) => act("retype", [row.id], to));
    type.value = row.type;
    const quote = () => send({ action: "pick", ids: [row.id], value: row.type });
    const count = control({ title: "Read where it appears" }, [row.doubtful ? "doubtful" : number(row.passages)], quote);
    const split = control({}, ["Split"], () => send({ action: "split", ids: [row.id] }));
    type.disabled = split.disabled = boxes[index].disabled = !mayEdit();
    return html("tr", {}, [
      html("td", {}, [boxes[index]]),
      html("td", {}, [names[index]]),
      html("td", {}, [drawDot(row.type), type]),
      html("td", { class: "count" }, [count]),
      html("td", { class: "aside", title: row.spellings }, [row.spellings]),
      html("td", {}, [split]),
    ]);
  });
  const head = html("tr", {}, [
    html("th", { style: "width: 16px" }, [all]),
    html("th", { style: "width: 32%" }, ["Name"]),
    html("th", { style: "width: 130px" }, ["Type"]),
    html("th", { style: "width: 66px", class: "count" }, [counted]),
    html("th", {}, ["Also written"]),
    html("th", { style: "width: 30px", "aria-label": "Split" }),
  ]);
  const table = html("table", {}, [html("thead", {}, [head]), html("tbody", {}, lines)]);
  const scroll = html("div", { class: "scroll" }, [table]);

  // The answer to one edit may come while the next is being typed.
  const draft = root.querySelector("[type=text]:focus");
  if (draft instanceof HTMLInputElement) draft.onblur = null;
  const top = memory.listing === listing ? (root.querySelector(".scroll")?.scrollTop ?? 0) : 0;
  root.replaceChildren(
    html("div", { class: "verbs" }, [merge, retype, hide, clear, undo, drawOutcome(steps)]),
    scroll,
    html("div", { class: "footer" }, [
      html("span", { class: "notes" }, [note]),
      more ? control({}, ["Show more"], () => send({ action: "more", ids: [] })) : null,
    ]),
  );
  scroll.scrollTop = top;
  showTicks();
  if (draft instanceof HTMLInputElement) {
    const input = names.find((one) => one.dataset.id === draft.dataset.id);
    if (input) input.value = draft.value;
    input?.focus({ preventScroll: true });
    input?.setSelectionRange(draft.selectionStart, draft.selectionEnd);
  }
}
