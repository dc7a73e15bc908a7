// A journey, as the outbox sees it.
import { journeyOf } from '../../domain/journey/ownership.ts';
import {
  groundsOfRun,
  HELD_OUT,
  isWithheld,
  JOURNEY_RULES,
} from '../../domain/journey/run/sending.ts';
import type { Send } from '../../domain/message/send.ts';
import { holdoutPoint } from '../../domain/profile/holdout.ts';
import type { Choice, Origin, OriginDeps, Situation } from '../outbox/origin.ts';
import { experienceOf, skipped, soleDelivery } from '../outbox/record.ts';
import { advancePerson } from './advance.ts';
import { staleSkip, variablesOfRun } from './variables.ts';

function runBehind(app: OriginDeps, { runOf }: Situation, send: Send) {
  const { history } = app.models.journeys;
  const run = runOf(send);
  const journey = journeyOf(app.catalog, send.experienceId);
  return run && journey && { run, journey, version: history.versionOf(journey.id, run.version) };
}

/** The holdout comes after every other check, so it stops only those who would have had the message. */
function chooseOrWithhold(app: OriginDeps, situation: Situation, send: Send): Choice {
  const sole = soleDelivery(app, situation, send);
  const behind = runBehind(app, situation, send);
  if (!behind) return { facts: [] };

  const { run, journey, version } = behind;
  const { person, profile } = situation;
  const why = sole.why && { ...sole.why, grounds: groundsOfRun(journey, run) };
  const inTrial = { campaignId: journey.id, holdoutPoint: holdoutPoint(profile, journey.id) };
  const delivery = { ...sole, why, ...(send.policy === 'MARKETING' && inTrial) };
  if (!isWithheld(send, profile, journey.id, version))
    return { winner: { send, delivery }, facts: [] };

  const withheld = {
    type: 'ExperienceWithheld',
    subject: send.experienceId,
    data: delivery,
  } as const;
  return { facts: [withheld, skipped(app, person, send, HELD_OUT)] };
}

export const JOURNEY_ORIGIN: Origin = {
  ...JOURNEY_RULES,
  refresh: advancePerson,
  choose: chooseOrWithhold,

  async prepare(app, reader, send) {
    const behind = runBehind(app, reader, send);
    if (!behind) return {};
    const { run, version } = behind;
    const skip = await staleSkip(app, reader, run.trigger, version, experienceOf(app, send));
    return skip ? { skip } : { variables: await variablesOfRun(app, reader, run.trigger, version) };
  },
};
