import { createECDH, randomBytes } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { useShop } from './shop.ts';
import { html, startSite } from './site.ts';

const SUBSCRIPTION = {
  endpoint: 'https://push.example/one',
  keys: {
    p256dh: createECDH('prime256v1').generateKeys('base64url'),
    auth: randomBytes(16).toString('base64url'),
  },
};

// A real subscription needs the browser maker's push service, so this one call is stood in for.
const STAND_IN = `PushManager.prototype.subscribe = async ({ applicationServerKey }) => {
  window.subscribedWith = [...applicationServerKey];
  return { toJSON: () => (${JSON.stringify(SUBSCRIPTION)}) };
}`;

// Chromium drops a notification from its list if that is read while it is being shown. So the worker
// says when it has been.
const TELL_WHEN_SHOWN = `{
  const show = registration.showNotification.bind(registration);
  registration.showNotification = (...args) =>
    show(...args).then(() => new BroadcastChannel('shown').postMessage(true));
}`;

describe.skipIf(!hasChromium)(`push (${NEEDS_CHROMIUM})`, () => {
  const openShop = useShop({ notifications: true });

  async function openPushShop(permissions: string[]) {
    const shop = await openShop({ browser: { permissions } });
    const { baton, page } = shop;
    const site = await startSite({
      '*': html(`<script src="${baton.url}/tag.js"></script><script>jstag.init({})</script>`),
      '/push-worker.js': `importScripts('${baton.url}/push-worker.js'); ${TELL_WHEN_SHOWN}`,
      '/own-worker.js': '',
    });
    await page.addInitScript(STAND_IN);
    await page.goto(site);
    return { ...shop, site };
  }

  test("a visitor subscribes beside the site's own worker, and is shown a notification", async () => {
    const { baton, site, page, run, sent, profile } = await openPushShop(['notifications']);
    const { createConnection } = await baton.graphql(`mutation {
      createConnection(input: {
        provider: "webpush", name: "Push", settings: { subject: "mailto:shop@example.com" }
      }) { settings }
    }`);
    const session = await page.context().newCDPSession(page);
    const registrations = [];
    session.on('ServiceWorker.workerRegistrationUpdated', (update) =>
      registrations.push(...update.registrations),
    );
    await session.send('ServiceWorker.enable');
    await run("navigator.serviceWorker.register('/own-worker.js').then(() => {})");

    expect(await run('jstag.subscribePush()')).toBe(true);
    const key = Buffer.from(await run('subscribedWith')).toString('base64url');
    expect(key).toBe(createConnection.settings.publicKey);
    expect(sent()).toMatchObject([{ pushSubscription: SUBSCRIPTION }]);
    expect((await profile()).fields['consent.push']).toBe(true);
    const own = await run('navigator.serviceWorker.ready.then(({ active }) => active.scriptURL)');
    expect(own).toBe(`${site}/own-worker.js`);

    const { registrationId } = registrations.find(({ scopeURL }) => scopeURL.endsWith('push/'));
    const data = JSON.stringify({ title: 'Back in stock', body: 'Tents', url: '/tents', tag: 'a' });
    await run(`void (window.shown = new Promise((resolve) => {
      new BroadcastChannel('shown').onmessage = resolve;
    }))`);
    await session.send('ServiceWorker.deliverPushMessage', { origin: site, registrationId, data });
    const notifications = await run(`shown
      .then(() => navigator.serviceWorker.getRegistration('/baton-push/'))
      .then((registration) => registration.getNotifications())
      .then((all) => all.map(({ title, body, tag, data }) => ({ title, body, tag, ...data })))`);
    expect(notifications).toEqual([JSON.parse(data)]);
  });

  test.each(['reset()', 'optOut()', 'identify({ userId: "ben" })'])(
    '%s ends the subscription',
    async (call) => {
      const { run } = await openPushShop(['notifications']);
      await run(`(async () => {
        await navigator.serviceWorker.register('/own-worker.js');
        await navigator.serviceWorker.register('/push-worker.js', { scope: '/baton-push/' });
        window.ended = [];
        Object.defineProperty(ServiceWorkerRegistration.prototype, 'pushManager', { get() {
          const unsubscribe = async () => ended.push(new URL(this.scope).pathname);
          return { getSubscription: async () => ({ unsubscribe }) };
        } });
        jstag.identify({ userId: 'ana' });
        jstag.${call};
      })()`);
      await expect.poll(() => run('ended')).toEqual(['/baton-push/']);
    },
  );

  test("reset() leaves the site's own subscription alone where the tag has none", async () => {
    const { run } = await openPushShop(['notifications']);
    const wasTouched = await run(`(async () => {
      await navigator.serviceWorker.register('/own-worker.js');
      let wasTouched = false;
      PushManager.prototype.getSubscription = async () => void (wasTouched = true);
      jstag.reset();
      await navigator.serviceWorker.getRegistration('/baton-push/');
      return wasTouched;
    })()`);
    expect(wasTouched).toBe(false);
  });

  test('without permission, nothing is asked of the server', async () => {
    const { run, requests } = await openPushShop([]);
    expect(await run('jstag.subscribePush()')).toBe(false);
    expect(requests.map(({ path }) => path)).toEqual(['/tag.js']);
  });

  test('without a connection, it says so', async () => {
    const { run, page } = await openPushShop(['notifications']);
    expect(await run('jstag.subscribePush()')).toBeFalsy();
    expect(page.logged.join()).toContain('There is no Web Push connection.');
  });
});
