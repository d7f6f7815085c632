/** A whole document, scrolled to the sentence that was quoted from it. */

import { html, rootOf } from "./kit/dom.js";
import { drawPieces } from "./kit/quote.js";

/**
 * @param {Component<{
 *   key: string, source: string, note: string, before: Piece[], quoted: Piece[], after: Piece[]
 * }>} component
 */
export default function reader(component) {
  const { key, source, note, before, quoted, after } = component.data;
  const root = rootOf(component, "reader");
  if (root.dataset.key === key) return;
  root.dataset.key = key;
  const sentence = html("span", { class: "quoted" }, drawPieces(quoted));
  const words = [...drawPieces(before), sentence, ...drawPieces(after)];
  const text = html("article", { dir: "auto", tabindex: 0 }, words);
  root.replaceChildren(html("h2", {}, [source]), text, html("p", { class: "summary" }, [note]));
  requestAnimationFrame(() => (text.scrollTop = sentence.offsetTop - text.clientHeight / 3));
}
