import { SignJWT } from 'jose';
import { openShop } from '../sends/shop.ts';
import type { TestBaton } from '../support/baton.ts';

export const SECRET = 'a-secret-that-only-the-shop-knows';
export const ANA = { userId: 'u-ana', email: 'ana@example.com' };

/** As a site's own server would make it. */
export function tokenFor(
  { clock }: TestBaton,
  { userId, email }: { userId?: string; email?: string },
  { secret = SECRET, lifeMs = 365 * 24 * 3_600_000 } = {},
) {
  return new SignJWT({ sub: userId, email })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime(new Date(clock.now() + lifeMs))
    .sign(new TextEncoder().encode(secret));
}

/** A browser with no key. Without a cookie, each of its requests is a browser of its own. */
export function browserOf(baton: TestBaton, _uid?: string, headers: Record<string, string> = {}) {
  const call = async (path: string, body?: unknown) => {
    const init = body ? { method: 'POST', body: JSON.stringify(body) } : {};
    return (await (await fetch(baton.url + path, { ...init, headers })).json()).data;
  };

  return {
    send: (...events: object[]) =>
      call(
        '/c/shop',
        events.map((event) => ({ _uid, ...event })),
      ),
    page: () => call(`/api/personalize/shop/user/_uid/${_uid}`),
    claim: (experience_id: string) => call('/api/personalize/shop/claim', { _uid, experience_id }),
    with: (token: string) => browserOf(baton, _uid, { ...headers, 'identity-token': token }),
  };
}

/** A shop that knows Ana from trusted events, with an order of 500. */
export async function shopWithAna(env: Record<string, string> = {}) {
  const shop = await openShop({ env: { BATON_IDENTITY_SECRET: SECRET, ...env } });
  const { baton } = shop;
  const item = { sku: 'tea', name: 'Green tea', url: 'https://example.com/tea', value: 500 };
  await baton.track(
    { event: 'identify', ...ANA, profile: { firstName: 'Ana', plan: 'gold' } },
    { event: 'purchase', userId: ANA.userId, item, transaction: { orderId: 'A1', total: 500 } },
  );

  return {
    ...shop,
    browser: (_uid?: string, headers?: Record<string, string>) => browserOf(baton, _uid, headers),
    fieldsOf: async (who) => (await baton.profile(who))?.fields,

    /** The person, which a rebuild must come to as well. */
    async afterRebuild(who) {
      const live = await baton.profile(who);
      await baton.rebuild();
      return [live, await baton.profile(who)];
    },
  };
}
