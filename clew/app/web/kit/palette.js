/** One colour for each entity type, the same on every page and in both themes. */

// From Okabe and Ito's and Paul Tol's colour-blind-safe sets. Orange is kept for the selection.
const COLOURS = new Map([
  ["Person", "#4a90d9"],
  ["Organization", "#aa4499"],
  ["Location", "#009e73"],
  ["Address", "#999933"],
  ["Date", "#8c96a3"],
  ["Money", "#ddcc77"],
  ["Phone", "#cc6677"],
  ["Email", "#88ccee"],
  ["Account", "#7a68d1"],
]);
const OTHERS = ["#44aa99", "#cc79a7", "#a6761d", "#6699cc", "#bbcc33", "#b08ea2"];
const COMMUNITIES = ["#44aa99", "#cc79a7", "#6699cc", "#bbcc33", "#a6761d", "#7a68d1", "#88ccee", "#ddcc77"];
export const FIXED_COLOURS = [...COLOURS.values(), ...OTHERS, ...COMMUNITIES];
/** By a type of the case's own, its place in OTHERS. @type {Map<string, number>} */
const places = new Map();

/** @param {string} type or "community N", of which the smallest share one grey, or a colour */
export function colourOf(type) {
  if (/^#[0-9a-f]{6}$/i.test(type)) return type;
  const community = /^community (\d+)$/.exec(type);
  if (community) return COMMUNITIES[Number(community[1]) - 1] ?? "#8c96a3";
  return COLOURS.get(type) ?? OTHERS[places.get(type) ?? placeOf(type)];
}

/** @param {string} type */
function placeOf(type) {
  let hash = 0;
  for (let i = 0; i < type.length; i++) hash = (hash * 31 + type.charCodeAt(i)) >>> 0;
  return hash % OTHERS.length;
}

/** Gives the case's own types different colours, while they last. @param {unknown} data a component's */
export function noteTypes(data) {
  const types = /** @type {{caseTypes?: string[]} | null} */ (data)?.caseTypes;
  if (!types) return;
  places.clear();
  for (const type of types.filter((one) => !COLOURS.has(one)).slice(0, OTHERS.length)) {
    let place = placeOf(type);
    while ([...places.values()].includes(place)) place = (place + 1) % OTHERS.length;
    places.set(type, place);
  }
}
