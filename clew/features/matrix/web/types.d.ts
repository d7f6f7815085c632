// What clew.features.matrix.view.payload sends. An item's number is its place in the order.

interface MatrixData {
  /** The same for as long as the items, their order and the cells are. */
  key: string;
  ids: string[];
  names: string[];
  /** In how many windows each item occurs. */
  support: number[];
  /** What `support` counts, in the singular. */
  unit: string;
  tree: MatrixTree;
  cells: MatrixCells;
  scale: { title: string; low: string; high: string; diverging: boolean };
  strip: { colours: string[]; words: string[]; codes: number[] } | null;
  cut: MatrixCut;
  suggested: MatrixCut;
  /** Whether clusters are named in the picture. */
  labels: boolean;
  /** The least that a cell counts. */
  floor: number;
  /** If the rows are clusters: their nodes, and for each two the share of pairs linked, or agreement. */
  blocks: { nodes: number[]; shares: number[][] } | null;
}

interface MatrixCut {
  size: number;
  distance: number;
}

/** Columns with an entry for each merge. Merge i is node `ids.length + i`, after its children. */
interface MatrixTree {
  left: number[];
  right: number[];
  /** Never below a child's. */
  height: number[];
  cohesion: number[];
  /** An index into `kinds`, which has a word and its meaning. */
  kind: number[];
  kinds: [string, string][];
  /** An index into `titles`. */
  title: number[];
  titles: string[];
}

/** The upper triangle, row by row, as base64 of little-endian arrays. */
interface MatrixCells {
  /** Uint16, by row: how many cells it has. */
  counts: string;
  /** Uint16, by cell. Empty if every row is whole. */
  columns: string;
  /** Uint8, by cell: an index into `shades` and `words`. 0 is blank, and stronger is higher. */
  codes: string;
  /** From -1 to 1. */
  shades: number[];
  words: string[];
}
