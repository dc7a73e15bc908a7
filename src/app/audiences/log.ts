import type { Audience } from '../../domain/audience/audience.ts';
import type { Instant } from '../../domain/common/time.ts';
import type { CatalogEvent } from '../../projections/catalog/catalog-projection.ts';
import type { LoggedRun } from '../../projections/jobs/job-projection.ts';
import type { Caller } from '../access/permissions.ts';
import { SYSTEM_ACTOR } from '../journal.ts';
import { type Page, type PageRequest, pageOf } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';

type Deps = Basics & Uses<'jobs'> & Reads<'catalog' | 'jobs'>;

export interface LogEntry {
  readonly id: string;
  readonly at: Instant;
  readonly type: string;
  readonly actor: string;
  readonly message: string;
  readonly isError: boolean;
}

const FIELD_WORDS: Readonly<Record<string, string>> = {
  rule: 'definition',
  groupIds: 'groups',
  expiresAt: 'expiry',
};

const ERRORS = ['AudienceExpiryBlocked', 'LookalikeFailed'];

function sentenceOf({ type, data, after }: CatalogEvent): string {
  const { expiryBlockedBy, lookalike } = after as Audience;

  switch (type) {
    case 'AudienceCreated':
      return 'Created.';
    case 'AudienceUpdated':
      return `Changed its ${Object.keys(data)
        .map((field) => FIELD_WORDS[field] ?? field)
        .join(', ')}.`;
    case 'AudienceDeleted':
      return 'Deleted.';
    case 'AudienceRestored':
      return 'Restored.';
    case 'AudienceExpired':
      return 'Expired.';
    case 'AudienceExpiryBlocked': {
      const users = expiryBlockedBy?.map(({ kind, name }) => `${kind} "${name}"`).join(', ');
      return `Could not expire, because it is used by ${users}.`;
    }
    case 'LookalikeRequested':
      return `Asked for a model that finds ${lookalike?.size} people.`;
    case 'LookalikeTrained':
      return `Trained a model with an AUC of ${lookalike?.model?.auc}.`;
    case 'LookalikeFailed':
      return `Could not train a model. ${lookalike?.error}`;
    default:
      return 'Generated from its campaign or experience.';
  }
}

function entryOfEvent(event: CatalogEvent): LogEntry {
  const { type, revision, metadata } = event;
  const { at, actor } = metadata;
  return {
    id: `event-${revision}`,
    at,
    type,
    actor,
    message: sentenceOf(event),
    isError: ERRORS.includes(type),
  };
}

function entryOfRun(
  title: string,
  { id, startedAt, status, done, failed, error }: LoggedRun,
): LogEntry {
  const outcome = error ?? `${status.toLowerCase()}, with ${done} done and ${failed} failed.`;
  return {
    id: `run-${id}`,
    at: startedAt,
    type: 'JobRun',
    actor: SYSTEM_ACTOR,
    message: `${title}: ${outcome}`,
    isError: status === 'FAILED' || failed > 0,
  };
}

/** Its changes and the runs of its jobs, newest first. */
export function audienceLog(
  app: Deps,
  caller: Caller,
  audienceId: string,
  page: PageRequest,
): Page<LogEntry> {
  app.authorize(caller, 'read');
  const runs = app.jobs
    .all()
    .filter((job) => job.audienceId === audienceId)
    .flatMap(({ id, title }) => app.models.jobs.runsOf([id]).map((run) => entryOfRun(title, run)));
  const events = app.models.catalog.eventsOf(audienceId).map(entryOfEvent).reverse();
  return pageOf(
    [...runs, ...events].sort((a, b) => b.at - a.at),
    page,
    app.limits,
  );
}
