import { registeredBy } from '../../domain/channel/push-subscriptions.ts';
import {
  type Erasure,
  keysTouchedBy,
  takesEvent,
  takesFrom,
} from '../../domain/identity/erasure.ts';
import { ownersOf } from '../../domain/identity/graph.ts';
import type { LogFact } from '../../domain/log/events.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import type { WriterDeps } from '../people/decide-for.ts';
import { decideFor } from '../people/decide-for.ts';
import type { Reads } from '../services.ts';

/** An erasure deletes the events that took browsers from their earlier users, who must not get them back. */
export async function endEarlierSubscriptions(
  app: WriterDeps & Reads<'messages'>,
  erasureId: string,
  erasure: Erasure,
) {
  const { browsers } = app.models.messages;
  const { people } = app.models.profiles;

  const endingsFor = (profile: Profile) =>
    registeredBy(profile).flatMap(({ endpoint }): LogFact[] => {
      const last = browsers.lastOf(endpoint);
      if (!last || !takesEvent(erasure, last)) return [];
      return [{ type: 'PushSubscriptionEnded', subject: erasureId, data: { endpoint } }];
    });

  for (const key of browsers.keysSharingWith(keysTouchedBy(erasure))) {
    for (const { id } of ownersOf(people, key).filter((owner) => !takesFrom(erasure, owner, key))) {
      await decideFor(app, id, (profile) => {
        // Filed with the registration, so that the two stay together through a split.
        const span = profile.spans.find((each) => each.key === key && each.first !== undefined);
        return { facts: endingsFor(profile), under: span && spanId(span) };
      });
    }
  }
}
