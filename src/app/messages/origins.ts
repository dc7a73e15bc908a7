import { BROADCAST_RULES } from '../../domain/broadcast/wanted.ts';
import type { OriginKind } from '../../domain/experience/experience.ts';
import { CALL_RULES } from '../../domain/transactional/wanted.ts';
import { AUDIENCE_RULES } from '../../domain/trigger/wanted.ts';
import { prepareConfirmation } from '../consent/confirm.ts';
import { JOURNEY_ORIGIN } from '../journeys/origin.ts';
import type { Origin } from '../outbox/origin.ts';
import { readData } from '../outbox/record.ts';
import { chooseAmongEntries } from '../triggers/choice.ts';
import { reviewPerson } from '../triggers/review.ts';

const ORIGINS: Readonly<Record<OriginKind, Origin>> = {
  AUDIENCE: {
    ...AUDIENCE_RULES,
    refresh: reviewPerson,
    alwaysCompetes: true,
    choose: chooseAmongEntries,
  },
  BROADCAST: BROADCAST_RULES,
  CALL: {
    ...CALL_RULES,
    prepare: async (app, { person }, send) =>
      send.isConfirmation
        ? prepareConfirmation(app, person, send)
        : { variables: { data: await readData(app, send) } },
  },
  JOURNEY: JOURNEY_ORIGIN,
};

/** Of a send, or of an experience. */
export function originOf({ origin }: { readonly origin: OriginKind }): Origin {
  return ORIGINS[origin];
}
