/** clew.features.places.view.build, with the page's `routes`. Lists are columns. */
interface MapData {
  /** Digests of the scope and the case, which stay the same for as long as the zoom should. */
  frame: string[];
  /** The zoom of a finding that was reopened, or empty. */
  viewpoint: string;
  /** The most often named first. */
  places: Positions & { id: string[]; ending: number[]; endings: string[]; area: number[]; count: number[] };
  /** The places in the scope's region or area, if it has one. */
  inside: number[];
  /** What a count is of. */
  unit: string;
  lines: MapLines;
  /** Larger towns, for bearings. The largest first. */
  towns: Positions;
  time: MapTime | null;
  /** The ids of the scope's places, and its areas' corners as latitude and longitude. */
  within: (string | number[][])[];
  /** How many places or lines one click can select. */
  most: number;
  /** A leg is what joins a stop to the next. */
  routes: { id: string; stops: number[]; legs: ("arrow" | "line" | "")[] }[];
}

interface Positions {
  name: string[];
  latitude: number[];
  longitude: number[];
}

interface MapLines {
  noun: string;
  /** Null unless they are payments with amounts. */
  currency: string | null;
  source: number[];
  target: number[];
  count: number[];
  /** How many of them point from source to target, and how many are in `amount`. */
  directed: number[];
  summed: number[];
  amount: number[];
}

interface MapTime {
  /** ISO 8601, one after the other. */
  periods: string[];
  counts: number[];
  /** Whether the first period also holds earlier dates, and the last later ones. */
  beyond: boolean[];
  /** The first and last period of the brush. */
  chosen: number[] | null;
  /** Counts by place and period, unless they are too many to send. */
  cells: { place: number[]; period: number[]; count: number[] } | null;
}

/** clew.features.places.view.names.build_names. */
interface NameList {
  rows: { id: string; name: string; type: string; extent: string; about: string }[];
}
