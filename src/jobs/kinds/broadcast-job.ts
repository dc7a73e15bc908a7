import { BROADCAST_JOB, blockerOfBroadcast } from '../../app/broadcasts/broadcasts.ts';
import type { StepDeps } from '../../app/broadcasts/steps.ts';
import { nextStep } from '../../app/broadcasts/steps.ts';
import type { JobKind } from '../../app/jobs/job-kind.ts';
import type { Reads, Uses } from '../../app/services.ts';
import { getAny } from '../../domain/catalog/lookup.ts';

type Deps = StepDeps & Uses<'jobs' | 'restore'> & Reads<'imports' | 'jobs'>;

const broadcastOf = ({ catalog }: Deps, id: string) => getAny(catalog, 'broadcasts', id);

function dueStep(app: Deps, id: string) {
  const broadcast = broadcastOf(app, id);
  const step = broadcast.endedAt === null ? nextStep(app, broadcast) : undefined;
  return step && step.at <= app.clock.now() && !blockerOfBroadcast(app, broadcast)
    ? step
    : undefined;
}

/** Begins a broadcast's occurrences, queues their sends, and picks the winners of their tests. */
export const broadcastJob: JobKind<Deps> = {
  name: BROADCAST_JOB,
  needs: ['broadcasts', 'messages', 'decisions'],

  list: ({ catalog }) =>
    [...catalog.broadcasts.values()]
      .filter(({ state, endedAt }) => state !== 'DRAFT' && endedAt === null)
      .map(({ id, name, audienceId }) => ({ subject: id, title: `Queue "${name}"`, audienceId })),

  isDue: (app, id) => dueStep(app, id) !== undefined,
  nextDueAt: (app, id) => nextStep(app, broadcastOf(app, id))?.at,
  blocker: (app, id) => blockerOfBroadcast(app, broadcastOf(app, id)),

  async run(app, id, job) {
    for (let step = dueStep(app, id); step; step = dueStep(app, id)) {
      await job.check();
      await step.run(job);
      await job.report({});
    }
    return undefined;
  },
};
