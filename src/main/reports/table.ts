/** Text is a user's text and stays text; a number is a count; null is SQL's NULL; undefined is nothing to say. */
export type Value = string | number | null | undefined;

export type Look = 'heading' | 'differs' | 'pass' | 'warn' | 'fail' | 'error' | 'wrapped';

/** Only a workbook shows the look. */
export type Cell = Value | { value: Value; look: Look };

/** Rows in batches. */
export type Rows = Iterable<Cell[][]> | AsyncIterable<Cell[][]>;

export interface Table {
  header: string[];
  rows: Rows;
}

export function valueOf(cell: Cell): Value {
  return typeof cell === 'object' && cell !== null ? cell.value : cell;
}
