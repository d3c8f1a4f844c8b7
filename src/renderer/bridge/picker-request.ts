import { useSyncExternalStore } from 'react';
import type { Choice } from '../../shared/api/host.ts';

export interface PickerRequest {
  choice: Choice;
  finish(path: string | undefined): void;
}

let current: PickerRequest | undefined;
const watchers = new Set<() => void>();

function show(request: PickerRequest | undefined): void {
  current = request;
  for (const watcher of watchers) watcher();
}

export function openPicker(choice: Choice): Promise<string | undefined> {
  if (current) return Promise.resolve(undefined);
  return new Promise((resolve) => {
    show({
      choice,
      finish(path) {
        show(undefined);
        resolve(path);
      },
    });
  });
}

function watch(watcher: () => void): () => void {
  watchers.add(watcher);
  return () => void watchers.delete(watcher);
}

export function usePickerRequest(): PickerRequest | undefined {
  return useSyncExternalStore(watch, () => current);
}
