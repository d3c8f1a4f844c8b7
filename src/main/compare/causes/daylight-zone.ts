import type { BySide, Side } from '../../../shared/failure.ts';
import { otherSide } from '../sides.ts';
import { bestOf, commonest } from './explanation.ts';

const HOUR_MS = 3_600_000;
const MOST_CELLS = 400;
/** Many zones keep the same clock. The best known of each kind is tried first, and so is the one that is named. */
const WELL_KNOWN = [
  ...['New_York', 'Chicago', 'Denver', 'Los_Angeles', 'Anchorage', 'Halifax'].map((city) => `America/${city}`),
  ...['London', 'Berlin', 'Athens'].map((city) => `Europe/${city}`),
  'Australia/Sydney',
  'Australia/Adelaide',
  'Pacific/Auckland',
];

export interface DaylightZone {
  zone: string;
  /** The side that holds the zone's wall time. The other is in UTC. */
  side: Side;
  /** The target less the source, in milliseconds, in winter and in summer. */
  shifts: number[];
}

function offsetIn(zone: string): (instant: number) => number {
  const format = new Intl.DateTimeFormat('en', { timeZone: zone, timeZoneName: 'longOffset' });
  return (instant) => {
    const [, sign = '+', hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(format.format(instant)) ?? [];
    return Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * 60_000;
  };
}

/** The zone whose daylight saving accounts for the two commonest shifts, where they are an hour apart. */
export function findDaylightZone(moments: readonly BySide<number>[]): DaylightZone | undefined {
  const shiftOf = ({ source, target }: BySide<number>) => target - source;
  const [first = 0, ...others] = commonest(moments.map(shiftOf), 6);
  const second = others.find((shift) => Math.abs(shift - first) === HOUR_MS);
  if (second === undefined || Math.abs(first) > 15 * HOUR_MS) return undefined;
  const shifts = [first, second];
  const cells = shifts.flatMap((shift) =>
    moments.filter((moment) => shiftOf(moment) === shift).slice(0, MOST_CELLS / 2),
  );
  const fits = (offsetAt: (instant: number) => number, side: Side, cell: BySide<number>) =>
    offsetAt(cell[otherSide(side)]) === cell[side] - cell[otherSide(side)];
  const search = (zones: readonly string[]) => {
    const candidates = zones
      .flatMap((zone) => (['source', 'target'] as const).map((side) => ({ zone, side, offsetAt: offsetIn(zone) })))
      .filter(({ offsetAt, side }) =>
        [cells[0], cells[1], cells.at(-1)].some((cell) => cell && fits(offsetAt, side, cell)),
      );
    const best = bestOf(candidates, cells, ({ offsetAt, side }, cell) => fits(offsetAt, side, cell));
    const fitting = cells.filter((cell) => best && fits(best.candidate.offsetAt, best.candidate.side, cell));
    return best && best.count >= cells.length * 0.98 && new Set(fitting.map(shiftOf)).size === 2
      ? best.candidate
      : undefined;
  };
  const found = search(WELL_KNOWN) ?? search(Intl.supportedValuesOf('timeZone'));
  return found && { zone: found.zone, side: found.side, shifts };
}
