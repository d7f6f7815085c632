/** Forage: the lists, the maps and the open document, and the keys that work them. */

import { html, svg } from "../../../app/web/kit/dom.js";
import { isShortcut } from "../../../app/web/kit/keys.js";
import { control, loadStyle } from "../../../app/web/kit/sheet.js";
import { number } from "../../../app/web/kit/text.js";
import { trace } from "../../../app/web/kit/trace.js";
import { newMemory } from "../../../app/web/maps/map.js";
import { commandsFor } from "./controls.js";
import { drawCurve } from "./curve.js";
import { drawDocument } from "./document.js";
import { drawMisses, drawPreview, drawRows, drawTrays, drawTopics } from "./lists.js";
import { counterparts, drawMaps } from "./maps.js";

const [GAP_PX, NARROWEST_PX] = [14, 640]; // below which the map starts hidden
const MAP_SHARE = 0.54; // of the width
const PREVIEW = "Preview";
/** The sides that each choice of map draws. @type {Record<string, number[]>} */
const MAPS = { Documents: [0], Terms: [1], Both: [0, 1], None: [] };
const TIMEOUT_MS = 10_000; // for the answer to a key, which a fault may keep from coming
const EMPTYING_MS = 1500;
const KEYS = "Keys: J and K move, Y relevant, N not relevant, P pin, X remove, B ban.";
/** @type {Record<string, number>} */
const MOVES = { j: 1, k: -1, ArrowDown: 1, ArrowUp: -1 };
const styles = await Promise.all(["../../../app/web/reader/style.css", "style.css"].map((path) => loadStyle(new URL(path, import.meta.url))));

/** What outlives a drawing of the same inquiry. */
const remember = (inquiry = "") => ({
  inquiry,
  maps: [newMemory(), newMemory()],
  tab: "",
  previewed: false,
  term: "",
  filter: "",
  focused: "",
  opened: "",
  searches: 0,
  width: 0,
  /** The last verdict, until it is answered: when it was given, and after how many steps. */
  verdict: { at: -Infinity, steps: -1 },
  /** The document that was last asked for, until it is here. */
  wanted: { at: -Infinity, id: "" },
  /** @type {Map<string, number>} */
  scrolls: new Map(),
});
let kept = remember();
let searched = -Infinity;
let mapChoice = "";
let leaving = new AbortController();

/** @type {Draw<ForageData>} */
export default function draw(stage, data) {
  const shadow = /** @type {ShadowRoot} */ (stage.element.getRootNode());
  shadow.adoptedStyleSheets.push(...styles.filter((style) => !shadow.adoptedStyleSheets.includes(style)));
  if (kept.inquiry !== data.inquiry) kept = remember(data.inquiry);
  const { sides, reading } = data;
  const openId = data.opened?.id;
  const recent = (/** @type {{at: number}} */ { at }) => performance.now() - at < TIMEOUT_MS;
  const waiting = () => recent(kept.verdict) && kept.verdict.steps === data.steps;
  if (recent(kept.verdict) && !waiting()) {
    // A glide would cost more than all the rest of the answer, while the eye is on the text.
    for (const map of kept.maps) map.shown = new Map();
    kept.verdict.at = -Infinity;
  }
  if (kept.wanted.id === openId) kept.wanted.at = -Infinity;
  /** A near-copy has the place, and so the verdicts, of the document that it is folded into. @param {number} s @param {string} [id] */
  const placeOf = (s, id) => sides[s].rows.findIndex((row) => row.id === id || row.copies.some(([copy]) => copy === id));
  const open = placeOf(0, openId);
  // The answer to an earlier J must not take the list back.
  const chosen = [recent(kept.wanted) ? placeOf(0, kept.wanted.id) : open, placeOf(1, kept.term)];
  const hovered = [-1, -1];

  /** @type {ForageContext} */
  const context = {
    data,
    act(action) {
      kept.wanted = { at: action.action === "open" ? performance.now() : -Infinity, id: `${action.id}` };
      stage.act({ ...action, offered: data.offered ? openId : null });
    },
    choose(side, id) {
      chosen[side] = placeOf(side, id);
      if (!side) context.act({ action: "open", id });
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
    placeOf: (side, id) => maps?.placeOf(side, id),
    judge(id, relevant) {
      // Until the next document is here, another press would judge one that nobody has seen.
      if (waiting()) return;
      kept.verdict = { at: performance.now(), steps: data.steps };
      opened?.element.setAttribute("aria-busy", "true");
      context.act({ action: "mark", id, relevant });
    },
  };

  /** @type {Record<string, [number, () => HTMLElement[]]>} */
  const lists = {
    [sides[0].title]: [sides[0].ids.length, () => drawRows(context, 0)],
    ...(data.misses.length ? { "Near misses": [data.misses.length, () => drawMisses(context)] } : {}),
    Terms: [sides[1].ids.length, () => drawRows(context, 1)],
    ...(data.topics.length ? { Topics: [0, () => drawTopics(context)] } : {}),
    [PREVIEW]: [0, () => drawPreview(context)],
    "Set aside": [data.trays.reduce((sum, { total }) => sum + total, 0), () => drawTrays(context, kept)],
  };
  const tabs = Object.entries(lists).map(([name, [n]]) =>
    control({ role: "tab", name, "data-focus": `tab ${name}`, title: n ? `${name}: ${number(n)}` : name }, [name], () => turnTo(name)),
  );
  const list = html("div", { class: "entries", role: "tabpanel" });
  const current = () => list.querySelector("[aria-current=true]");
  const listed = () => sides.findIndex(({ title }) => title === kept.tab);

  /** A preview costs a fetch, so it is made only while its tab is open. @param {string} name */
  function turnTo(name) {
    show(name);
    light();
    if ((name === PREVIEW) !== !!data.preview) context.act({ action: "preview", on: name === PREVIEW });
  }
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

  const opened = reading && drawDocument(context, reading, sides[0].rows[open]);
  opened?.element.setAttribute("aria-busy", `${waiting()}`);
  const left = html("section", { class: "lists", "aria-label": `Reading list. ${KEYS}` }, [html("div", { role: "tablist" }, tabs), list]);
  const sentence = html("p", { class: "sentence", role: "status", title: data.sentence }, [data.sentence]);
  const choice = html("select", { "aria-label": "Map", "data-focus": "map" }, Object.keys(MAPS).map((name) => html("option", {}, [name])));
  choice.value = mapChoice || (stage.width < NARROWEST_PX ? "None" : "Documents");
  choice.onchange = () => ((mapChoice = choice.value), choice.blur(), layOut());
  const curve = data.curve.length ? drawCurve(data.curve, data.advice) : null;
  const top = html("header", { class: "status" }, [sentence, curve, html("label", { class: "about" }, ["Map", choice])]);
  const [ground, body] = [html("div", { class: "map-column" }), html("div", { class: "columns" })];
  body.append(ground, html("div", { class: "reading-column" }, [left, opened?.element ?? null]));
  const root = html("div", { class: "forage", style: `height: ${stage.height}px` }, [top, body]);
  stage.element.append(root);
  const width = Math.round(stage.width < NARROWEST_PX ? stage.width : MAP_SHARE * stage.width);
  /** @type {ReturnType<typeof drawMaps>} */
  let maps = null;
  function layOut() {
    maps = drawMaps(stage, context, { width, height: body.clientHeight - 1 }, kept.maps, MAPS[choice.value]);
    ground.replaceChildren(...(maps ? [maps.element] : []));
    ground.hidden = !maps;
    maps?.light(chosen, hovered);
  }
  layOut();
  const isOver = kept.tab === PREVIEW && kept.previewed && !data.preview;
  kept.previewed = !!data.preview;
  show(kept.tab in lists && !isOver ? kept.tab : data.preview ? PREVIEW : sides[0].title);
  light();

  /** @param {KeyboardEvent} event */
  function press(event) {
    const target = /** @type {Element} */ (event.composedPath()[0]);
    const typing = target.closest("textarea, select, input:not([type=range]), [contenteditable], [role=dialog], [role=menu]");
    if (!root.isConnected || typing || event.defaultPrevented || isShortcut(event)) return;
    const key = event.key.length > 1 ? event.key : event.key.toLowerCase();
    const s = listed() === 1 && !"yn".includes(key) && !opened?.element.contains(target) ? 1 : 0;
    const { key: side, rows } = sides[s];
    const command = chosen[s] < 0 ? undefined : commandsFor(context, side, rows[chosen[s]]).find((one) => one.key === key);
    if (command) event.repeat || command.run();
    else if (key in MOVES && (key.length === 1 || (list.contains(target) && !target.matches("input")))) {
      const next = rows[Math.min(rows.length - 1, Math.max(0, chosen[s] + MOVES[key]))];
      if (next && next !== rows[chosen[s]]) context.choose(s, next.id);
      /** @type {HTMLElement | null | undefined} */ (current()?.querySelector(".title"))?.focus();
    } else if (key === "Escape" && opened && root.contains(target)) context.act({ action: "close" });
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
  if (kept.width !== stage.width) kept.scrolls.delete(reading?.key ?? ""); // its lines break elsewhere now
  kept.width = stage.width;
  for (const pane of all("[data-scroll]")) pane.scrollTop = kept.scrolls.get(pane.dataset.scroll ?? "") ?? pane.scrollTop;
  const turned = kept.opened !== (openId ?? "");
  kept.opened = openId ?? "";
  if (turned) current()?.scrollIntoView({ block: "nearest" });
  if (turned && reading && kept.focused.startsWith("documents ")) kept.focused = `documents ${openId}`;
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

  return {
    /** The list goes beside the maps, which alone are narrower than their legend. */
    get layers() {
      if (!maps) return [];
      const beside = svg("g", { transform: `translate(${width + GAP_PX},0)` }, [trace(left).svg]);
      const size = { width: stage.width, height: body.clientHeight };
      return [...maps.layers, { svg: svg("svg", size, [beside]), y: 0, frozen: true }];
    },
    select: () => maps?.refresh(),
  };
}
