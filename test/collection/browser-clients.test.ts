// Segment's and RudderStack's own browser libraries, bundled as a site would, with Baton alone.
import { buildSync } from 'esbuild';
import { describe, expect, test } from 'vitest';
import { SECRET, tokenFor } from '../strangers/support.ts';
import { startBaton, WRITE_KEY } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM, useBrowser } from '../support/browser.ts';
import { TestClock } from '../support/clock.ts';
import { html, startSite } from '../tag/site.ts';

const segment = (options: object) => ({
  script: (url: string) => `
    import { AnalyticsBrowser } from '@segment/analytics-next';
    window.analytics = AnalyticsBrowser.load(
      { writeKey: '${WRITE_KEY}', cdnURL: '${url}' },
      ${JSON.stringify(options)},
    );`,
  withToken: (identityToken: string) => ({ context: { identityToken } }),
});

const rudderStack = (options: object) => ({
  script: (url: string) => `
    import { RudderAnalytics } from '@rudderstack/analytics-js/bundled';
    window.analytics = new RudderAnalytics();
    analytics.load('${WRITE_KEY}', '${url}', { configUrl: '${url}', ...${JSON.stringify(options)} });`,
  withToken: (identityToken: string) => ({ identityToken }),
});

const BATCHING = { strategy: 'batching', config: { timeout: 50 } };
const CLIENTS = [
  { name: 'Segment', path: '/v1/t', ...segment({}) },
  {
    name: 'Segment, in batches',
    path: '/v1/b',
    ...segment({ integrations: { 'Segment.io': { deliveryStrategy: BATCHING } } }),
  },
  { name: 'RudderStack', path: '/v1/track', ...rudderStack({}) },
  {
    name: 'RudderStack, by beacon',
    path: '/beacon/v1/batch',
    ...rudderStack({ useBeacon: true, beaconQueueOptions: { flushQueueInterval: 50 } }),
  },
];

const bundle = (contents: string) =>
  buildSync({ stdin: { contents, resolveDir: '.' }, bundle: true, write: false, logLevel: 'error' })
    .outputFiles[0].text;

describe.skipIf(!hasChromium)(hasChromium ? 'in Chromium' : NEEDS_CHROMIUM, () => {
  const openPage = useBrowser();

  test.for(CLIENTS)('$name', async ({ path, script, withToken }) => {
    const clock = new TestClock(new Date().toISOString());
    const baton = await startBaton({ clock, env: { BATON_IDENTITY_SECRET: SECRET } });
    await baton.track({ event: 'identify', userId: 'ana', profile: { firstName: 'Ana' } });
    const site = await startSite({
      '/app.js': bundle(script(baton.url)),
      '*': html('<script src="/app.js"></script>'),
    });

    const page = await openPage();
    const asked: URL[] = [];
    const isElsewhere = ({ origin }: URL) => ![site, baton.url].includes(origin);
    page.on('request', (request) => asked.push(new URL(request.url())));
    await page.context().route(isElsewhere, (route) => route.abort());
    await page.clock.install();
    await page.goto(`${site}/tea?utm_source=mail`);

    const fields = async () => (await baton.profile('ana')).fields;
    async function send(method: string, ...values: unknown[]) {
      const { eventCount } = await fields();
      await page.evaluate(`void analytics.${method}(...${JSON.stringify(values)})`);
      await expect.poll(async () => (await fields()).eventCount).toBe(eventCount + 1);
    }

    await send('identify', 'ana', { firstname: 'Mallory' });
    expect(await fields()).toMatchObject({ firstName: 'Ana' });

    const token = await tokenFor(baton, { userId: 'ana' });
    await send('identify', 'ana', { firstname: 'Anna' }, withToken(token));
    await send('page');
    await send('track', 'Order Completed', { order_id: 'A', total: 12.5 });
    const hasScreen = await page.evaluate(`'screen' in analytics`);
    await send(hasScreen ? 'screen' : 'page', 'Basket');

    expect(await fields()).toMatchObject({
      firstName: 'Anna',
      pageviewCount: 2,
      paths: ['/tea'],
      'campaign.source': 'mail',
      totalSpent: 12.5,
    });
    expect(await fields()).not.toHaveProperty(['site.referralDomain']);
    expect(JSON.stringify(await baton.app.store.readAll(undefined, 1_000))).not.toContain(token);

    // Whatever they report on a timer is due by then.
    await page.clock.runFor('02:00');
    await send('track', 'Stayed');
    expect(asked.map(({ pathname }) => pathname)).toContain(path);
    expect(asked.filter(isElsewhere).map(String)).toEqual([]);
    expect([...page.uncaught, ...page.logged]).toEqual([]);
  });
});
