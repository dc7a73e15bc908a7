import type { ProviderDeps } from '../../app/connections/open-connection.ts';
import { openConnection } from '../../app/connections/open-connection.ts';
import type { FeedbackDeps } from '../../app/feedback/record-feedback.ts';
import { recordFeedback } from '../../app/feedback/record-feedback.ts';
import type { JobKind, JobRun } from '../../app/jobs/job-kind.ts';
import { SYSTEM_ACTOR } from '../../app/journal.ts';
import type { Reads } from '../../app/services.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { DAY_MS, MINUTE_MS } from '../../domain/common/time.ts';
import { feedbackStream } from '../../domain/log/streams.ts';
import { stableId } from '../../providers/digest.ts';
import type { FeedbackSource } from '../../providers/provider.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import { providerOf } from '../../providers/registry.ts';

type Deps = FeedbackDeps & ProviderDeps & Reads<'exports' | 'feedback'>;

const QUIET_AFTER_MS = 30 * DAY_MS;

/** Asks a provider that does not call back for its opens, clicks, bounces and unsubscribes. */
export const feedbackJob: JobKind<Deps> = {
  name: 'feedback',
  needs: ['feedback', 'exports', 'decisions'],
  everyMs: 5 * MINUTE_MS,

  list: (app) =>
    allLive(app.catalog, 'connections')
      .filter(
        ({ id, providerId }) =>
          providerOf(providerId)?.pullFeedback && sourcesOf(app, id).length > 0,
      )
      .map(({ id, name }) => ({ subject: id, title: `Feedback from ${name}`, connectionId: id })),

  /** A source that fails does not keep back the opt-outs of another. */
  async run(app, connectionId, run) {
    const errors: unknown[] = [];
    for (const source of sourcesOf(app, connectionId)) {
      try {
        await pull(app, connectionId, source, run);
      } catch (error) {
        if (!(error instanceof ProviderError) || error.retryable) throw error;
        errors.push(error);
      }
    }
    if (errors.length > 0) throw errors[0];
    return undefined;
  },
};

/** The lists come first, because they hold the opt-outs. */
function sourcesOf({ catalog, models }: Deps, connectionId: string): FeedbackSource[] {
  const lists = allLive(catalog, 'exports')
    .filter((each) => each.connectionId === connectionId)
    .flatMap(({ id }) => models.exports.listOf(id) ?? [])
    .map(({ list }) => ({ list }));

  const campaigns = allLive(catalog, 'experiences').flatMap(({ vehicle }) =>
    vehicle.connectionId === connectionId && vehicle.externalId
      ? [{ externalId: vehicle.externalId }]
      : [],
  );
  return [...lists, ...campaigns];
}

async function pull(app: Deps, connectionId: string, source: FeedbackSource, run: JobRun) {
  const { connection, provider, context } = openConnection(app, connectionId, run.signal);
  const sourceId = stableId(connectionId, JSON.stringify(source));
  const bookmark = app.models.feedback.get(sourceId);

  // An account can have hundreds of old campaigns, so one that has gone quiet is asked once a day.
  const now = app.clock.now();
  const isResting =
    bookmark && now - bookmark.newsAt > QUIET_AFTER_MS && now - bookmark.pulledAt < DAY_MS;
  if (!provider.pullFeedback || ('externalId' in source && isResting)) return;

  for (let more = true; more; ) {
    await run.check();
    const page = await provider.pullFeedback(
      context,
      source,
      app.models.feedback.get(sourceId)?.cursor,
    );
    const count = await recordFeedback(app, connection, page.feedback);

    const data = { cursor: page.cursor, count };
    const fact = { type: 'FeedbackPulled', subject: sourceId, data } as const;
    await app.journal.append(feedbackStream(connectionId), 'any', [fact], SYSTEM_ACTOR);
    await run.report({ done: count });
    more = page.more;
  }
}
