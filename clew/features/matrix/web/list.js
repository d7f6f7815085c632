/** The list that takes the labels' place: all clusters, the members of one, or what a search finds. */

import { html } from "../../../app/web/kit/dom.js";
import { adds } from "../../../app/web/kit/keys.js";
import { control } from "../../../app/web/kit/sheet.js";
import { count, number } from "../../../app/web/kit/text.js";
import { figuresOf, markOf, membersOf } from "./marks.js";

const ROWS_PER_STEP = 60;

/** @typedef {import("./marks.js").Mark} Mark */

const fold = (/** @type {string} */ text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();

/**
 * @param {{search: string, scroll: number, rows: number, listed: string, all: boolean, visited: boolean}} state changed in place
 * @param {object} view
 * @param {() => import("./paint.js").Sight} view.sight
 * @param {() => number} view.open the node whose members are listed, or -1
 * @param {(mark: Mark | null, add: boolean) => void} view.visit
 * @param {(mark: Mark | null) => void} view.hover
 * @param {(by: number) => void} view.step
 */
export function drawList(state, { sight, open, visit, hover, step }) {
  const { data, tree } = sight();
  const search = html("input", { type: "search", placeholder: "Find a name", "aria-label": "Find in the matrix", "data-focus": "search" });
  const status = html("span", { role: "status" });
  const steps = [
    control({ "aria-label": "Previous cluster", title: "Previous cluster", "data-focus": "previous" }, ["‹"], () => step(-1)),
    control({ "aria-label": "Next cluster", title: "Next cluster", "data-focus": "next" }, ["›"], () => step(1)),
  ];
  const head = html("div", { class: "about" });
  const rows = html("div", { class: "rows" });
  /** @type {string[] | undefined} */
  let folded;

  /** @param {Mark} mark */
  function drawRow(mark) {
    const { kind, a } = mark;
    const single = kind === "item";
    const name = single ? data.names[a] : tree.title(a);
    const dot = single && data.strip ? html("i", { class: "dot" }) : null;
    if (dot && data.strip) dot.style.background = data.strip.colours[data.strip.codes[a]];
    const aside = single ? number(data.support[a]) : figuresOf(tree, a).replace(" members", "");
    const title = single ? `${name}: ${count(data.support[a], data.unit)}` : `${name}: ${figuresOf(tree, a)}`;
    const current = `${single && sight().chosen.crossed.includes(a)}`;
    const row = html("button", { type: "button", class: kind, title, "aria-current": current, "data-focus": `${kind}${a}` }, [
      dot,
      html("span", { class: "name" }, [name]),
      html("span", { class: "aside" }, [aside]),
    ]);
    row.onclick = (event) => visit(mark, adds(event));
    row.onpointerenter = () => hover(mark);
    row.onpointerleave = () => hover(null);
    return row;
  }

  /** @returns {{id: string, about: (Node | string)[], marks: Mark[]}} */
  function content() {
    const { clusters, ranked, chosen, worth } = sight();
    const wanted = fold(state.search.trim());
    if (wanted) {
      const names = (folded ??= data.names.map(fold));
      const items = ranked.filter((item) => names[item].includes(wanted));
      items.sort((a, b) => +(names[b] === wanted) - +(names[a] === wanted));
      const named = clusters.filter((node) => fold(tree.title(node)).includes(wanted));
      const marks = [...items.map((item) => markOf("item", item)), ...named.map((node) => markOf("cluster", node))];
      const hint = data.floor > 1 ? " Lower “Fewest shared” to bring in more." : "";
      return { id: `?${wanted}`, about: [marks.length ? `${number(marks.length)} found` : `No name here has that.${hint}`], marks };
    }
    const node = open();
    if (node >= 0) {
      const about = [html("strong", {}, [tree.title(node)]), html("div", { title: tree.kind(node)[1] }, [figuresOf(tree, node)])];
      return { id: `${node}`, about, marks: membersOf(tree, node).map((item) => markOf("item", item)) };
    }
    const marks = [...clusters].sort((a, b) => worth(b) - worth(a)).map((one) => markOf("cluster", one));
    const alone = chosen.crossed.length === 1 ? [`${data.names[chosen.crossed[0]]} is in no cluster.`] : [];
    return { id: "", about: marks.length ? alone : ["Raise the distance, or lower the size."], marks };
  }

  function update() {
    const { clusters, chosen, labels } = sight();
    const isOpen = open() >= 0 && (state.visited || chosen.nodes.length > 0);
    const listing = !!state.search.trim() || !labels || !clusters.length || state.all || isOpen;
    element.classList.toggle("listing", listing);
    const { id, about, marks } = content();
    if (id !== state.listed) Object.assign(state, { listed: id, scroll: 0, rows: ROWS_PER_STEP });
    const [all, place] = [count(clusters.length, "cluster"), clusters.indexOf(open()) + 1];
    const goesBack = listing && open() >= 0;
    const title = goesBack ? "Back to all clusters" : state.all ? "Show the labels" : "List all clusters";
    const toggle = () => (goesBack ? visit(null, false) : ((state.all = !state.all), update()));
    const hadFocus = status.matches(":focus-within");
    status.replaceChildren(place ? `${number(place)} of ` : "", control({ title, "data-focus": "back" }, [all], toggle));
    if (hadFocus) status.querySelector("button")?.focus();
    for (const button of steps) button.disabled = !clusters.length;
    head.replaceChildren(...about);
    const focused = rows.querySelector(":focus")?.getAttribute("data-focus");
    const rest = marks.length - state.rows;
    const more = control({}, [`Show more of the other ${number(rest)}`], () => ((state.rows *= 4), update()));
    rows.replaceChildren(...(listing ? [...marks.slice(0, state.rows).map(drawRow), rest > 0 ? more : ""] : []));
    rows.scrollTop = state.scroll;
    if (focused) /** @type {HTMLElement | null} */ (rows.querySelector(`[data-focus="${focused}"]`) ?? rows.firstElementChild)?.focus();
  }

  rows.onscroll = () => (state.scroll = rows.scrollTop);
  search.value = state.search;
  search.oninput = () => ((state.search = search.value), update());
  search.onkeydown = ({ key }) => {
    if (key === "Enter" && state.search) rows.querySelector("button")?.click();
  };
  const element = html("div", { class: "matrix-list" }, [search, html("div", { class: "steps-row" }, [status, ...steps]), head, rows]);
  return { element, update, clearSearch: () => (search.value = state.search = "") };
}
