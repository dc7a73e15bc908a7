import { describe, expect, test } from 'vitest';
import { WRITE_KEY } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { useShop } from './shop.ts';
import { html } from './site.ts';

describe.skipIf(!hasChromium)(`the tag's events (${NEEDS_CHROMIUM})`, () => {
  const openShop = useShop();
  const custom = (name: string) => `jstag.send({ event: 'custom', name: '${name}' });`;

  test('calls made before the script has loaded replay in order, under the id that was set', async () => {
    const { visit, sent, run, profile } = await openShop({
      script: `
        window.heard = [];
        jstag.on('getid', (...event) => heard.push(event));
        jstag.on('getid', () => heard.push('unsubscribed'))();
        window.off = jstag.on('entity.*', (topic) => heard.push(topic));
        jstag.setid('chosen'); ${custom('first')} ${custom('second')}
        jstag.call('setCookie', 'mine', 'a b');`,
    });
    await visit();

    expect(sent().map(({ _uid, name }) => `${_uid} ${name}`)).toEqual([
      'chosen first',
      'chosen second',
    ]);
    expect((await profile('chosen')).fields.events).toEqual({ first: 1, second: 1 });
    expect(await run("jstag.getCookie('mine')")).toBe('a b');

    await run('off(); heard.push("off"); jstag.loadEntity().then(() => {})');
    const heard = await run('heard');
    expect([heard[0], heard[1], heard.at(-1)]).toEqual([
      ['getid', 'chosen'],
      'entity.loaded',
      'off',
    ]);
  });

  test('a listener that follows the first page view still hears the id and the setup', async () => {
    const { visit, run, cookies } = await openShop({
      script: `
        window.heard = {};
        jstag.pageView();
        jstag.on('*', (topic, payload) => { heard[topic] = payload ?? true; });`,
    });
    await visit();

    const { seerid } = await cookies();
    expect(await run('heard')).toMatchObject({ getid: seerid, 'lifecycle.setup.done': true });
  });

  test("it replaces the methods of a loader like Lytics', from Lytics' path", async () => {
    const { baton, page, site, run, settle, profile } = await openShop();
    await page.goto(`${site}/blank`);
    const src = `${baton.url}/api/tag/abc123/latest.min.js`;
    await run(
      `window.stub = window.jstag = { init: 'stub', config: { src: '${src}', key: '${WRITE_KEY}' } }`,
    );
    await page.addScriptTag({ url: src });
    await page.addScriptTag({ url: src });

    await run("stub.send({ _e: 'pv' }); stub.init(); stub.identify({ first_name: 'Ana' })");
    await settle();
    expect((await profile()).fields).toMatchObject({ pageviewCount: 1, firstName: 'Ana' });
  });

  test('a page view carries the session, campaign and referrer', async () => {
    const { page, site, visit, settle, profile, sent } = await openShop({
      config: { qsargs: ['coupon'] },
      browser: { timezoneId: 'Europe/Oslo', locale: 'nb-NO' },
    });
    const query = 'utm_source=news&utm_medium=email&utm_campaign=spring+sale&coupon=TEN&other=1';
    await page.goto(`${site}/tents?${query}`, { referer: 'http://search.localhost:81/?q=tent' });
    await settle();
    await visit('/boots');

    expect(sent()[0]).toMatchObject({ coupon: 'TEN' });
    expect(sent()[0]).not.toHaveProperty('other');
    expect((await profile()).fields).toMatchObject({
      pageviewCount: 2,
      visitCount: 1,
      paths: expect.arrayContaining(['/boots', '/tents']),
      timezone: 'Europe/Oslo',
      'site.language': 'nb-NO',
      'site.device': 'desktop',
      'site.referralDomain': 'search.localhost',
      'campaign.source': 'news',
      'campaign.medium': 'email',
      'campaign.name': 'spring sale',
    });

    await page.context().clearCookies({ name: 'seerses' });
    await visit('/');
    expect((await profile()).fields.visitCount).toBe(2);
  });

  test('each route of a single-page app is one view', async () => {
    const { page, visit, run, settle, sent } = await openShop();
    await page.clock.install();
    await visit('/');

    for (const step of [
      "history.pushState({}, '', '/a')",
      "history.replaceState({ scroll: 5 }, ''); location.hash = 'reviews'",
      "history.pushState({}, '', '/b'); jstag.pageView()",
      "history.pushState({}, '', '/old'); history.replaceState({}, '', '/c')",
      'jstag.pageView()',
      "new Promise((done) => { onpopstate = () => done(); location.hash = '/d'; })",
      'new Promise((done) => { onpopstate = () => done(); history.back(); })',
    ]) {
      await run(step);
      await page.clock.runFor(200);
    }
    await settle();

    const routes = sent().map(({ site }) => site.url.replace(/.*:\d+/, ''));
    expect(routes).toEqual(['/', '/a', '/b', '/c', '/c#/d', '/c']);
  });

  test('arguments come in any order, and a mock is not sent', async () => {
    const { visit, run, settle, requests, sent } = await openShop({ script: '' });
    await visit();

    const receipt = await run(
      "new Promise((done) => jstag.send(done, { name: 'a' }, 'my stream'))",
    );
    expect(receipt).toMatchObject({ stream: 'my stream', data: { name: 'a', channel: 'web' } });
    expect(requests.map(({ path }) => path)).toContain('/c/default/my%20stream');

    expect((await run("new Promise((done) => jstag.mock({ name: 'b' }, done))")).data.name).toBe(
      'b',
    );
    await run("jstag.send({ name: 'c' }, true)");
    await settle();
    expect(sent().map(({ name }) => name)).toEqual(['a']);
  });

  test('a block holds events until it is lifted, or lifts itself', async () => {
    const { page, visit, run, settle, sent } = await openShop({
      config: { blocked: true },
      script: custom('held'),
    });
    await page.clock.install();
    await visit();
    await page.clock.runFor(5_000);
    await settle();
    expect(sent()).toEqual([]);

    await run(`jstag.setid('late'); jstag.unblock(); jstag.block(60_000); ${custom('timed')}`);
    await settle();
    expect(sent()).toMatchObject([{ name: 'held', _uid: 'late' }]);
    await page.clock.fastForward(60_000);
    await settle();
    expect(sent().map(({ name }) => name)).toEqual(['held', 'timed']);
  });

  test('what is sent while leaving arrives, and counts once when the next page resends it', async () => {
    const { site, visit, run, profile, page } = await openShop({ script: '' });
    await visit();
    const uid = await run('jstag.getid()');

    await run(`${custom('bye')} location.href = '${site}/blank'`);
    await page.waitForURL('**/blank');
    await expect.poll(async () => (await profile(uid))?.fields.events).toEqual({ bye: 1 });

    await visit();
    expect((await profile(uid)).fields.events).toEqual({ bye: 1 });
    expect(await run('localStorage.baton_outbox')).toBeUndefined();
  });

  test('events wait out being offline, and a reload', async () => {
    const { page, visit, run, profile } = await openShop({ script: '' });
    await visit();

    await page.context().setOffline(true);
    await run(`${custom('offline')} jstag.flush()`);
    await page.context().setOffline(false);
    await expect.poll(async () => (await profile())?.fields.events).toEqual({ offline: 1 });

    await page.context().setOffline(true);
    await run(`${custom('stored')} jstag.flush()`);
    await page.goto('about:blank');
    await page.context().setOffline(false);
    await visit();
    expect((await profile()).fields.events).toEqual({ offline: 1, stored: 1 });
  });

  test('a batch whose answer is lost or asks for patience is tried again, and counts once', async () => {
    const { page, visit, run, profile, sent } = await openShop({ script: '' });
    await page.clock.install();
    await visit();
    const headers = { 'access-control-allow-origin': '*', 'access-control-expose-headers': '*' };
    const answers = [
      (route) => route.fetch().then(() => route.abort()),
      (route) => route.fulfill({ status: 429, headers: { ...headers, 'retry-after': '600' } }),
    ];
    await page.route('**/c/**', (route) => answers.shift()?.(route) ?? route.continue());

    await run(`${custom('once')} jstag.flush()`);
    await run('jstag.flush()');
    await run(custom('later'));
    await page.clock.fastForward(500_000);
    expect(sent()).toHaveLength(2);

    await page.clock.fastForward(400_000);
    await expect.poll(async () => (await profile()).fields.events).toEqual({ once: 1, later: 1 });
  });

  test('a bad event costs no other, and a long queue goes out in order', async () => {
    const { page, visit, run, settle, profile, sent, requests } = await openShop({ script: '' });
    await visit();
    await run(`
      jstag.send({ event: 'nonsense' });
      jstag.send({ text: 'x'.repeat(100_000) });
      for (let index = 0; index < 200; index++) jstag.send({ event: 'click', index });`);
    await settle();

    expect((await profile()).fields.events).toEqual({ click: 200 });
    expect(page.logged.join()).toMatch(/"nonsense" is not an event type.*over the limit/);
    expect(
      sent()
        .slice(2)
        .map(({ index }) => index),
    ).toEqual([...Array(200).keys()]);
    expect(requests.filter(({ path }) => path.startsWith('/c/')).length).toBeLessThan(10);
  });

  test('it works, and throws nothing, in a frame that may use neither cookies nor storage', async () => {
    const { page, site, profile } = await openShop({
      files: { '/framed': html('', '<iframe sandbox="allow-scripts" src="/"></iframe>') },
    });
    await page.goto(`${site}/framed`);
    const frame = page.frames()[1];
    await expect(frame.evaluate('localStorage')).rejects.toThrow('SecurityError');

    await frame.evaluate(`${custom('framed')} jstag.flush()`);
    const { fields } = await profile(await frame.evaluate<string>('jstag.getid()'));
    expect(fields).toMatchObject({ events: { view: 1, framed: 1 }, visitCount: 1 });
  });

  test('misuse and damaged storage never throw into the page', async () => {
    const { visit, run, settle, profile, page } = await openShop();
    await visit();
    await run(`
      localStorage.baton_outbox = '[null, 7, {}]';
      localStorage.baton_widgets = localStorage.lytics_segments = '{';
      const loop = {};
      loop.loop = loop;
      const fail = () => { throw new Error('theirs'); };
      jstag.send(loop);
      jstag.on('*', fail); jstag.on(); jstag.use(fail); jstag.use(7); jstag.call('nothing');
      jstag.getid(fail); jstag.setid(); jstag.loadEntity(fail); jstag.entityReady(fail);
      jstag.poll(); jstag.poll({ property: 'jstag', interval: 1, success: fail });
      jstag.send({ event: 'click' }, fail);`);
    await settle();

    expect((await profile()).fields.events).toEqual({ view: 1, click: 1 });
    expect(page.logged.join()).toContain('theirs');
  });
});
