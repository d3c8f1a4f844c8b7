import { join } from 'node:path';
import { pythonWith, startPythonServer } from './python.ts';

export type EmulatedEngine = 'snowflake' | 'bigquery';

const REQUIREMENTS: Record<EmulatedEngine, string[]> = {
  snowflake: ['fakesnow[server]==0.12.1', 'snowflake-connector-python==4.8.1', 'sqlglot==30.22.0', 'duckdb==2.0.1'],
  bigquery: ['bqemulator==1.4.0', 'numpy==2.4.6', 'sqlglot==30.11.0', 'duckdb==2.0.1'],
};

/** The interpreter for an engine's emulator; undefined where it cannot be had. */
export function installEmulator(engine: EmulatedEngine): Promise<string | undefined> {
  return pythonWith(engine, REQUIREMENTS[engine]);
}

export async function startEmulator(engine: EmulatedEngine, python: string) {
  const { port, stop } = await startPythonServer(python, join(import.meta.dirname, `${engine}_emulator.py`));
  return { address: `http://127.0.0.1:${port}`, stop };
}
