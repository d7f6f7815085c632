/** Chooses the spellings, or the documents, that mean someone or something else. */

import { html } from "../kit/dom.js";
import { drawPieces } from "../kit/quote.js";
import { beginSheet, control } from "../kit/sheet.js";
import { number } from "../kit/text.js";
import { STYLE } from "./parts.js";

/**
 * @typedef {{name: string, spellings: string[], documents: Quotation[][], total: number, more: boolean, note: string}} Choices
 */

/** @param {string} value @param {string} label @param {(Node | string)[]} content */
function drawChoice(value, label, content) {
  const box = html("input", { type: "checkbox", value, "aria-label": label });
  return html("label", {}, [box, html("div", {}, content)]);
}

/** @param {Quotation[]} quotes from one document */
function drawDocument(quotes) {
  const [{ document, source }] = quotes;
  return drawChoice(document, source, [
    ...quotes.map(({ pieces, lines }) =>
      html("blockquote", { dir: "auto", class: lines ? "lines" : "" }, drawPieces(pieces)),
    ),
    html("span", { class: "aside" }, [source]),
  ]);
}

/** @param {Component<Choices>} component */
export default function split(component) {
  const sheet = beginSheet(component, "split", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const { name, spellings, documents, total, more, note } = component.data;
  root.onkeydown = (event) => event.key === "Escape" || event.stopPropagation();

  // Showing more documents keeps the ticks, the name and the place.
  const before = [...root.querySelectorAll("input")];
  const ticked = new Set(before.filter((box) => box.checked).map((box) => box.value));
  const top = root.querySelector(".scroll")?.scrollTop ?? 0;

  /** @param {"spellings" | "documents"} by */
  function draw(by) {
    const spelt = by === "spellings";
    const size = spelt ? spellings.length : total;
    const choices = spelt
      ? spellings.map((one) => drawChoice(one, one, [one]))
      : documents.map(drawDocument);
    const list = html("div", { class: "scroll" }, choices);
    root.dataset.by = by;
    for (const box of list.querySelectorAll("input")) box.checked = ticked.has(box.value);
    const chosen = () => [...list.querySelectorAll("input")].filter((box) => box.checked);
    const label = "Name of the new entity (optional)";
    const called = html("input", { placeholder: label, "aria-label": label, maxlength: 500 });
    called.value = [...root.querySelectorAll("input")].find((input) => input.type === "text")?.value ?? "";
    const go = control({ class: "first" }, [], () =>
      send({ by, chosen: chosen().map((box) => box.value), name: called.value }),
    );
    const status = html("span", { role: "status" });
    list.onchange = () => {
      const { length } = chosen();
      go.textContent = length ? `Split off ${number(length)}` : "Split off";
      go.disabled = !length || length === size;
      status.textContent = length === size ? "Leave at least one unticked." : "";
    };
    list.dispatchEvent(new Event("change"));
    const ways = /** @type {const} */ (["spellings", "documents"]).map((way) => {
      const pressed = { "aria-pressed": `${way === by}`, class: way === by ? "first" : "" };
      return control(pressed, [`By ${way}`], () => {
        draw(way);
        // Focus must stay in the dialog, or Escape would not close it.
        /** @type {HTMLElement} */ (root.querySelector("[aria-pressed=true]")).focus();
      });
    });
    const advice = size < 2 ? `It has only one of these.` : `Tick the ${by} that do not mean ${name}.`;
    const all = control({}, ["Tick all shown"], () => {
      for (const box of list.querySelectorAll("input")) box.checked = true;
      list.dispatchEvent(new Event("change"));
    });
    const further = control({}, ["Show more"], () => send({ by: "more" }));
    root.replaceChildren(
      html("div", { class: "verbs" }, [...ways, html("span", {}, [advice])]),
      list,
      html("div", { class: "verbs" }, spelt ? [] : [
        all,
        more ? further : null,
        html("span", { class: "aside" }, [note]),
      ]),
      html("div", { class: "verbs" }, [called, go, status]),
    );
    list.scrollTop = top;
  }
  draw(spellings.length > 1 && root.dataset.by !== "documents" ? "spellings" : "documents");
  if (before.length) /** @type {HTMLElement} */ (root.querySelector("[aria-pressed=true]")).focus();
}
