import { Group } from '@mantine/core';
import { IconMinus, IconEqualNot, IconPlus } from '@tabler/icons-react';
import type { ColDef, ColGroupDef, ICellRendererParams, SortModelItem } from 'ag-grid-community';
import type { DifferingRow, RowSelection } from '../../shared/api/rows.ts';
import { SIDES, type Side } from '../../shared/failure.ts';
import type { DifferingRows, MappingResult } from '../../shared/result.ts';
import { formatCount } from '../common/format.ts';
import { KIND_WORDS, SIDE_WORDS } from '../results/verdict-words.ts';
import { CellText } from './cell-text.tsx';

export type DiffColumn = DifferingRows['columns'][number] & { index: number; differingRows: number };

export const KIND_COLUMN = 'kind';
const KIND_ICONS = { changed: IconEqualNot, sourceOnly: IconMinus, targetOnly: IconPlus };
const LETTER_WIDTH = 7.3;

export function diffColumnsOf({ differingRows, columns }: MappingResult): DiffColumn[] {
  const counts = new Map(columns.map(({ name, differingRows: count }) => [name, count]));
  return (differingRows?.columns ?? []).map((column, index) => ({
    ...column,
    index,
    differingRows: counts.get(column.name) ?? 0,
  }));
}

export function hasSide({ kind }: DifferingRow, side: Side): boolean {
  return kind === 'changed' || kind === `${side}Only`;
}

export function columnId(index: number, side: Side | 'key'): string {
  return `${index} ${side}`;
}

/** Which of a row's values a column of the grid shows. */
export function cellOf(id: string, row?: DifferingRow): { index: number; side: Side } | undefined {
  const [, index, part] = /^(\d+) (\w+)$/.exec(id) ?? [];
  if (index === undefined) return undefined;
  return {
    index: Number(index),
    side: part === 'target' || (part === 'key' && row?.kind === 'targetOnly') ? 'target' : 'source',
  };
}

export function sortOf([first]: SortModelItem[]): RowSelection['sort'] {
  const cell = first && cellOf(first.colId);
  return cell && { column: cell.index, side: cell.side, descending: first.sort === 'desc' };
}

interface SideValueProps {
  row: DifferingRow;
  column: DiffColumn;
  side: Side;
  whole?: boolean;
}

export function SideValue({ row, column: { index, form }, side, whole }: SideValueProps) {
  if (!hasSide(row, side)) return null;
  const other = row[side === 'source' ? 'target' : 'source'][index] ?? null;
  const against = row.differs[index] ? { value: other, side, form } : undefined;
  return <CellText value={row[side][index] ?? null} against={against} whole={whole} />;
}

export function classesOf(row: DifferingRow, index: number, side: Side): string[] {
  if (!hasSide(row, side)) return ['diff-absent'];
  if (row.kind !== 'changed') return [];
  return row.differs[index] ? ['diff-differs', `diff-${side}`] : ['diff-equal'];
}

function KindCell({ data }: ICellRendererParams<DifferingRow>) {
  if (!data) return <span className="cell-quiet">Loading…</span>;
  const Icon = KIND_ICONS[data.kind];
  return (
    <Group gap={5} wrap="nowrap" fz="xs" h="100%">
      <Icon size={13} aria-hidden />
      {KIND_WORDS[data.kind]}
    </Group>
  );
}

/** `sample` is the first page, from which the columns take their widths. */
export function gridColumns(
  columns: DiffColumn[],
  sample: DifferingRow[],
): (ColDef<DifferingRow> | ColGroupDef<DifferingRow>)[] {
  const widthOf = ({ index }: DiffColumn, least: number, most: number) => {
    const lengths = sample.flatMap((row) => SIDES.map((side) => row[side][index]?.length ?? 0));
    return Math.ceil(Math.min(Math.max(least, ...lengths), most) * LETTER_WIDTH) + 30;
  };
  const keyColumn = (column: DiffColumn): ColDef<DifferingRow> => ({
    colId: columnId(column.index, 'key'),
    headerName: column.name,
    headerTooltip: `${column.name} is part of the key`,
    headerClass: 'diff-heading-differs',
    pinned: 'left',
    initialWidth: widthOf(column, Math.min(column.name.length, 20), 36),
    valueGetter: ({ data }) => data?.seq,
    cellRenderer: ({ data: row }: ICellRendererParams<DifferingRow>) =>
      row && <SideValue row={row} column={column} side={row.kind === 'targetOnly' ? 'target' : 'source'} />,
  });
  const pair = (column: DiffColumn): ColGroupDef<DifferingRow> => {
    const { index, name, differingRows } = column;
    const headerName = differingRows > 0 ? `${name} ≠ ${formatCount(differingRows)}` : name;
    const width = widthOf(column, Math.max(7, headerName.length / 2), 40);
    return {
      groupId: `pair ${index}`,
      headerName,
      headerTooltip: `${name} differs in ${formatCount(differingRows)} of the changed rows`,
      headerClass: ['diff-pair-end', ...(differingRows > 0 ? ['diff-heading-differs'] : [])],
      children: SIDES.map((side) => {
        const edge = side === 'target' ? ['diff-pair-end'] : [];
        return {
          colId: columnId(index, side),
          headerName: SIDE_WORDS[side],
          headerClass: edge,
          initialWidth: width,
          valueGetter: ({ data }) => data?.seq,
          cellClass: ({ data }) => [...edge, ...(data ? classesOf(data, index, side) : [])],
          cellRenderer: ({ data: row }: ICellRendererParams<DifferingRow>) =>
            row && <SideValue row={row} column={column} side={side} />,
        };
      }),
    };
  };
  return [
    {
      colId: KIND_COLUMN,
      headerName: 'Difference',
      pinned: 'left',
      width: 112,
      sortable: false,
      valueGetter: ({ data }) => data?.seq,
      cellRenderer: KindCell,
    },
    ...columns.filter(({ key }) => key).map(keyColumn),
    ...columns.filter(({ key }) => !key).map(pair),
  ];
}
