import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { eventsOfType, launch } from '../decisions/support.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { metricsOf, publish, web } from './experiences.ts';
import { useShop } from './shop.ts';
import { html, startSite, strictPolicy } from './site.ts';

describe.skipIf(!hasChromium)(`on-site experiences (${NEEDS_CHROMIUM})`, () => {
  const openShop = useShop();

  /** A shop whose page has a clock that the test moves, so that it can see that nothing shows. */
  async function openTimedShop(options = {}) {
    const shop = await openShop(options);
    await shop.page.clock.install();
    const loadsOfWidgets = () => shop.requests.filter(({ path }) => path === '/tag/widgets.js');

    /** Whether a widget starts to show on this page within that time. */
    async function showsWithin(ms: number) {
      await shop.page.clock.fastForward(ms);
      await shop.settle();
      return loadsOfWidgets().length > 0;
    }
    async function showsOn(path: string) {
      await shop.page.goto('about:blank');
      shop.requests.length = 0;
      await shop.visit(path);
      const isShowing = await showsWithin(200);
      if (isShowing) await shop.widget.first().waitFor();
      return isShowing;
    }
    const nextVisit = async (days = 0) => {
      await shop.page.context().clearCookies({ name: 'seerses' });
      await shop.page.clock.setSystemTime((await shop.run('Date.now()')) + days * DAY_MS);
    };
    return { ...shop, showsWithin, showsOn, nextVisit };
  }

  test('a visitor browses, enters an audience, signs up, converts, and sees the form no more', async () => {
    const { baton, page, run, widget, showsOn, nextVisit } = await openTimedShop();
    await baton.createAudience('browsers', 'FILTER pageviewCount >= 2');
    await baton.createAudience('subscribers', 'FILTER EXISTS email');
    const form = web('CAPTURE_LEADS', {
      headline: 'Join us',
      fields: [{ name: 'firstName' }, { name: 'email' }],
      consent: { label: 'Send me news' },
    });
    const { stages } = await baton.createCampaign({
      name: 'Newsletter',
      audience: 'browsers',
      stages: [
        {
          name: 'Ask',
          conversionAudience: 'subscribers',
          experiences: [{ name: 'Form', ...form }],
        },
      ],
    });
    const [{ id }] = stages[0].experiences;
    await baton.publish(id);

    expect(await showsOn('/tents')).toBe(false);
    expect(await metricsOf(baton, id)).toMatchObject({ impressions: 0 });
    expect(await showsOn('/boots')).toBe(true);

    await baton.clock.advance(30_000);
    await page.getByLabel('First name').fill('Ana');
    await page.getByLabel('Email').fill('ana@example.com');
    await page.getByLabel('Send me news').check();
    await page.getByRole('button', { name: 'Sign up' }).click();
    expect(await widget.getByRole('status').textContent()).toBe('Thank you!');
    await run('jstag.flush()');

    const { fields } = await baton.profile('ana@example.com');
    expect(fields).toMatchObject({ firstName: 'Ana', pageviewCount: 2, 'consent.email': true });
    const converted = { impressions: 1, outcomes: ['submit'], conversions: 1 };
    await baton.clock.advance();
    expect(await metricsOf(baton, id)).toEqual(converted);

    // The server knows, even if the browser forgets.
    await run('localStorage.clear()');
    await nextVisit();
    expect(await showsOn('/tents')).toBe(false);
  });

  test('a widget shows once a visit, and hides for seven days after a dismissal', async () => {
    const { baton, page, run, showsOn, nextVisit } = await openTimedShop();
    const id = await publish(baton, 'Sale', { layout: 'bar' });
    expect([await showsOn('/a'), await showsOn('/b')]).toEqual([true, false]);
    await nextVisit();
    expect(await showsOn('/')).toBe(true);

    await page.getByRole('button', { name: 'Close' }).click();
    await run('jstag.flush()');
    await nextVisit(6.9);
    expect(await showsOn('/')).toBe(false);
    await nextVisit(0.2);
    expect(await showsOn('/')).toBe(true);
    expect(await metricsOf(baton, id)).toMatchObject({ impressions: 3, outcomes: ['dismiss'] });
  });

  test('a visitor who dismissed one variant is not shown the other', async () => {
    const { baton, page, showsOn, nextVisit } = await openTimedShop();
    const variants = ['A', 'B'].map((name) => ({
      name,
      ...web('PRESENT_MESSAGE', { body: name }),
    }));
    await launch(baton, 'test', [{ experiences: variants }]);

    expect([await showsOn('/a'), await showsOn('/b')]).toEqual([true, false]);
    await nextVisit();
    await showsOn('/');
    await page.keyboard.press('Escape');
    await nextVisit(1);
    expect(await showsOn('/')).toBe(false);
  });

  test('a click leads to the next step, and a widget waits behind a thank-you', async () => {
    const { baton, page, widget, visit, settle, showsWithin } = await openTimedShop();
    const step = (name, tactic, detail = {}) => ({
      experiences: [{ name, ...web(tactic, { headline: name, ...detail }) }],
    });
    const steps = [
      step('Look', 'TARGET_URL', { layout: 'inline', selector: 'body', url: '#more' }),
      step('Join', 'CAPTURE_LEADS'),
      step('Coupon', 'PRESENT_MESSAGE', { layout: 'bar' }),
    ];
    const { stages } = await launch(baton, 'tour', steps, { progression: 'FUNNEL' });
    const coupon = stages[2].experiences[0].id;

    await visit();
    await page.getByRole('link', { name: 'Learn more' }).click();
    await settle();
    await page.getByLabel('Email').fill('ana@example.com');
    await page.keyboard.press('Enter');
    await widget.getByRole('status').waitFor();
    await settle();
    await showsWithin(1000);
    expect(await metricsOf(baton, coupon)).toMatchObject({ impressions: 0 });

    await page.keyboard.press('Escape');
    await page.getByRole('heading', { name: 'Coupon' }).waitFor();
    expect(await metricsOf(baton, coupon)).toMatchObject({ impressions: 1 });
  });

  test('a held-out visitor is counted when the trigger fires, and sees nothing', async () => {
    const { baton, showsOn, showsWithin } = await openTimedShop();
    const sale = web('PRESENT_MESSAGE', { headline: 'Sale', trigger: { delaySeconds: 600 } });
    await launch(baton, 'test', [{ experiences: [{ name: 'Sale', ...sale }] }], {
      holdoutPercent: 100,
    });

    await showsOn('/');
    expect(await eventsOfType(baton, 'ExperienceWithheld')).toHaveLength(0);
    await showsWithin(600_000);
    await expect.poll(() => eventsOfType(baton, 'ExperienceWithheld')).toHaveLength(1);
    expect(await showsWithin(1_000)).toBe(false);
  });

  test('recommendations show once there is something to recommend', async () => {
    const { baton, widget, showsOn } = await openTimedShop();
    await publish(baton, 'For you', {}, 'RECOMMEND_CONTENT');
    expect(await showsOn('/')).toBe(false);

    await baton.track({
      event: 'view',
      userId: 'ben',
      item: { sku: 't', name: 'Tent', url: '/t' },
    });
    expect(await showsOn('/')).toBe(true);
    expect(await widget.getByRole('link').allTextContents()).toEqual(['Tent']);
  });

  test('a gate stands on every page until it is passed, and then never again', async () => {
    const { baton, page, showsOn, nextVisit } = await openTimedShop();
    await publish(baton, 'Members only', {}, 'SITE_GATE');
    expect([await showsOn('/a'), await showsOn('/b')]).toEqual([true, true]);

    await page.getByLabel('Email').fill('ana@example.com');
    await page.keyboard.press('Enter');
    await nextVisit(400);
    expect(await showsOn('/')).toBe(false);
    expect((await baton.profile('ana@example.com')).fields.pageviewCount).toBe(3);
  });

  test('a click that leaves the page is counted, under a strict policy', async () => {
    const { baton, page, widget } = await openShop();
    const id = await publish(baton, 'Sale', { url: '/blank' }, 'TARGET_URL');
    const head = `<link rel="icon" href="/icon.svg">
      <script src="${baton.url}/tag.js"></script><script src="/start.js"></script>`;
    const files = { '/': html(head), '*': html(''), '/start.js': 'jstag.init({}).pageView()' };
    await page.goto(await startSite(files, strictPolicy(baton.url)));

    await widget.getByRole('link').click();
    await page.waitForURL('**/blank');
    await expect
      .poll(() => metricsOf(baton, id))
      .toMatchObject({ impressions: 1, outcomes: ['click'] });
    expect(page.logged).toEqual([]);
  });

  test.each([
    ['a delay', { delaySeconds: 600 }, (page) => page.clock.fastForward(600_000)],
    ['scrolling', { scrollPercent: 100 }, (page) => page.evaluate('scrollTo(0, 9000)')],
    ['exit intent', { exitIntent: true }, (page) => page.mouse.move(100, -5)],
  ])('%s holds back the code, the widget and its delivery', async (_, trigger, fire) => {
    const body = '<div style="height: 5000px"></div>';
    const { baton, page, widget, showsOn, showsWithin } = await openTimedShop({ body });
    const id = await publish(baton, 'Wait', { trigger });

    expect(await showsOn('/')).toBe(false);
    await page.mouse.move(100, 100);
    await page.evaluate('scrollTo(0, 2000)');
    expect(await showsWithin(300_000)).toBe(false);
    expect(await metricsOf(baton, id)).toMatchObject({ impressions: 0 });

    await fire(page);
    await widget.waitFor();
    expect(await metricsOf(baton, id)).toMatchObject({ impressions: 1 });
  });

  test('URL rules follow single-page navigation, and an inline widget waits for its place', async () => {
    const { baton, run, widget, showsOn, showsWithin } = await openTimedShop();
    const pages = [{ match: 'CONTAINS', value: '/sale' }];
    await publish(baton, 'Sale', { layout: 'inline', selector: 'aside' }, undefined, { pages });
    expect(await showsOn('/')).toBe(false);

    await run("history.pushState({}, '', '/sale')");
    expect(await showsWithin(500)).toBe(false);
    await run("document.body.append(document.createElement('aside'))");
    await widget.waitFor();

    await run("history.pushState({}, '', '/about')");
    expect(await widget.count()).toBe(0);
  });

  test('an offer that is withdrawn while it waits is not shown', async () => {
    const { baton, page, widget, showsOn, settle } = await openTimedShop();
    const id = await publish(baton, 'Late', { trigger: { delaySeconds: 600 } });
    await showsOn('/');
    await baton.graphql('mutation ($id: ID!) { unpublishExperience(id: $id) { id } }', { id });

    await Promise.all([page.waitForResponse('**/claim?*'), page.clock.fastForward(600_000)]);
    await settle();
    expect(await widget.count()).toBe(0);
    expect(await eventsOfType(baton, 'ExperienceDelivered')).toEqual([]);
  });

  test('each place shows one widget, and the page may claim a custom one', async () => {
    const { baton, run, widget, visit, settle } = await openShop();
    const overlays = [await publish(baton, 'A'), await publish(baton, 'B', { layout: 'slideout' })];
    await publish(baton, 'Bar', { layout: 'bar' });
    await publish(baton, 'Broken', { layout: 'inline', selector: '<<' });
    const hero = await publish(baton, 'Hero', { layout: 'custom' });

    await visit();
    await expect.poll(() => widget.count()).toBe(2);
    await settle();
    const shown = await Promise.all([...overlays, hero].map((id) => metricsOf(baton, id)));
    expect(shown[0].impressions + shown[1].impressions).toBe(1);
    expect(shown[2].impressions).toBe(0);

    await run(`(async () => {
      const { experiences } = jstag.getEntity().data;
      const claim = await jstag.claim(experiences.find((each) => each.experience_slug === 'hero'));
      claim.report('click');
      await jstag.flush();
    })()`);
    expect(await metricsOf(baton, hero)).toMatchObject({ impressions: 1, outcomes: ['click'] });
  });

  test('profile values stay text, private ones stay out, and a logout takes them away', async () => {
    const firstName = '<img src=x onerror=alert(1)>';
    const profile = { firstName, lastName: 'Private', url: 'javascript:alert(1)' };
    const { baton, run, widget, visit } = await openShop({
      script: `jstag.identify(${JSON.stringify({ profile })})`,
    });
    await baton.graphql(
      'mutation { updateSettings(input: { publicFields: ["firstName", "url"] }) { version } }',
    );
    const detail = { headline: 'Hi {{ firstName }}{{ lastName }}', url: '{{ url }}' };
    await publish(baton, 'Greeting', detail, 'TARGET_URL');

    await visit();
    expect(await widget.locator('h2').textContent()).toBe(`Hi ${firstName}`);
    expect(await widget.locator('img, a').count()).toBe(0);
    await run('jstag.reset()');
    expect(await widget.count()).toBe(0);
  });

  test("a form that names another person thanks them, and leaves the first one's profile alone", async () => {
    const { baton, page, run, widget, visit } = await openShop({
      script: "jstag.identify({ email: 'ana@example.com' })",
    });
    const id = await publish(baton, 'Join', {}, 'CAPTURE_LEADS');
    await visit();
    await page.getByLabel('Email').fill('ben@example.com');
    await page.keyboard.press('Enter');
    await run('jstag.flush()');

    expect(await widget.getByRole('status').count()).toBe(1);
    expect(await baton.size('all')).toBe(2);
    expect(await metricsOf(baton, id)).toMatchObject({ impressions: 1, conversions: 1 });
  });
});
