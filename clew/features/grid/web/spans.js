/** The range filters on the axes: drawn out, dragged along or worked by keys. */

import { svg } from "../../../app/web/kit/dom.js";
import { brush, onDrag } from "../../../app/web/kit/gestures.js";
import { binAt, edgeOf, TRACK_PX } from "./layout.js";

const GRIP_PX = 4;
const SEND_EVERY_MS = 250;
const TRUST_MS = 4000;
const WORDS = { out: "Links from", in: "Links to" };
const KEYS = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 };

// The picture is drawn anew while a range is dragged, so these outlive a drawing.
/** What was set here and is not in a scene yet. @type {Map<string, {bins: number[] | null, until: number}>} */
const pending = new Map();
/** @type {Map<string, (bins: number[] | null) => void>} */
const showers = new Map();

/** Moved by some bins, keeping its length. @param {number[]} bins @param {number} by @param {number} total */
export function slid([first, last], by, total) {
  const shift = Math.min(total - 1 - last, Math.max(-first, by));
  return [first + shift, last + shift];
}

/**
 * @param {Stage} stage @param {GridData} data @param {GridPanel} panel @param {number} index of the region
 * @param {"x" | "y"} axis @param {"in" | "out"} direction
 */
function drawTrack(stage, data, { side, frames }, index, axis, direction) {
  const region = data.regions[index];
  const { box, plot, whole, mirrored } = /** @type {GridFrame} */ (frames[index]);
  const { bins: names, label } = region[axis];
  const key = JSON.stringify([side.name, region.name, axis, direction]);
  const isMine = (/** @type {GridSpan} */ span) =>
    span.region === index && span.axis === axis && span.direction === direction;
  const kept = side.spans.find(isMine);
  let bins = kept?.bins ?? null;
  const own = pending.get(key);
  if (own && own.until > Date.now() && `${own.bins}` !== `${bins}`) bins = own.bins;
  else pending.delete(key);

  const offset = direction === "out" ? 0 : TRACK_PX;
  const lane =
    axis === "x"
      ? { ...plot, y: plot.y + plot.height + offset + 1, height: TRACK_PX }
      : { ...plot, x: mirrored ? plot.x + plot.width + offset + 1 : plot.x - TRACK_PX - offset - 1, width: TRACK_PX };
  const [start, size] = /** @type {["x", "width"] | ["y", "height"]} */ (
    axis === "x" ? ["x", "width"] : ["y", "height"]
  );
  const thin = axis === "x" ? { y: lane.y + 2.5, height: 3 } : { x: lane.x + 2.5, width: 3 };
  const title = `${WORDS[direction]} ${region.name}, by ${label}`;
  const [thumb, shade] = [svg("g"), svg("g")];
  const caption = svg("text", { class: "caption inert", y: lane.y + TRACK_PX / 2 });
  const track = svg(
    "g",
    {
      class: `track ${axis}`,
      role: "slider",
      tabindex: 0,
      "aria-label": data.sides.length > 1 ? `${side.name}: ${title}` : title,
      "aria-valuemin": 0,
      "aria-valuemax": names.length - 1,
      "data-live": "",
      "data-focus": key,
    },
    [
      svg("rect", { class: "lane", ...lane }),
      svg("rect", { class: "groove", ...lane, ...thin, rx: 1.5 }),
      thumb,
      axis === "x" && plot.x - box.x > 26 ? caption : null,
    ],
  );
  caption.setAttribute("x", `${plot.x - 3}`);
  caption.textContent = direction === "out" ? "from" : "to";
  const ends = (/** @type {number[]} */ [first, last]) =>
    [first, last + 1].map((bin) => edgeOf(whole, axis, bin, names.length));
  /** In a new scope, the values that it holds may no longer be neighbours. */
  function runs() {
    if (!bins) return [];
    const stops = [bins[0] - 1, ...(bins === kept?.bins ? kept.skipped : []), bins[1] + 1];
    return stops.slice(1).map((stop, i) => [stops[i] + 1, stop - 1]).filter(([first, last]) => first <= last);
  }
  const inWords = () =>
    bins ? runs().map((run) => [...new Set(run)].map((bin) => names[bin]).join(" to ")).join(", ") || "none" : "all";

  /** @param {number[] | null} next */
  function show(next) {
    bins = next;
    const inside = (/** @type {number} */ n) => Math.min(plot[start] + plot[size], Math.max(plot[start], n));
    const parts = runs().map((run) => {
      const [low, high] = ends(run).map(inside).sort((a, b) => a - b);
      return { [start]: low, [size]: high - low };
    });
    thumb.replaceChildren(...parts.map((part) => svg("rect", { class: `span ${direction}`, ...lane, ...part, rx: 3 })));
    shade.replaceChildren(...parts.map((part) => svg("rect", { class: "shade inert", ...plot, ...part })));
    track.setAttribute("aria-valuenow", `${bins?.[0] ?? 0}`);
    track.setAttribute("aria-valuetext", inWords());
  }
  showers.set(key, show);
  show(bins);

  /** @param {number[] | null} next */
  const set = (next) => {
    pending.set(key, { bins: next, until: Date.now() + TRUST_MS });
    showers.get(key)?.(next);
  };
  const send = (/** @type {number[] | null} */ bins) =>
    stage.act({ action: "span", side: side.name, region: region.name, axis, direction, bins });

  track.onpointermove = (event) => {
    const how = bins ? "Drag it along, or by an end. Click it to clear it." : "Drag to set a range.";
    if (!event.buttons) stage.tooltip.show(event, [`${title}: ${inWords()}`, how]);
  };
  track.onpointerleave = () => stage.tooltip.hide();
  onDrag(track, (down) => {
    const origin = /** @type {SVGSVGElement} */ (track.ownerSVGElement).getBoundingClientRect();
    const pixel = (/** @type {PointerEvent} */ event) =>
      axis === "x" ? event.clientX - origin.x : event.clientY - origin.y;
    const binOf = (/** @type {PointerEvent} */ event) => binAt(whole, axis, pixel(event), names.length);
    const [before, pressed] = [bins, binOf(down)];
    const grip = before ? ends(before).findIndex((end) => Math.abs(end - pixel(down)) <= GRIP_PX) : -1;
    const held = before && grip < 0 && before[0] <= pressed && pressed <= before[1];
    const anchor = before && grip >= 0 ? before[1 - grip] : pressed;
    let [now, sent, sentAt, timer] = [before, before, 0, 0];
    const flush = () => {
      clearTimeout(timer);
      if (`${now}` !== `${sent}`) send((sent = now));
      sentAt = Date.now();
    };
    const draw = (/** @type {number[]} */ next) => {
      set((now = next));
      clearTimeout(timer);
      timer = setTimeout(flush, Math.max(0, sentAt + SEND_EVERY_MS - Date.now()));
    };
    stage.tooltip.hide();
    return {
      ...brush(anchor, binOf, { show: (low, high) => draw([low, high]), choose: flush, cancel: flush }),
      ...(held && { move: (event) => draw(slid(before, binOf(event) - pressed, names.length)) }),
      along: axis,
      click: () => (set((now = held || grip >= 0 ? null : [pressed, pressed])), flush()),
    };
  });
  track.onkeydown = (event) => {
    const by = KEYS[/** @type {keyof KEYS} */ (event.key)];
    const last = names.length - 1;
    if (["Escape", "Delete", "Backspace"].includes(event.key)) set(null);
    else if (!by) return;
    else if (!bins) set(by > 0 ? [0, 0] : [last, last]);
    else if (event.shiftKey) set([bins[0], Math.min(last, Math.max(bins[0], bins[1] + by))]);
    else set(slid(bins, by, names.length));
    event.preventDefault();
    send(bins);
  };
  return [shade, track];
}

/** @param {Stage} stage @param {GridData} data @param {GridPanel} panel */
export function drawTracks(stage, data, panel) {
  return data.regions.flatMap((region, index) =>
    /** @type {const} */ (["x", "y"])
      .filter((axis) => panel.frames[index] && region[axis].label)
      .flatMap((axis) =>
        /** @type {const} */ (["out", "in"]).flatMap((direction) =>
          drawTrack(stage, data, panel, index, axis, direction),
        ),
      ),
  );
}
