// What clew.features.flows.view.payload sends. Side 0 is the left, and side 1 the right.
// A `weight` is a net total, and a `size`, by which marks are drawn, the total without signs.

/** Weight by time bin, as bins and their weights. Bins with none are left out. */
type FlowSeries = [number[], number[]];

interface FlowCluster {
  id: string;
  name: string;
  /** The end of the name, which stays when it is shortened. */
  tail: string;
  /** "rest" is a remainder; "others" holds the partners outside the opened cluster; "all" is Cut-Off's one list. */
  kind: "cluster" | "rest" | "others" | "all";
  /** The analysis's own number for it. */
  number: number;
  weight: number;
  size: number;
  count: number;
  opens: boolean;
  series: FlowSeries;
  /** Low, mean and high, by time bin. */
  band: number[][] | null;
  /** Places in the other side's ranking, and the weights that they share with this cluster. */
  partners: [number[], number[]];
  partnerCount: number;
}

/** An entity, or all those of a cluster that are too small to draw. */
interface FlowBar {
  id: string;
  name: string;
  cluster: number;
  gathered: boolean;
  weight: number;
  size: number;
  series: FlowSeries;
  partners: [string, number][];
  partnerCount: number;
}

/** Entities, heaviest first. One that is not in the picture has -1 for its bar. */
interface FlowRanking {
  ids: string[];
  names: string[];
  weights: number[];
  bars: number[];
  /** By place, for the largest of the gathered entities and for the one that was found. */
  details: Record<number, Pick<FlowBar, "series" | "partners" | "partnerCount"> | undefined>;
  /** How many entities the picture holds, and whether there are others than those listed. */
  present: number;
  cut: boolean;
  search: string;
}

interface FlowSide {
  label: string;
  domain: string;
  clusters: FlowCluster[];
  /** In the order of their clusters. */
  bars: FlowBar[];
  ranking: FlowRanking;
}

/** A level above this one: each side's cluster weights, and which of them was opened, or -1. */
interface FlowContext {
  /** Of the cluster that was opened. */
  name: string;
  weights: number[][];
  opened: number[];
}

interface FlowChart {
  label: string;
  names: string[];
  keys: string[];
  weights: number[];
  filtered: boolean;
  chosen: number[];
}

interface FlowsData {
  sides: FlowSide[];
  /** Between bars. */
  flows: { left: number[]; right: number[]; weight: number[]; size: number[]; series: FlowSeries[]; id: string[] };
  total: number;
  /** Whether any weight is negative. */
  signed: boolean;
  size: number;
  unit: string;
  /** How strong the clustering is, in words. */
  strength: string;
  labels: "beside" | "stacked";
  /** Which sides a click on a cluster opens. */
  drill: "both" | "one";
  path: [number, string][];
  context: FlowContext[];
  time: FlowChart | null;
  category: FlowChart | null;
  found: { side: number; id: string; bar: number; name: string; where: string; weight: number | null; deeper: boolean } | null;
}

interface FlowMark {
  kind: "bar" | "cluster" | "flow";
  side: number;
  index: number;
}

interface FlowSpan {
  y: number;
  height: number;
}

interface FlowLayout {
  /** Above each cluster, for its name. */
  gap: number;
  /** Whether bars stand apart, so that a cluster is taller than its size. */
  padded: boolean;
  clusters: FlowSpan[][];
  bars: FlowSpan[][];
  /** Where each flow's top edge meets either side. */
  ends: number[][];
  scale: number;
  /** Distances from a side's own edge of the picture. */
  labelsFrom: number;
  clusterFrom: number;
  barFrom: number;
  flowsFrom: number;
  width: number;
  height: number;
}

/** clew.features.flows.view.changes: one name, or the two of a pair, in the two periods. */
interface FlowChange {
  names: string[];
  /** Earlier names that are counted in, and a suggested renaming, which is not. */
  formerly: string;
  perhaps: string;
  /** Of a renaming. */
  status: string;
  before: number;
  after: number;
}

interface FlowChanges {
  label: string;
  unit: string;
  periods: string[];
  colours: string[];
  lines: FlowChange[];
  chosen: number;
}
