import { createServices, type Services } from '../../app/services.ts';
import { abortOnInterrupt } from './interrupt.ts';

/** What every command works with. */
export interface Command {
  services: Services;
  /** Aborted by Ctrl-C. */
  signal: AbortSignal;
}

/** Working files are removed however the process exits; after a kill, the next start sweeps them. */
export function openServices(): Services {
  const services = createServices();
  process.once('exit', () => services.close());
  return services;
}

export function startCommand(): Command {
  return { signal: abortOnInterrupt(), services: openServices() };
}
