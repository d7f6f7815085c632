// clew.features.projection.view.payload

interface ProjectionSide extends MapPoints {
  key: "items" | "attributes";
  /** The points whose sliders were set by hand. */
  held: number[];
  /** What each point's colour stands for, if it stands for anything. */
  coloured: string[] | null;
  /** Each point's cluster, or -1, in the cluster view. */
  clusters: number[] | null;
  /** Whether a click on a point also selects it for the other pages. */
  pickable: boolean;
}

interface ProjectionData {
  /** These two differ whenever the table does, and whenever the layout does. */
  table: string;
  layout: string;
  /** Whether attributes are sliders, and not a map. */
  sliders: boolean;
  /** Whether the last step moved a slider. */
  slid: boolean;
  /** The number of clusters that was asked for. With 0, Clew chooses. */
  k: number;
  sides: [ProjectionSide, ProjectionSide];
  /** For each attribute that there was room for, a byte for each item, in base 64. */
  columns: (string | null)[];
  /** The inspected point: its values from 0 to 1 on the other side, and the largest as written. */
  detail: { side: number; index: number; shares: number[] } & ProjectionValues | null;
  /** The items that are compared on the sliders, and each one's values from 0 to 1. */
  comparison: { items: number[]; shares: number[][] } & ProjectionValues | null;
  /** The outlined groups of items that something marks. */
  groups: { id: string; rows: number[]; sentence: string }[];
  sentence: string;
}

interface ProjectionValues {
  /** A name, its number or text, and the length of its bar from 0 to 1. */
  values: [string, string, number][];
  total: number;
}

interface ProjectionPoint {
  side: number;
  index: number;
}
