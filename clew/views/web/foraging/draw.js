/** Forage: the lists, the maps and the open document, and the keys that work them. */

import { html } from "../kit/dom.js";
import { control, figure, loadStyle } from "../kit/sheet.js";
import { newMemory } from "../maps/map.js";
import { commandsFor } from "./controls.js";
import { drawCurve } from "./curve.js";
import { drawDocument } from "./document.js";
import { drawRows, drawShelves, drawTopics } from "./lists.js";
import { counterparts, drawMaps } from "./maps.js";

const [GAP_PX, NARROWEST_MAP_PX] = [12, 190];
const PATIENCE_MS = 3000; // for the answer to a verdict, before another is taken
const EMPTYING_MS = 1500;
const KEYS = "Keys: J and K move, Y relevant, N not relevant, P pin, X remove, B ban.";
/** @type {Record<string, number>} */
const MOVES = { j: 1, k: -1, ArrowDown: 1, ArrowUp: -1 };
const styles = await Promise.all(["../reader/style.css", "style.css"].map((path) => loadStyle(new URL(path, import.meta.url))));

/** What outlives a drawing of the same inquiry. */
const remember = (inquiry = "") => ({
  inquiry,
  maps: [newMemory(), newMemory()],
  tab: "Documents",
  term: "",
  filter: "",
  focused: "",
  opened: "",
  searches: 0,
  /** @type {Map<string, number>} */
  scrolls: new Map(),
});
let kept = remember();
let searched = -Infinity;
let leaving = new AbortController();

/** @type {Draw<ForageData>} */
export default function draw(stage, data) {
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  shadow.adoptedStyleSheets.push(...styles.filter((style) => !shadow.adoptedStyleSheets.includes(style)));
  if (kept.inquiry !== data.inquiry) kept = remember(data.inquiry);
  const { sides, reading } = data;
  const chosen = [sides[0].ids.indexOf(reading?.document ?? ""), sides[1].ids.indexOf(kept.term)];
  const hovered = [-1, -1];
  let judged = -Infinity;

  /** @type {ForageDesk} */
  const desk = {
    data,
    act: (action) => stage.act({ ...action, offered: data.offered ? reading?.document : null }),
    choose(side, id) {
      chosen[side] = sides[side].ids.indexOf(id);
      if (!side) desk.act({ action: "open", id });
      else kept.term = id;
      if (id && kept.tab !== sides[side].title) show(sides[side].title);
      light();
      maps?.refresh();
      if (id) current()?.scrollIntoView({ block: "nearest" });
    },
    hover(side, index) {
      hovered[side] = index;
      maps?.light(chosen, hovered);
    },
    judge(id, relevant) {
      // Until the next document is here, another press would judge one that nobody has seen.
      if (performance.now() - judged < PATIENCE_MS) return;
      judged = performance.now();
      opened?.element.setAttribute("aria-busy", "true");
      desk.act({ action: "mark", id, relevant });
    },
  };

  /** @type {Record<string, [number, () => HTMLElement[]]>} */
  const lists = {
    Documents: [sides[0].ids.length, () => drawRows(desk, 0)],
    Terms: [sides[1].ids.length, () => drawRows(desk, 1)],
    ...(data.topics.length ? { Topics: [0, () => drawTopics(desk)] } : {}),
    "Set aside": [data.shelves.reduce((sum, { total }) => sum + total, 0), () => drawShelves(desk, kept)],
  };
  const tabs = Object.entries(lists).map(([name, [n]]) =>
    control({ role: "tab", name, "data-focus": `tab ${name}`, title: n ? `${name}: ${figure(n)}` : name }, [name], () => (show(name), light())),
  );
  const list = html("div", { class: "entries", role: "tabpanel" });
  const current = () => list.querySelector("[aria-current=true]");
  const listed = () => sides.findIndex(({ title }) => title === kept.tab);

  function show(/** @type {string} */ name) {
    list.dataset.scroll = list.ariaLabel = kept.tab = name;
    for (const tab of tabs) tab.ariaSelected = `${tab.name === name}`;
    list.replaceChildren(...lists[name][1]());
    list.scrollTop = kept.scrolls.get(name) ?? 0;
  }
  function light() {
    maps?.light(chosen, hovered);
    const s = listed();
    if (s < 0) return;
    const related = chosen[1 - s] < 0 ? [] : counterparts(data, 1 - s, chosen[1 - s]);
    list.querySelectorAll("[role=listitem]").forEach((item, i) => {
      item.ariaCurrent = `${i === chosen[s]}`;
      item.classList.toggle("ringed", related[i] > 0);
    });
  }

  const opened = reading && drawDocument(desk, reading, sides[0].rows[chosen[0]]);
  const listWidth = Math.min(340, Math.max(240, Math.round(0.29 * stage.width)));
  const rest = stage.width - listWidth - GAP_PX;
  const width = opened ? Math.round(0.4 * rest) : rest;
  const middle = html("div", { class: "middle-column", style: `width: ${width}px` }, [
    html("p", { class: "sentence", role: "status", title: data.sentence }, [data.sentence]),
  ]);
  const mapped = width >= NARROWEST_MAP_PX && sides.some(({ ids }) => ids.length);
  const left = html("section", { class: "lists", "aria-label": `Reading list. ${KEYS}`, style: `width: ${listWidth}px` }, [
    html("div", { role: "tablist" }, tabs),
    list,
    drawCurve(data.curve, data.advice),
  ]);
  const root = html("div", { class: "forage", style: `height: ${stage.height}px` }, [left, mapped ? middle : null, opened?.element ?? null]);
  stage.element.append(root);
  const maps = mapped ? drawMaps(stage, desk, { width, height: stage.height - middle.children[0].clientHeight - 1 }, kept.maps) : null;
  if (maps) middle.append(maps.element);
  show(kept.tab in lists ? kept.tab : "Documents");
  light();

  /** @param {KeyboardEvent} event */
  function press(event) {
    const target = /** @type {Element} */ (event.composedPath()[0]);
    const typing = target.closest("textarea, select, input:not([type=range]), [contenteditable], [role=dialog], [role=menu]");
    if (!root.isConnected || typing || event.defaultPrevented || event.ctrlKey || event.metaKey || event.altKey) return;
    const key = event.key.length > 1 ? event.key : event.key.toLowerCase();
    const s = listed() === 1 && !"yn".includes(key) && !opened?.element.contains(target) ? 1 : 0;
    const { key: side, rows } = sides[s];
    const command = chosen[s] < 0 ? undefined : commandsFor(desk, side, rows[chosen[s]]).find((one) => one.key === key);
    if (command) event.repeat || command.run();
    else if (key in MOVES && (key.length === 1 || (list.contains(target) && !target.matches("input")))) {
      const next = rows[Math.min(rows.length - 1, Math.max(0, chosen[s] + MOVES[key]))];
      if (next && next !== rows[chosen[s]]) desk.choose(s, next.id);
      /** @type {HTMLElement | null | undefined} */ (current()?.querySelector(".title"))?.focus();
    } else if (key === "Escape" && opened && root.contains(target)) desk.act({ action: "close" });
    else return;
    event.preventDefault();
  }
  leaving.abort();
  leaving = new AbortController();
  addEventListener("keydown", press, { signal: leaving.signal });

  const mark = (/** @type {Event} */ event) => /** @type {HTMLElement} */ (event.target);
  root.addEventListener("focusin", (event) => (kept.focused = mark(event).dataset.focus ?? ""));
  root.addEventListener("scroll", (event) => kept.scrolls.set(mark(event).dataset.scroll ?? "", mark(event).scrollTop), true);
  const all = (/** @type {string} */ selector) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]);
  opened?.reveal();
  for (const pane of all("[data-scroll]")) pane.scrollTop = kept.scrolls.get(pane.dataset.scroll ?? "") ?? pane.scrollTop;
  const turned = kept.opened !== (reading?.document ?? "");
  kept.opened = reading?.document ?? "";
  if (turned) current()?.scrollIntoView({ block: "nearest" });
  if (turned && reading && kept.focused.startsWith("documents ")) kept.focused = `documents ${reading.document}`;
  const again = root.querySelector("textarea") ?? all("[data-focus]").find((one) => one.dataset.focus === kept.focused);
  if (document.activeElement === document.body) again?.focus({ preventScroll: !again.matches("textarea") });
  if (data.searches > kept.searches) searched = performance.now();
  kept.searches = data.searches;
  /** Takes the keys from the page's search box, once it has been emptied of the search. */
  (function takeKeys() {
    if (!root.isConnected || performance.now() - searched > EMPTYING_MS) return;
    const box = document.activeElement;
    if (!(box instanceof HTMLInputElement) || box.value) return void requestAnimationFrame(takeKeys);
    root.querySelector("article")?.focus({ preventScroll: true });
    searched = -Infinity;
  })();

  return { layers: maps?.layers ?? [], select: () => maps?.refresh() };
}
