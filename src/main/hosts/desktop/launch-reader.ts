import { utilityProcess, type UtilityProcess } from 'electron';

/** With the fuse for running as Node turned off, a utility process is the only kind of child that Electron offers. */
export function launchReader(entry: string): Pick<UtilityProcess, 'postMessage' | 'on' | 'once'> & { kill(): void } {
  const child = utilityProcess.fork(entry, [], { serviceName: 'SQLite reader' });
  // A fatal error is followed by the exit, which is handled. Unheard, it would be thrown in this process.
  child.on('error', () => {});
  return {
    postMessage: child.postMessage.bind(child),
    on: child.on.bind(child),
    once: child.once.bind(child),
    kill() {
      // A process that is still starting cannot be ended yet.
      if (!child.kill()) child.once('spawn', () => child.kill());
    },
  };
}
