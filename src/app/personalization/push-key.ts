import { allLive } from '../../domain/catalog/lookup.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import { webpush } from '../../providers/webpush/webpush.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics } from '../services.ts';

/** The VAPID key that a browser subscribes with. `id` may be a slug; without it, the oldest's. */
export function pushPublicKey(app: Basics, caller: Caller, id?: string): string {
  app.authorize(caller, 'collect');
  const connection = allLive(app.catalog, 'connections').find(
    (each) => each.providerId === webpush.slug && [undefined, each.id, each.slug].includes(id),
  );
  if (connection) return String(connection.settings.publicKey);

  const message = `There is no Web Push connection${id ? ` "${id}"` : ''}.`;
  throw new Refusal(message, { code: 'NOT_FOUND', id: id ?? webpush.slug, field: 'connection' });
}
