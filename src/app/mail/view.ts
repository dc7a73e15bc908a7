// "View in browser". No copy of a mail is kept, so it is made again as things stood when it left.
import { getAny } from '../../domain/catalog/lookup.ts';
import type { LinkSubject } from '../../domain/content/link-token.ts';
import { activityStream } from '../../domain/log/streams.ts';
import { foldingOf } from '../../domain/profile/record-event.ts';
import { Replay } from '../../domain/profile/replay.ts';
import { Plan } from '../../projections/membership/plan.ts';
import { inSlices } from '../../projections/slices.ts';
import { type CouponDeps, sentCouponVariables } from '../coupons/taking.ts';
import { originOf } from '../messages/origins.ts';
import { situationOf } from '../outbox/claim.ts';
import type { OriginDeps } from '../outbox/origin.ts';
import { profileOf } from '../outbox/record.ts';
import { readerOf } from '../outbox/wording.ts';
import { renderMail } from './render.ts';

/**
 * The HTML, unless it was a test or its person has been erased. Mail is forwarded, so the page must
 * tell nothing that Baton has learnt since.
 */
export async function viewMail(
  app: OriginDeps & CouponDeps,
  { profileId, messageId }: LinkSubject,
): Promise<string | undefined> {
  await app.models.runner.caughtUp();
  const send = app.models.messages.table.get(messageId);
  const live = send && profileOf(app, send.profileId);
  if (!send?.claimed || !live) return undefined;

  const { at, position, addressKey } = send.claimed;
  const catalog = app.models.catalog.at(position);
  const today = await situationOf(app, live, send);
  const events = (await today.events()).filter((event) => event.position < position);

  // Whoever has been merged into them since was still someone else.
  const surroundings = { graph: app.models.profiles.people, keyOf: app.keyOf, limits: app.limits };
  const replay = new Replay(
    live,
    events,
    surroundings,
    foldingOf(catalog, app.limits).computations,
  );
  await inSlices(replay.toEnd());
  const profile = replay.profiles.find(({ identifiers }) =>
    identifiers.some(({ key }) => key === addressKey),
  );
  if (!profile) return undefined;
  const streams = new Set(profile.spans.map(({ key }) => activityStream(key)));
  const own = events.filter(({ stream }) => streams.has(stream));

  const person = new Plan(catalog, app.limits.setValues, app.models.catalog.thresholds).person(
    profile,
    at,
  );
  const reader = await readerOf(app, { ...today, profile, person, events: async () => own });
  const prepared = await originOf(send).prepare?.(app, reader, send);
  const variables = { ...prepared?.variables, ...sentCouponVariables(app, send) };

  const experience = getAny(catalog, 'experiences', send.experienceId);
  const links = { key: app.hashKey, publicUrl: app.publicUrl, profileId, messageId };
  const request = { variables, links, counts: 'clicks' } as const;
  const { html } = (await renderMail(app, reader, experience, request)).content;
  return typeof html === 'string' ? html : undefined;
}
