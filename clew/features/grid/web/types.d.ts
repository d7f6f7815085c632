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
  x: GridAxis;
  y: GridAxis;
}

interface GridSpan {
  region: number;
  axis: "x" | "y";
  direction: "in" | "out";
  bins: number[];
}

/** What one filter lets through. */
interface GridSide {
  name: string;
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
  };
  /** The attribute that `cells.size` sums, if any. */
  sized: string;
  /** In node mode: the slots that come with a name, best-linked first. */
  nodes: { slot: number[]; id: string[]; name: string[]; links: number[] } | null;
  kinds: { key: string; label: string; colour: string; directed: boolean }[];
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
