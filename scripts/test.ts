import { installedChromium } from '../test/e2e/chromium.ts';
import { build } from './build.ts';
import { runTool } from './tools.ts';

const STEPS: Record<string, () => boolean> = {
  lint: () => runTool('oxlint', ['--deny-warnings']),
  format: () => runTool('prettier', ['--check', '--log-level', 'warn', '.']),
  types: () => runTool('tsc', []),
  unit: () => runTool('vitest', ['run']),
  e2e: () =>
    (installedChromium() !== undefined || runTool('playwright', ['install', '--only-shell', 'chromium'])) &&
    runTool('playwright', ['test']),
  install: () => runTool('vitest', ['run', '--config', 'test/ship/install.config.ts']),
};
const ONLY_ON_REQUEST = ['install'];

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !(name in STEPS));
if (unknown) {
  console.error(`There is no step called ${unknown}. The steps are ${Object.keys(STEPS).join(', ')}.`);
  process.exit(2);
}

build();
const outcomes = Object.entries(STEPS)
  .filter(([name]) => (asked.length === 0 ? !ONLY_ON_REQUEST.includes(name) : asked.includes(name)))
  .map(([name, step]) => {
    console.log(`\n== ${name}`);
    const started = performance.now();
    return { name, passed: step(), seconds: Math.round((performance.now() - started) / 1000) };
  });

console.log();
for (const { name, passed, seconds } of outcomes)
  console.log(`${passed ? 'passed' : 'FAILED'}  ${name} (${seconds} s)`);
process.exitCode = outcomes.every(({ passed }) => passed) ? 0 : 1;
