import { keysToErase } from '../../domain/identity/erasure.ts';
import { ownersOf } from '../../domain/identity/graph.ts';
import { deliveryStream } from '../../domain/log/streams.ts';
import { type Profile, spanId } from '../../domain/profile/profile.ts';
import { registeredBy, spanOf } from '../../domain/send/push-subscriptions.ts';
import type { App } from '../app.ts';
import { type Entry, SYSTEM_ACTOR } from '../journal.ts';

/** An erasure deletes the events that took browsers from their earlier users, who must not get them back. */
export async function endEarlierSubscriptions(app: App, erasureId: string, erased: Profile) {
  const keys = keysToErase(erased);
  const { browsers } = app.models.sends;
  const endings: Entry[] = [];

  for (const earlier of browsers.sharedWith(keys)) {
    for (const profile of ownersOf(app.models.profiles.people, earlier.key)) {
      const span = spanOf(profile, earlier);
      if (!span) continue;

      for (const { endpoint } of registeredBy(profile)) {
        if (!keys.includes(browsers.lastOf(endpoint)?.key ?? '')) continue;
        const fact = {
          type: 'PushSubscriptionEnded',
          subject: erasureId,
          data: { endpoint },
        } as const;
        endings.push({ stream: deliveryStream(spanId(span)), fact });
      }
    }
  }
  await app.journal.appendMany(endings, SYSTEM_ACTOR);
}
