import { useCallback, useEffect, useMemo, useState, type DependencyList } from 'react';
import { toFailure, type Failure } from '../../shared/failure.ts';

export interface Loaded<Data> {
  data: Data | undefined;
  failure: Failure | undefined;
  loading: boolean;
  reload(): void;
}

/**
 * Loads whenever `inputs` change; without `load` it stays idle. An answer for earlier inputs is never shown, while
 * `reload` keeps the old data on view until the new has come.
 */
export function useLoad<Data>(load: (() => Promise<Data>) | undefined, inputs: DependencyList): Loaded<Data> {
  // oxlint-disable-next-line react-hooks/exhaustive-deps -- the caller lists what `load` depends on
  const request = useMemo(() => ({ load }), [...inputs, load === undefined]);
  const [round, setRound] = useState(0);
  const [answer, setAnswer] = useState<{ request: object; round: number; data?: Data; failure?: Failure }>();

  useEffect(() => {
    let wanted = true;
    request.load?.().then(
      (data) => wanted && setAnswer({ request, round, data }),
      (error: unknown) => wanted && setAnswer({ request, round, failure: toFailure(error) }),
    );
    return () => {
      wanted = false;
    };
  }, [request, round]);

  const reload = useCallback(() => setRound((earlier) => earlier + 1), []);
  const current = answer?.request === request ? answer : undefined;
  const loading = load !== undefined && current?.round !== round;
  return { data: current?.data, failure: loading ? undefined : current?.failure, loading, reload };
}
