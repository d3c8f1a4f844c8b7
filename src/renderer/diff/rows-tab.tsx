import { IconCircleCheck, IconDatabaseOff, IconTableOff } from '@tabler/icons-react';
import { useMemo } from 'react';
import { call } from '../bridge/api.ts';
import { countOf } from '../common/format.ts';
import { EmptyState, ErrorState, LoadingState } from '../common/states.tsx';
import { useLoad } from '../common/use-load.ts';
import type { MappingProps } from '../results/mapping-view.tsx';
import { differingCount } from '../results/verdict-words.ts';
import { DiffGrid, PAGE_ROWS } from './diff-grid.tsx';

export function RowsTab({ recorded: { run }, mapping }: MappingProps) {
  const { rows, differingRows, error, mode } = mapping;
  const reference = useMemo(() => ({ runId: run.id, mappingId: mapping.id }), [run.id, mapping.id]);
  const count = differingCount(mapping);
  const first = useLoad(
    differingRows && count > 0
      ? () => call('rows/page', { ...reference, selection: {}, offset: 0, limit: PAGE_ROWS })
      : undefined,
    [reference],
  );

  if (!rows) {
    return (
      <EmptyState icon={IconTableOff} title="The rows were not compared">
        {error || mode === 'row' || mode === 'full'
          ? 'The summary says what stopped this table.'
          : 'Run this table in the mode “row” or “full” to see which rows differ.'}
      </EmptyState>
    );
  }
  if (count === 0) {
    return (
      <EmptyState icon={IconCircleCheck} color="green" title="No row differs">
        {countOf(rows.equal, 'row')} compared.
      </EmptyState>
    );
  }
  if (!differingRows) {
    return (
      <EmptyState icon={IconDatabaseOff} title="The rows were not stored">
        This project keeps no row values in the history. Run it again to see the {countOf(count, 'differing row')}.
      </EmptyState>
    );
  }
  if (first.failure) return <ErrorState failure={first.failure} onRetry={first.reload} />;
  return first.data ? (
    <DiffGrid reference={reference} mapping={mapping} firstRows={first.data.rows} />
  ) : (
    <LoadingState />
  );
}
