/** The hits for each name on a list. */

import { button, html } from "../../../app/web/kit/dom.js";
import { beginSheet, loadStyle } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";

const STYLE = await loadStyle(new URL("style.css", import.meta.url));

/**
 * @param {Component<{
 *   summary: string,
 *   names: {name: string, query: string, total: number, problem: string, best: string[][]}[]
 * }>} component
 */
export default function names(component) {
  const sheet = beginSheet(component, "names", STYLE);
  if (!sheet) return;
  const { root, send } = sheet;
  const rows = component.data.names.map(({ name, query, total, problem, best }) => {
    const documents = best.map(([open, title]) => button(title, () => send({ open, query })));
    return html("tr", {}, [
      html("th", { scope: "row" }, [total ? button(name, () => send({ query })) : name]),
      html("td", { class: "number" }, [query ? number(total) : ""]),
      html("td", { class: "best about" }, problem ? [`Not looked for. ${problem}.`] : documents),
    ]);
  });
  const head = html("tr", {}, [
    html("th", {}, ["Name"]),
    html("th", { class: "number" }, ["Documents"]),
    html("th", {}, ["Best matches"]),
  ]);
  root.replaceChildren(
    html("h2", { role: "status" }, [component.data.summary]),
    html("table", {}, [html("thead", {}, [head]), html("tbody", {}, rows)]),
  );
}
