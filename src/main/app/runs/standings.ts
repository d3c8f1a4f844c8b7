import { CHARTED_RUNS, type TrendPoint } from '../../../shared/api/history.ts';
import type { History, ProjectFilter } from '../../stores/history/history.ts';

/**
 * Where the whole project stood after each of its latest runs. A mapping that a run passed over keeps its earlier
 * result, for as long as it is part of the project.
 */
export function standingsOf(history: History, project: ProjectFilter): TrendPoint[] {
  const runs = [...Map.groupBy(history.trends(project), ({ runId }) => runId)];
  const latest = new Map<string, TrendPoint>();
  return runs.flatMap(([runId, points], index) => {
    for (const point of points) latest.set(point.mappingId, point);
    if (index < runs.length - CHARTED_RUNS) return [];
    if (latest.size === points.length) return points;
    const startedAt = points[0]?.startedAt ?? '';
    return history.request(runId).project.mappings.flatMap(({ id }) => {
      const point = latest.get(id);
      return point ? { ...point, runId, startedAt } : [];
    });
  });
}
