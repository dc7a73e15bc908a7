import { describe, expect, test } from 'vitest';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { useShop } from './shop.ts';

describe.skipIf(!hasChromium)(`the tag's visitor (${NEEDS_CHROMIUM})`, () => {
  const openShop = useShop();

  test('with consent required, only the view between the grant and the revocation arrives', async () => {
    const { baton, visit, run, settle, requests, cookies, profile } = await openShop({
      config: { requireConsent: true, entity: { preload: true } },
    });
    await visit('/first');
    expect(await run('jstag.getid()')).toBeUndefined();
    expect(await cookies()).toEqual({});
    expect(await run('localStorage.length')).toBe(0);
    expect(requests.map(({ path }) => path)).toEqual(['/tag.js']);

    await run('jstag.optIn()');
    await visit('/second');
    const uid = await run('jstag.getid()');
    await run('jstag.optOut()');
    await visit('/third');
    await settle();

    expect((await profile(uid)).fields).toMatchObject({ eventCount: 1, paths: ['/second'] });
    expect(await baton.size('all')).toBe(1);
    expect(await cookies()).toEqual({});
    expect(await run('localStorage.length')).toBe(0);
  });

  test('the same holds when all five calls are queued', async () => {
    const view = (name) => `jstag.pageView({ site: { url: '/${name}' } });`;
    const { visit, sent, cookies, profile, run } = await openShop({
      config: { requireConsent: true },
      script: `${view('first')} jstag.optIn(); ${view('second')} jstag.optOut(); ${view('third')}`,
    });
    await visit();

    await expect.poll(sent).toMatchObject([{ site: { url: '/second' } }]);
    await expect.poll(async () => (await profile(sent()[0]._uid))?.fields.eventCount).toBe(1);
    expect(await cookies()).toEqual({});
    expect(await run('localStorage.length')).toBe(0);
  });

  test('an opt-out lasts, where consent is not required', async () => {
    const { visit, run, sent, cookies } = await openShop();
    await visit();
    await run('jstag.optOut()');
    await visit();
    expect(sent()).toHaveLength(1);
    expect(await cookies()).toEqual({ seerconsent: 'no' });
  });

  test('another person gets a new id, and the same person keeps theirs', async () => {
    const { baton, visit, run, settle } = await openShop();
    const idAfter = (who) => run(`jstag.identify(${JSON.stringify(who)}); jstag.getid()`);
    await visit('/anonymous');
    const first = await run('jstag.getid()');
    expect(first).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);

    expect(await idAfter({ userId: 7, email: 'ana@example.com' })).toBe(first);
    await visit('/ana');
    expect(await idAfter({ email: ' ANA@example.com', userId: 'undefined' })).toBe(first);
    expect(await idAfter({ userId: '7', email: 'ana@example.org' })).toBe(first);

    expect(await idAfter({ email: 'ben@example.com' })).not.toBe(first);
    await visit('/ben');
    await settle();
    expect((await baton.profile('7')).fields.paths.sort()).toEqual(['/ana', '/anonymous']);
    expect((await baton.profile('ben@example.com')).fields.pageviewCount).toBe(1);
  });

  test('the entity gives public audiences, and a reset unloads it', async () => {
    const { baton, visit, run, settle, page } = await openShop({
      script: `window.before = [];
        jstag.use(() => before.push(jstag.getEntity(), jstag.getSegments()));
        jstag.entityReady((entity) => (window.ready = entity.getAt('data.user.segments')));
        jstag.pageView();`,
    });
    await baton.createAudience('readers', 'FILTER pageviewCount >= 1');
    await visit();
    const segments = expect.arrayContaining(['all', 'readers']);
    expect(await run('[before, ready]')).toEqual([[undefined, ['all']], segments]);
    expect(await run('new Promise((done) => jstag.loadSegments(done))')).toEqual(segments);
    expect(await run("jstag.getEntity().getAt('user.segments')")).toEqual(segments);

    await page.reload();
    await settle();
    expect(await run('before')).toEqual([undefined, segments]);

    const id = await run('jstag.getid()');
    const after = await run(`
      const topics = [];
      jstag.on('entity.*', (topic) => topics.push(topic));
      jstag.reset();
      [topics.slice(), jstag.getEntity(), jstag.getSegments()]`);
    expect(after).toEqual([['entity.unloaded'], undefined, ['all']]);
    expect(await run('jstag.getid()')).not.toBe(id);
  });
});
