import type { GridApi } from 'ag-grid-community';
import type { DifferingRow } from '../../shared/api/rows.ts';
import { cellOf, KIND_COLUMN } from './diff-columns.tsx';

/** Moves the focus to the next or the previous differing cell. A one-sided row is one stop. */
export async function stepToDifference(
  api: GridApi<DifferingRow>,
  direction: 1 | -1,
  fetchRow: (position: number) => Promise<DifferingRow | undefined>,
): Promise<void> {
  const ids = api.getAllDisplayedColumns().map((column) => column.getColId());
  const stopsOf = async (position: number) => {
    const row = api.getDisplayedRowAtIndex(position)?.data ?? (await fetchRow(position));
    const differing = ids.filter((id) => id.endsWith('source') && row?.differs[cellOf(id)?.index ?? -1]);
    const stops = differing.length > 0 ? differing : [KIND_COLUMN];
    return direction === 1 ? stops : stops.reverse();
  };
  const focused = api.getFocusedCell();
  let position = focused?.rowIndex ?? 0;
  const from = focused ? ids.indexOf(focused.column.getColId().replace('target', 'source')) : -Infinity * direction;
  let stop = (await stopsOf(position)).find((id) => (ids.indexOf(id) - from) * direction > 0);
  if (!stop) {
    position += direction;
    if (position < 0 || position >= api.getDisplayedRowCount()) return;
    stop = (await stopsOf(position))[0] ?? KIND_COLUMN;
  }
  api.ensureIndexVisible(position);
  api.ensureColumnVisible(stop.replace('source', 'target'));
  api.ensureColumnVisible(stop);
  api.setFocusedCell(position, stop);
}

/** The grid scrolls to a row that is not loaded yet, but leaves the focus behind. */
export function focusEdge(api: GridApi<DifferingRow>, edge: 'first' | 'last'): void {
  const position = edge === 'first' ? 0 : api.getDisplayedRowCount() - 1;
  api.ensureIndexVisible(position);
  api.setFocusedCell(position, api.getFocusedCell()?.column ?? KIND_COLUMN);
}
