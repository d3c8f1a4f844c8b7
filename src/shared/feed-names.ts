import type { Feed } from './project.ts';

/** Every word of a feed that may name a column, with its quotes if it has any. */
export function namesInFeed({ sequence, deleted }: Feed): string[] {
  const words = deleted?.replace(/'(?:[^']|'')*'/g, '').match(/"[^"]+"|`[^`]+`|\[[^\]]+\]|[\p{L}\p{N}_$]+/gu) ?? [];
  return [sequence, ...words];
}
