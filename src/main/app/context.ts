import type { Emit } from '../../shared/api/index.ts';
import type { BrowsingSessions } from './browsing-sessions.ts';
import type { Services } from './services.ts';

/** What each feature builds its handlers from. */
export interface AppContext {
  services: Services;
  browsing: BrowsingSessions;
  /** Sends an event to every open window. */
  emit: Emit;
  /** Registers work that must finish before the host exits, such as cancelling a run. */
  onClose(work: () => void | Promise<void>): void;
}
