import type { Catalog } from '../../domain/catalog/catalog.ts';
import { allLive } from '../../domain/catalog/lookup.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import { consentObstacle } from '../../domain/decision/consent.ts';
import { type Candidate, publishedCandidates } from '../../domain/experience/candidates.ts';
import { exportStatus } from '../../domain/export/status.ts';
import { wasWithheld } from '../../domain/profile/deliveries.ts';
import { segmentId } from '../../domain/segments/ids.ts';
import type { Person } from '../../projections/membership/plan.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { decideFor } from '../people/decide-for.ts';
import { personOf } from '../profiles/lookup.ts';
import type { PersonReactorDeps } from '../reactors/person-reactor.ts';
import { personReactor } from '../reactors/person-reactor.ts';
import { placeDecision } from './among.ts';

type Deps = PersonReactorDeps & WriterDeps;

/** A provider takes nobody without one of these fields. */
const ADDRESSES: Partial<Record<string, readonly string[]>> = {
  email: ['email'],
  ads: ['emailHash', 'phone'],
};

const syncsWithHoldouts = memoized((catalog: Catalog) =>
  allLive(catalog, 'exports').flatMap((exported) => {
    const candidate = publishedCandidates(catalog).find(
      ({ experience }) => experience.id === exported.experienceId,
    );
    if (!candidate?.stage || !candidate.campaign?.holdoutPercent) return [];
    const holdoutId = segmentId(candidate.campaign.id, 'HOLDOUT');
    return [{ exported, candidate, stageId: candidate.stage.id, holdoutId }];
  }),
);

function activeSyncs({ catalog, clock }: Deps) {
  return syncsWithHoldouts(catalog).filter(
    ({ exported }) => exportStatus(catalog, exported, clock.now()) === 'ACTIVE',
  );
}

/** Logs who would have gone to a provider's list but for a holdout, so that lift can count them. */
export const SYNC_HOLDOUTS = personReactor<Deps>({
  name: 'sync holdouts',
  needs: [],

  subscriptions: (app) =>
    activeSyncs(app).map(({ exported: { id, audienceId }, holdoutId }) => ({
      audienceId,
      basis: `${id} ${app.models.membership.plan.byId.get(holdoutId)?.fingerprint}`,
      async difference() {
        const heldOut = (await app.models.membership.members(holdoutId)).toArray();
        const members = await app.models.membership.members(audienceId);
        return heldOut.filter((row) => members.has(row));
      },
    })),

  async react(app, { id }) {
    let isUnreachable = false;

    for (const { exported, candidate, stageId, holdoutId } of activeSyncs(app)) {
      await decideFor(app, id, (profile) => {
        const person = personOf(app, profile);
        const isHeldOut = person.isMember(holdoutId) && person.isMember(exported.audienceId);
        if (!isHeldOut || wasWithheld(person.facts, stageId)) return { facts: [] };

        if (isReachable(app, person, candidate)) return { facts: [withheld(person, candidate)] };
        isUnreachable = true;
        return { facts: [] };
      });
    }
    return isUnreachable ? 'later' : undefined;
  },
});

function isReachable(app: Deps, person: Person, { experience, topic }: Candidate): boolean {
  const { channel } = experience.vehicle;
  const hasAddress = ADDRESSES[channel]?.some((name) => person.field(name) !== undefined) ?? true;
  return hasAddress && consentObstacle(person, channel, app.catalog.settings, topic) === undefined;
}

function withheld({ now }: Person, candidate: Candidate) {
  const data = placeDecision(candidate, now);
  return { type: 'ExperienceWithheld', subject: data.experienceId, data } as const;
}
