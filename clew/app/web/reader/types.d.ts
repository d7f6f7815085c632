// clew.app.views.document.build_reader. Offsets count code points.

interface Reading {
  /** Changes when the reader is sent to another place. */
  key: string;
  document: string;
  title: string;
  ownTitle: string | null;
  about: string;
  at: number;
  /** The stretch that `runs` holds. */
  start: number;
  end: number;
  length: number;
  runs: ReadingRun[];
  pages: number[];
  hits: {
    asked: boolean;
    total: number;
    first: number;
    after: number;
    previous: [number, number] | null;
    next: [number, number] | null;
  };
  /** Id, name, type and mentions. */
  entities: [string, string, string, number][];
  notes: { id: string; quote: string; text: string; by: string; span: [number, number] | null }[];
  links: (ListedLink & { quote: string; span: [number, number] | null })[];
  /** Whether it is a table's row, and short enough to be quoted whole. */
  row: boolean;
  editing: string | null;
  attributes: [string, string][];
  /** A document is its id, title and date. */
  relatives: { heading: string; total: number; documents: [string, string, string][] }[];
}

interface ReadingRun {
  at: number;
  text: string;
  entity?: number;
  hit?: number;
  note?: string;
  linked?: true;
  quoted?: true;
  passage?: true;
  page?: number;
}
