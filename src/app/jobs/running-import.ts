import { MINUTE_MS } from '../../domain/common/time.ts';
import type { App } from '../app.ts';

const ABANDONED_AFTER_MS = 5 * MINUTE_MS;

/**
 * Halfway through an import, people are in audiences that its later rows will take them out of, so
 * sends and syncs wait. An import that has gone silent counts as ended.
 */
export function isImportRunning({ models, clock }: App): boolean {
  const since = clock.now() - ABANDONED_AFTER_MS;
  return models.imports.unfinished().some(({ updatedAt }) => updatedAt > since);
}
