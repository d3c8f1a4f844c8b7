import type { Column } from '../../../shared/column.ts';
import { SIDES, type BySide } from '../../../shared/failure.ts';
import { namesInFeed } from '../../../shared/feed-names.ts';
import type { Mapping } from '../../../shared/project.ts';

export type ColumnPair = Partial<BySide<Column>>;

export function sameName(one: string, other: string): boolean {
  return one.toLowerCase() === other.toLowerCase();
}

export function unquoted(name: string): string {
  return name.replace(/^["`[](.+)["`\]]$/, '$1');
}

/** A mapping may name a column as either side does. */
export function isNamed({ source, target }: ColumnPair, name: string): boolean {
  return [source, target].some((column) => column && sameName(column.name, name));
}

export function isListed(pair: ColumnPair, names: readonly string[] | undefined): boolean {
  return names?.some((name) => isNamed(pair, name)) ?? false;
}

/** A column of one side that only runs its feed, which a run excludes by itself. */
export function runsFeed(pair: ColumnPair, mapping: Mapping): boolean {
  if (pair.source && pair.target) return false;
  return SIDES.some((side) => {
    const { feed } = mapping[side];
    return feed && pair[side] && isListed(pair, namesInFeed(feed).map(unquoted));
  });
}

/** As a run pairs them: by the mapping first, then by name. The target's leftovers come last. */
export function pairColumns({ columns: declared = [] }: Mapping, columns: BySide<Column[]>): ColumnPair[] {
  const left = new Set(columns.target);
  const partners = new Map<Column, Column>();
  const pairBy = (fits: (source: string, target: string) => boolean) => {
    for (const source of columns.source) {
      const target = partners.has(source) ? undefined : left.values().find(({ name }) => fits(source.name, name));
      if (target && left.delete(target)) partners.set(source, target);
    }
  };
  pairBy((source, target) => declared.some((pair) => sameName(pair.source, source) && sameName(pair.target, target)));
  pairBy((source, target) => source === target);
  pairBy(sameName);
  return [
    ...columns.source.map((source) => ({ source, target: partners.get(source) })),
    ...left.values().map((target) => ({ target })),
  ];
}
