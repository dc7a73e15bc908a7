import { expect, test } from 'vitest';
import { allEvents } from '../history/support.ts';
import { MINUTE } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { startOpenId } from '../support/providers/openid.ts';
import { Browser, invite, join } from './support.ts';

const UPDATE =
  'mutation ($input: SingleSignOnInput!) { updateSingleSignOn(input: $input) { required } }';

const verified = (email: string, name?: string) => ({ email, email_verified: true, name });
const ACCOUNTS = {
  ana: verified('Ana@example.com', 'Ana Quill'),
  heir: verified('ana@example.com'),
  cy: verified('cy@corp.example', 'Cy'),
  near: verified('dee@notcorp.example'),
  unverified: { email: 'eve@corp.example', email_verified: false },
  silent: { email: 'eve@corp.example' },
};

async function company() {
  const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
  const callback = `${baton.url}/session/sso/callback`;
  const client = await startOpenId(callback, ACCOUNTS);
  await baton.graphql(UPDATE, {
    input: { ...client, domains: ['@Corp.example'], role: 'DRAFTER' },
  });

  /** Goes to the provider, and stops before the way back. */
  async function leave(who: string, to = '/audiences', edit = (url: string) => url) {
    const browser = new Browser(baton);
    const next = async (url: string) =>
      new URL((await browser.fetch(url)).headers.get('location'), new URL(url, baton.url)).href;
    const login = await next(edit(await next(`/session/sso?to=${encodeURIComponent(to)}`)));
    return { browser, back: await next(await next(`${login}?who=${who}`)) };
  }
  const arrive = async (browser: Browser, url: string) =>
    (await browser.fetch(url)).headers.get('location');
  async function signOn(...args: Parameters<typeof leave>) {
    const { browser, back } = await leave(...args);
    return { browser, at: await arrive(browser, back), me: await browser.me() };
  }
  return { baton, client, leave, arrive, signOn };
}

test('it lets in the invited and those of a domain, by a verified address only', async () => {
  const { baton, client, signOn } = await company();
  const turnedAway = async (who: string) => {
    const { at, me } = await signOn(who);
    return me ?? at;
  };
  expect(await turnedAway('ana')).toBe('/?sso=uninvited');
  const { url } = await invite(baton, 'ana@example.com');
  const ana = await signOn('ana');
  expect(ana).toMatchObject({ at: '/audiences', me: { name: 'Ana Quill', role: 'EDITOR' } });
  expect((await ana.browser.follow(url)).status).toBe(400);
  expect(await signOn('cy', '//elsewhere.example')).toMatchObject({
    at: '/',
    me: { role: 'DRAFTER' },
  });

  expect(await turnedAway('heir')).toBe('/?sso=other-account');
  expect(await turnedAway('near')).toBe('/?sso=uninvited');
  expect(await turnedAway('unverified')).toBe('/?sso=unverified');
  expect(await turnedAway('silent')).toBe('/?sso=unverified');
  await baton.graphql('mutation { removeUser(id: "cy@corp.example") { id } }');
  expect(await turnedAway('cy')).toBe('/?sso=uninvited');
  expect(JSON.stringify(await allEvents(baton.app.store))).not.toContain(client.clientSecret);
});

test('an answer counts once, in the browser that asked, with its state and nonce', async () => {
  const { baton, leave, arrive, signOn } = await company();
  const [mine, theirs] = [await leave('cy'), await leave('cy')];
  expect(await arrive(new Browser(baton), mine.back)).toBe('/?sso=expired');
  expect(await arrive(theirs.browser.copyAt(baton), mine.back)).toBe('/?sso=provider');
  expect(await arrive(mine.browser.copyAt(baton), mine.back.replace('state=', 'state=x'))).toBe(
    '/?sso=provider',
  );
  expect(await arrive(mine.browser.copyAt(baton), mine.back)).toBe('/audiences');
  expect(await arrive(mine.browser, mine.back)).toBe('/?sso=provider');
  expect((await signOn('cy', '/', (url) => url.replace('nonce=', 'nonce=x'))).at).toBe(
    '/?sso=provider',
  );

  await baton.clock.advance(10 * MINUTE);
  expect(await arrive(theirs.browser, theirs.back)).toBe('/?sso=expired');
});

test('once it is required passwords stop, keys do not, and nobody locks themselves out', async () => {
  const { baton, client, signOn } = await company();
  const byPassword = await join(baton, 'Ana', 'ADMIN');
  const input = { required: true };
  expect(await byPassword.refusal(UPDATE, { input })).toMatchObject({ field: 'required' });

  const { browser } = await signOn('ana');
  await browser.graphql(UPDATE, { input });
  expect(await byPassword.me()).toBeUndefined();
  expect((await byPassword.signIn('ana@example.com')).status).toBe(403);
  expect(await browser.refusal('mutation { removeSingleSignOn }')).toMatchObject({
    code: 'CONFLICT',
  });

  await baton.graphql('mutation { removeSingleSignOn }');
  expect([await browser.me(), await byPassword.me()]).toEqual([undefined, undefined]);
  expect((await byPassword.signIn('ana@example.com')).status).toBe(200);

  await baton.graphql(UPDATE, { input: client });
  expect([await browser.me(), (await byPassword.me()).name]).toEqual([undefined, 'Ana']);
  expect((await signOn('ana')).me.name).toBe('Ana');
});

test('another provider ends the sessions that came through the last', async () => {
  const { baton, signOn } = await company();
  await invite(baton, 'ana@example.com', 'ADMIN');
  const { browser } = await signOn('ana');
  await browser.graphql(UPDATE, { input: { domains: [] } });

  const input = await startOpenId(`${baton.url}/session/sso/callback`, ACCOUNTS);
  expect(await browser.refusal(UPDATE, { input })).toMatchObject({
    code: 'CONFLICT',
    field: 'issuer',
  });
  await baton.graphql(UPDATE, { input });
  expect(await browser.me()).toBeUndefined();
});

test('a setup that cannot work is refused by its field', async () => {
  const { baton, client } = await company();
  const fieldOf = async (input: object) => (await baton.refusal(UPDATE, { input })).field;
  expect(await fieldOf({ issuer: `${client.issuer}/other` })).toBe('clientSecret');
  expect(await fieldOf({ ...client, issuer: `${client.issuer}/other` })).toBe('issuer');
  expect(await fieldOf({ ...client, issuer: 'no address' })).toBe('issuer');
  expect(await fieldOf({ domains: ['*'] })).toBe('domains');
  expect(await fieldOf({ role: 'ADMIN' })).toBe('role');

  const guarded = await startBaton();
  expect((await guarded.refusal(UPDATE, { input: client })).message).toMatch(/private/i);
});
