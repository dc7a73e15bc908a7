import { SYSTEM } from '../../app/access/permissions.ts';
import { trainModel } from '../../app/audiences/lookalike/training.ts';
import type { MemberDeps } from '../../app/audiences/members.ts';
import type { JobKind } from '../../app/jobs/job-kind.ts';
import type { Uses } from '../../app/services.ts';
import { type Audience, isActive } from '../../domain/audience/audience.ts';
import { finishTraining } from '../../domain/audience/lookalike/commands.ts';
import { isLive } from '../../domain/catalog/entity.ts';
import { thoseThat } from '../../domain/catalog/subsets.ts';
import { Refusal } from '../../domain/common/refusal.ts';

type Deps = MemberDeps & Uses<'change'>;

const lookalikesIn = thoseThat((each: Audience) => isLive(each) && Boolean(each.lookalike));

function awaitingModel(app: Deps, audienceId: string) {
  const audience = app.catalog.audiences.get(audienceId);
  return isActive(audience) && audience?.lookalike?.status === 'TRAINING'
    ? audience.lookalike
    : undefined;
}

/** Another try would not mend these, so they are the audience's error and not the job's. */
function isVerdict(error: unknown): error is Refusal {
  return (
    error instanceof Refusal && ['BAD_USER_INPUT', 'LIMIT_EXCEEDED'].includes(error.facts.code)
  );
}

export const lookalikeJob: JobKind<Deps> = {
  name: 'lookalike',
  needs: [],

  list: (app) =>
    lookalikesIn(app.catalog.audiences).map(({ id, name }) => ({
      subject: id,
      title: `Train "${name}"`,
      audienceId: id,
    })),

  isDue: (app, subject) => awaitingModel(app, subject) !== undefined,

  async run(app, subject, run) {
    const lookalike = awaitingModel(app, subject);
    if (!lookalike) return undefined;

    try {
      const data = { model: await trainModel(app, lookalike, run) };
      await run.check();
      await app.change(
        SYSTEM,
        finishTraining(lookalike.request, { type: 'LookalikeTrained', subject, data }),
      );
    } catch (error) {
      if (!isVerdict(error)) throw error;
      const data = { error: error.message };
      await app.change(
        SYSTEM,
        finishTraining(lookalike.request, { type: 'LookalikeFailed', subject, data }),
      );
    }
    return undefined;
  },
};
