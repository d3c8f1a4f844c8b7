import { Checkbox, Group, Stack } from '@mantine/core';
import { IconTable } from '@tabler/icons-react';
import type { ColDef } from 'ag-grid-community';
import { useMemo, useState } from 'react';
import type { TableEntry } from '../../shared/connection.ts';
import { formatCount } from '../../shared/wording.ts';
import { call } from '../bridge/api.ts';
import { SearchBox } from '../common/controls.tsx';
import { DataGrid } from '../common/data-grid.tsx';
import { EmptyState, ErrorState, FailureAlert, LoadingState } from '../common/states.tsx';
import { useLoad } from '../common/use-load.ts';
import { TablePreview } from './table-preview.tsx';
import { NamespaceSelects, useCatalog } from './use-catalog.tsx';

const COLUMNS: ColDef<TableEntry>[] = [
  {
    headerName: 'Table',
    flex: 1,
    valueGetter: ({ data }) => data?.path.at(-1),
    tooltipValueGetter: ({ data }) => data?.path.join('.'),
  },
  {
    headerName: 'Rows',
    headerTooltip: 'From the engine’s statistics',
    field: 'estimatedRows',
    type: 'rightAligned',
    width: 96,
    valueFormatter: ({ data, value }) => (data?.kind === 'view' ? 'view' : value > 0 ? `≈ ${formatCount(value)}` : ''),
  },
];

export function TableBrowser({ connection }: { connection: string }) {
  const reference = { connection, baseFolder: '' };
  const catalog = useCatalog(reference);
  const { tables } = catalog;
  const [search, setSearch] = useState('');
  const [inColumns, setInColumns] = useState(false);
  const [picked, setPicked] = useState<TableEntry>();
  const columnNames = useLoad(
    inColumns && tables
      ? () => call('connections/columnNames', { ...reference, paths: tables.map(({ path }) => path) })
      : undefined,
    [tables],
  );
  const matching = useMemo(() => {
    const matches = (name = '') => name.toLowerCase().includes(search.trim().toLowerCase());
    return tables?.filter(({ path }, index) => matches(path.at(-1)) || columnNames.data?.[index]?.some(matches));
  }, [tables, search, columnNames.data]);
  const shown = picked && tables?.includes(picked) ? picked : undefined;

  function rightSide() {
    if (catalog.failure) return <ErrorState failure={catalog.failure} onRetry={catalog.reload} />;
    if (catalog.loading) return <LoadingState label="Reading the catalog…" />;
    if (shown) return <TablePreview reference={reference} path={shown.path} />;
    return (
      <EmptyState icon={IconTable} title={tables?.length ? 'Pick a table' : 'No tables here'}>
        {tables?.length
          ? 'Its columns and its first rows are shown here.'
          : 'Try another schema, or check what this account may read.'}
      </EmptyState>
    );
  }

  return (
    <Group flex={1} mih={0} gap="sm" align="stretch" wrap="nowrap">
      <Stack w={290} flex="none" gap="xs">
        <Group gap="xs" wrap="nowrap">
          <NamespaceSelects catalog={catalog} />
        </Group>
        <SearchBox label="Search tables" value={search} onChange={setSearch} />
        <Checkbox
          label={columnNames.loading ? 'Reading the column names…' : 'Search column names too'}
          checked={inColumns}
          onChange={() => setInColumns(!inColumns)}
        />
        {columnNames.failure && <FailureAlert failure={columnNames.failure} />}
        <DataGrid<TableEntry>
          rowData={matching ?? []}
          columnDefs={COLUMNS}
          getRowId={({ data }) => JSON.stringify(data.path)}
          rowSelection={{ mode: 'singleRow', checkboxes: false, enableClickSelection: 'enableSelection' }}
          localeText={{ noRowsToShow: search ? 'No table matches' : ' ' }}
          onSelectionChanged={({ api }) => setPicked(api.getSelectedRows()[0])}
          onCellKeyDown={({ event, node }) => (event as KeyboardEvent).key === 'Enter' && node.setSelected(true)}
        />
      </Stack>
      {rightSide()}
    </Group>
  );
}
