// What clew.features.grid.view sends, and where the browser puts it.
// A mark is a cell, or in node mode a slot: the cells' nodes, numbered cell after cell.

interface GridAxis {
  label: string;
  bins: string[];
}

interface GridRegion {
  name: string;
  /** Left, top, width and height, in shares of the picture. */
  box: number[];
  /** Or the type of entity whose colour it takes. */
  colour: string;
  nodes: number;
  /** The attribute that `cells.size` sums here, if any. */
  sized: string;
  /** Whether its rows are nodes' names. */
  named: boolean;
  x: GridAxis;
  y: GridAxis;
}

interface GridSpan {
  region: number;
  axis: "x" | "y";
  direction: "in" | "out";
  bins: number[];
  /** Those between the two that it does not hold. */
  skipped: number[];
}

/** What one filter lets through. */
interface GridSide {
  name: string;
  /** What stands out, in words. */
  headline: string;
  spans: GridSpan[];
  pairs: { kind: number; source: number; target: number; count: number; hidden: boolean }[];
  /** By cell: its nodes that have a visible link. */
  linked: number[];
  /** The same by slot, as bits in base 64. */
  flags: string;
  /** How many of the lines always show. The rest show while one of their ends is lit. */
  drawn: number;
  /** How many lines pass. */
  total: number;
  /** The heaviest first. */
  lines: { kind: number[]; source: number[]; target: number[]; count: number[]; weight: number[] };
}

interface GridData {
  /** Changes with the substrate. */
  layout: string;
  labels: boolean;
  /** On the lines drawn. `set` is 0 unless the user chose it. */
  limit: { set: number; highest: number };
  regions: GridRegion[];
  cells: {
    id: string[];
    region: number[];
    x: number[];
    y: number[];
    count: number[];
    size: number[];
    /** The best-linked node's name. */
    first: string[];
    /** Whether it only holds the names that got no row. It is drawn hollow, and not to scale. */
    rest: boolean[];
  };
  /** Whether the user has set a filter. */
  filtered: boolean;
  /** In node mode: the slots that come with a name, best-linked first. */
  nodes: { slot: number[]; id: string[]; name: string[]; links: number[] } | null;
  /** `label` is `name` with the currency of the weights. */
  kinds: { key: string; name: string; label: string; colour: string; directed: boolean }[];
  sides: GridSide[];
  moves: [string, number, number][];
  steps: string[];
  taken: number;
}

/** A region on the screen. Zoomed in, `plot` is the visible part of `whole`. */
interface GridFrame {
  box: Box;
  plot: Box;
  whole: Box;
  /** Whether the y axis is on the right, away from the lines. */
  mirrored: boolean;
}

/** One side, laid out. */
interface GridPanel {
  side: GridSide;
  box: Box;
  frames: (GridFrame | null)[];
  discs: import("../../../app/web/kit/hit.js").Discs;
  /** Where the marks that were moved belong. */
  homes: { mark: number; x: number; y: number }[];
  curves: import("../../../app/web/kit/hit.js").Curve[];
  widths: number[];
}

/** A mark or a line. */
interface GridTarget {
  panel: GridPanel;
  mark?: number;
  line?: number;
}
