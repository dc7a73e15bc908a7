import { describe, expect, test } from 'vitest';
import { ANA, tokenFor } from '../strangers/support.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { useShop } from './shop.ts';

describe.skipIf(!hasChromium)(`the tag's identity token (${NEEDS_CHROMIUM})`, () => {
  const openShop = useShop();

  async function signedIn() {
    const shop = await openShop();
    const { baton, visit, run } = shop;
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    const profile = { firstName: 'Ana', plan: 'gold' };
    await baton.track({ event: 'identify', ...ANA, profile, timestamp: '2020-01-01' });
    const { identitySecret } = await baton.graphql('{ identitySecret { value } }');
    const token = await tokenFor(baton, ANA, { secret: identitySecret.value });

    await visit();
    await run(`jstag.send({ event: 'login', identityToken: '${token}' })`);
    const seesHerAudiences = async () => {
      await shop.settle();
      return (await run('jstag.getSegments()')).includes('gold');
    };
    expect(await seesHerAudiences()).toBe(true);
    return { ...shop, token, seesHerAudiences };
  }

  test('proves each later event of the page, and is stored nowhere', async () => {
    const { baton, run, visit, settle, cookies, token, seesHerAudiences } = await signedIn();
    await run(`jstag.identify({ profile: { firstName: 'Anna' } })`);
    await settle();
    expect((await baton.profile(ANA.email)).fields.firstName).toBe('Anna');

    const stored = await run('JSON.stringify([localStorage, sessionStorage])');
    expect(stored + JSON.stringify(await cookies())).not.toContain(token.split('.')[2]);

    await visit('/a-page-that-gives-no-token');
    await run(`jstag.identify({ profile: { firstName: 'Mallory' } })`);
    expect(await seesHerAudiences()).toBe(false);
    expect((await baton.profile(ANA.email)).fields.firstName).toBe('Anna');
  });

  test.each([
    ['a reset', 'jstag.reset()'],
    ['a logout', `jstag.send({ event: 'logout' })`],
    ['an event of someone else', `jstag.identify({ userId: 'u-ben' })`],
  ])('is dropped at %s', async (_, leaving) => {
    const { baton, run, seesHerAudiences } = await signedIn();
    await run(leaving);
    await run(`jstag.identify({ profile: { firstName: 'Ben' } })`);

    expect(await seesHerAudiences()).toBe(false);
    expect((await baton.profile(ANA.email)).fields.firstName).toBe('Ana');
  });
});
