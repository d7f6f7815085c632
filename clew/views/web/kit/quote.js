/** A document's words with its names marked. Python has cut the text, so no offsets come here. */

import { html } from "./dom.js";
import { colourOf } from "./palette.js";

/** @param {Piece[]} pieces */
export function drawPieces(pieces) {
  return pieces.map(([text, type]) =>
    type === null
      ? text
      : html("mark", { title: type, style: `--colour: ${colourOf(type)}` }, [text]),
  );
}
