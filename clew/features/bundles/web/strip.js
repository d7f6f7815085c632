/** An overview of long lists: where the window is, and where the marks that matter are. */

import { html } from "../../../app/web/kit/dom.js";
import { onDrag } from "../../../app/web/kit/gestures.js";

/** @import {Layout} from "./layout.js" */

const GAP_PX = 6;

/**
 * @param {Stage} stage @param {Layout} layout
 * @param {number} headHeight what the headings cover at the top of the pane
 */
export function makeStrip({ element, pane, ...stage }, layout, headHeight) {
  const [width, height] = [layout.strip - GAP_PX, stage.height - headHeight - GAP_PX];
  const canvas = html("canvas", { width, height });
  const thumb = html("div", { class: "thumb" });
  const title = "The whole picture. Click or drag to go there.";
  const strip = html("div", { class: "strip", title }, [canvas, thumb]);
  element.prepend(html("div", { class: "rail" }, [strip]));
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const [across, down] = [width / (layout.width - layout.strip), height / layout.height];
  const [accent, ink] = ["primary", "text"].map((name) =>
    getComputedStyle(element).getPropertyValue(`--st-${name}-color`),
  );

  const go = (/** @type {PointerEvent} */ { clientY }) =>
    (pane.scrollTop = (clientY - canvas.getBoundingClientRect().top) / down - height / 2);
  onDrag(strip, (press) => (go(press), { move: go }));

  /** @param {Box[]} boxes @param {string} colour @param {number} alpha @param {number} least */
  function tick(boxes, colour, alpha, least) {
    pen.fillStyle = colour;
    pen.globalAlpha = alpha;
    for (const box of boxes) {
      const tall = Math.max(least, box.height * down);
      pen.fillRect(box.x * across, box.y * down, Math.max(2, box.width * across), tall);
    }
  }
  tick(layout.boxes, ink, 0.12, 0);
  const ground = pen.getImageData(0, 0, width, height);

  return {
    follow() {
      thumb.style.top = `${pane.scrollTop * down}px`;
      thumb.style.height = `${height * down}px`;
    },
    /** @param {Box[]} highlighted @param {Box[]} found */
    show(highlighted, found) {
      pen.putImageData(ground, 0, 0);
      tick(found, ink, 1, 2);
      tick(highlighted, accent, 1, 2);
    },
  };
}
