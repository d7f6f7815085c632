/** The time axis with a lane for each entity: zoom, pan, hover, click and brush. */

import { button, html, svg } from "../../../app/web/kit/dom.js";
import { brush, onDrag, onWheel } from "../../../app/web/kit/gestures.js";
import { colourOf } from "../../../app/web/kit/palette.js";
import { listen, markAttributes } from "../../../app/web/kit/pointer.js";
import { clamp } from "../../../app/web/kit/range.js";
import { count, number, shortener } from "../../../app/web/kit/text.js";
import { BIN_PX, markAt, placeMarks } from "./marks.js";
import { onReading } from "./reading.js";
import { DAY, LIMITS, asRange, describe, iso, ticks } from "./time.js";

/**
 * @typedef {import("./marks.js").Mark} Mark
 * @typedef {{lanes: import("./marks.js").Lane[], view: number[], whole: number[], ranged: boolean,
 *   busiest: number | null}} Lanes
 */

const [LEAST_NAMES_PX, RIGHT_PX, TOOLS_PX, AXIS_PX, SPANS_PX] = [130, 14, 22, 34, 6];
const SHORTEST_MINUTES = 10;
const INK = "var(--st-text-color)";

/** The zoom outlives a redraw, for as long as the scene suggests the same one. */
let zoom = { of: "", from: 0, to: 1 };

/** @type {Draw<Lanes>} */
export default function draw(stage, { lanes, view, whole, ranged, busiest }) {
  const shorten = shortener(stage.element);
  const spare = (/** @type {number} */ total) => 36 + 7 * number(total).length;
  // Names are whole, unless they would take nearly half of the picture.
  let namesPx = LEAST_NAMES_PX;
  const isCut = () => lanes.some(({ name, total }) => shorten(name, namesPx - spare(total)) !== name);
  while (namesPx < 0.45 * stage.width && isCut()) namesPx += 10;
  const width = Math.max(60, stage.width - namesPx - RIGHT_PX);
  const room = stage.height - TOOLS_PX - AXIS_PX - 2;
  const laneHeight = clamp(Math.floor(room / lanes.length), 22, 56);
  const height = laneHeight * lanes.length;
  if (zoom.of !== `${view}`) zoom = { of: `${view}`, from: view[0], to: view[1] };
  const timeAt = (/** @type {number} */ x) => zoom.from + (x / width) * (zoom.to - zoom.from);
  const xOf = (/** @type {number} */ time) => ((time - zoom.from) / (zoom.to - zoom.from)) * width;
  const within = (/** @type {number} */ x) => clamp(x, 0, width);

  const shift = { transform: `translate(${namesPx},0)` };
  const [labels, plot] = [svg("g", shift), svg("g", shift)];
  const axis = svg("svg", { width: stage.width, height: AXIS_PX, style: "cursor: grab" }, [labels]);
  const band = svg("rect", { class: "picked inert", height, display: "none", ...shift });
  const names = svg("g");
  const body = svg("svg", { width: stage.width, height, tabindex: -1, style: "outline: none" }, [names, plot, band]);
  const beyond = html("span", { class: "aside", style: "flex: 1; text-align: end; overflow: hidden; text-overflow: ellipsis" });
  const tools = html("div", { style: `display: flex; gap: 12px; white-space: nowrap; height: ${TOOLS_PX}px; align-items: baseline` }, [
    button("Zoom in", () => scale(0.5, width / 2)),
    button("Zoom out", () => scale(2, width / 2)),
    button("Show all", () => move(whole[0], whole[1])),
    busiest === null ? null : button("Busiest day", () => visit(busiest)),
    ranged ? button("Clear the dates", () => stage.act({ action: "range" })) : null,
    beyond,
  ]);
  stage.element.append(html("div", { class: "head" }, [tools, axis]), body);

  const boxes = lanes.map((lane, i) => {
    const [y, middle] = [i * laneHeight + 1, (i + 0.5) * laneHeight];
    const box = svg("rect", { class: "row", x: 1, y, width: namesPx - 8, height: laneHeight - 2, rx: 3 });
    const total = number(lane.total);
    const space = namesPx - spare(lane.total);
    const short = shorten(lane.name, space);
    const alike = lanes.map(({ name }) => name).filter((name) => name !== lane.name && shorten(name, space) === short);
    const label = alike.length ? shorten(ownPart(lane.name, alike), space) : short;
    names.append(
      svg("g", i ? markAttributes(i, lane.name) : {}, [
        box,
        i ? svg("circle", { cx: 11, cy: middle, r: 4, fill: colourOf(lane.type) }) : null,
        svg("text", { x: i ? 20 : 7, y: middle }, [label]),
        svg("text", { class: "figure", x: namesPx - 12, y: middle }, [total]),
      ]),
    );
    return box;
  });
  listen(stage, names, {
    identify: (i) => ({ id: lanes[i].id, domain: lanes[i].type }),
    describe: (i) => [lanes[i].name, `${lanes[i].type}, in ${count(lanes[i].total, "event")}`],
  });

  /** @type {ReturnType<typeof placeMarks>[]} */
  let placed = [];
  function paint() {
    const marked = ticks(zoom.from, zoom.to, width / 62);
    labels.replaceChildren(
      ...marked.flatMap(({ at, label, context }) => [
        svg("text", { class: "quiet middle", x: xOf(at), y: 25 }, [label]),
        svg("text", { class: "heading middle", x: Math.min(xOf(at), width - 26), y: 9 }, [context]),
      ]),
    );
    const grid = marked.map(({ at }) => `M${xOf(at).toFixed(1)},0V${height}`);
    grid.push(...lanes.map((_, i) => `M0,${(i + 1) * laneHeight}H${width}`));
    placed = lanes.map((lane) => placeMarks(lane, zoom.from, zoom.to, width));
    const tall = !placed[0].bars.length;
    plot.replaceChildren(
      svg("rect", { class: "plot", width, height, fill: INK, "fill-opacity": 0 }),
      svg("path", { d: grid.join(""), fill: "none", stroke: INK, "stroke-opacity": 0.1 }),
      ...placed.flatMap((marks, i) => drawLane(marks, i ? colourOf(lanes[i].type) : INK, i, laneHeight, tall)),
    );
    const { earlier, later } = placed[0];
    const parts = [earlier && `${number(earlier)} earlier`, later && `${number(later)} later`];
    beyond.textContent = earlier || later ? `Out of sight: ${parts.filter(Boolean).join(", ")}` : "";
  }
  let frame = 0;
  /** @param {number} from @param {number} to */
  function move(from, to) {
    if (from < LIMITS[0] || to > LIMITS[1]) return;
    Object.assign(zoom, { from, to });
    cancelAnimationFrame(frame);
    frame = requestAnimationFrame(paint);
  }
  /** @param {number} day its first minute */
  function visit(day) {
    move(day - DAY / 2, day + 2 * DAY);
    stage.act({ action: "list", lane: "", at: iso(day, DAY) });
  }
  /** @param {number} factor @param {number} x */
  function scale(factor, x) {
    const longest = 2 * Math.max(whole[1] - whole[0], view[1] - view[0], 1440);
    const length = clamp((zoom.to - zoom.from) * factor, SHORTEST_MINUTES, longest);
    const from = timeAt(x) - (x / width) * length;
    move(from, from + length);
  }
  /** @param {number[] | null} edges in pixels */
  function showBand(edges) {
    band.setAttribute("display", edges ? "inline" : "none");
    if (!edges) return;
    const [left, right] = edges.map(within).sort((a, b) => a - b);
    band.setAttribute("x", `${left}`);
    band.setAttribute("width", `${Math.max(1, right - left)}`);
  }
  onReading((span) => showBand(span && span[1] > zoom.from && span[0] < zoom.to ? span.map(xOf) : null));

  const across = (/** @type {MouseEvent} */ event) => event.clientX - body.getBoundingClientRect().left - namesPx;
  const under = (/** @type {MouseEvent} */ event) => {
    const y = event.clientY - body.getBoundingClientRect().top;
    const index = Math.floor(y / laneHeight);
    const mark = placed[index] && markAt(placed[index], across(event), y % laneHeight > laneHeight - SPANS_PX);
    return mark && { lane: lanes[index], mark };
  };
  const pan = (/** @type {number} */ dx) => move(timeAt(-dx), timeAt(width - dx));
  /** @param {PointerEvent} press @returns {import("../../../app/web/kit/gestures.js").Gesture} */
  const setDates = (press) => ({
    ...brush(across(press), across, {
      show(left, right, event) {
        const { since, until } = brushed(left, right);
        showBand([left, right]);
        stage.tooltip.show(event, [`${since} to ${until}`.replaceAll("T", " ")]);
      },
      choose: (left, right) => (showBand(null), stage.act({ action: "range", ...brushed(left, right) })),
      cancel: () => showBand(null),
    }),
    click(event) {
      const found = under(event);
      showBand(null);
      if (found) stage.act({ action: "list", lane: found.lane.id, at: iso(found.mark.first, found.mark.length) });
    },
  });
  for (const surface of [plot, axis]) {
    surface.style.touchAction = "pan-y";
    onWheel(surface, {
      zoom: (factor, event) => (stage.tooltip.hide(), scale(1 / factor, within(across(event)))),
      pan: (dx) => (stage.tooltip.hide(), pan(dx)),
    });
    onDrag(surface, (press) => (surface === axis || press.shiftKey ? { move: (_, dx) => pan(dx) } : setDates(press)));
    surface.onpointermove = (event) => {
      const found = surface === plot && under(event);
      plot.style.cursor = found ? "pointer" : "crosshair";
      found ? stage.tooltip.show(event, tell(found.lane.name, found.mark)) : stage.tooltip.hide();
    };
    surface.onpointerleave = () => stage.tooltip.hide();
  }
  /** @param {number} left @param {number} right */
  const brushed = (left, right) => asRange(timeAt(within(left)), timeAt(within(right) - 1e-3));

  paint();
  return {
    layers: [{ svg: axis, y: 0 }, { svg: body, y: AXIS_PX }],
    select: ({ members }) =>
      boxes.forEach((box, i) => box.setAttribute("class", members.includes(lanes[i].id) ? "picked" : "row")),
  };
}

/**
 * @param {{bars: Mark[], spans: Mark[]}} marks @param {string} fill @param {number} index
 * @param {number} laneHeight @param {boolean} tall whether spans may take the room of bars
 */
function drawLane({ bars, spans }, fill, index, laneHeight, tall) {
  const [floor, room] = [(index + 1) * laneHeight - SPANS_PX, laneHeight - SPANS_PX - 2];
  const [most, fullest] = [bars, spans].map((marks) => Math.max(3, ...marks.map((m) => m.stated + m.inferred)));
  const paths = ["", ""];
  for (const { left, stated, inferred } of bars) {
    const size = Math.max(4, room * Math.sqrt((stated + inferred) / most));
    const solid = (size * stated) / (stated + inferred);
    paths[0] += `M${left},${floor}v${-solid}h${BIN_PX - 1}v${solid}z`;
    paths[1] += `M${left},${floor - solid}v${solid - size}h${BIN_PX - 1}v${size - solid}z`;
  }
  return [
    ...spans.map(({ left, right, stated, inferred }) => {
      const shade = (0.2 + 0.6 * Math.sqrt((stated + inferred) / fullest)) * (stated ? 1 : 0.5);
      const width = Math.max(1, right - left - 1);
      const rise = tall ? (room * (stated + inferred)) / fullest : 0;
      const box = { x: left, y: floor + 1 - rise, width, height: SPANS_PX - 2 + rise, rx: 2 };
      return svg("rect", { ...box, fill, "fill-opacity": shade });
    }),
    svg("path", { d: paths[0], fill }),
    svg("path", { d: paths[1], fill, "fill-opacity": 0.6 }),
  ];
}

/** A name without the first words that it shares with all the others, as "Ministry of" may be.
 * @param {string} name @param {string[]} others */
function ownPart(name, others) {
  const words = name.split(" ");
  const own = words.findIndex((word, i) => others.some((other) => other.split(" ")[i] !== word));
  return own > 0 ? `… ${words.slice(own).join(" ")}` : name;
}

/** @param {string} name @param {Mark} mark */
function tell(name, { first, length, last, lastLength, stated, inferred }) {
  const ends = new Set([describe(first, length), describe(last, lastLength)]);
  const guessed = inferred ? `, ${number(inferred)} inferred` : "";
  return [[...ends].join(" to "), `${name}: ${count(stated + inferred, "event")}${guessed}`];
}
