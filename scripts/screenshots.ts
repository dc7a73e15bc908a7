// Takes the README's pictures from the demo shop. Run `npm run build` first.
import { TestBaton } from '../test/support/baton.ts';
import { launchBrowser } from '../test/support/browser.ts';
import { TestClock } from '../test/support/clock.ts';

const PICTURES = [
  { name: 'home', path: '/', shown: 'Last days of the sale', height: 960 },
  { name: 'campaign-board', path: '/campaigns/first_order', shown: 'Trail guide', height: 800 },
  {
    name: 'audience-builder',
    path: '/audiences/win_back/edit',
    shown: 'Demo shopper',
    height: 900,
  },
];

const clock = new TestClock(new Date().toISOString());
const baton = await new TestBaton({ env: { BATON_DEMO: '1' }, clock }).start();
const browser = await launchBrowser();
try {
  await baton.graphql(
    'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }',
    {
      input: {
        name: 'Worth winning back',
        slug: 'win_back',
        rules: {
          filter:
            'FILTER AND (totalSpent >= 50, lastPurchase < "now-14d", NOT INCLUDE big_spenders)',
        },
      },
    },
  );

  const page = await browser.newPage({
    baseURL: baton.url,
    locale: 'en-US',
    reducedMotion: 'reduce',
  });
  await page.goto('/');
  await page.getByLabel('Key', { exact: true }).fill(baton.key);
  await page.keyboard.press('Enter');
  await page.getByRole('heading', { name: 'Home' }).waitFor();

  for (const { name, path, shown, height } of PICTURES) {
    await page.setViewportSize({ width: 1440, height });
    await page.goto(path);
    await page.getByText(shown).first().waitFor();
    await page.waitForLoadState('networkidle');
    await page.screenshot({ path: `docs/images/${name}.png` });
    console.log(`Wrote docs/images/${name}.png`);
  }
} finally {
  await browser.close();
  await baton.dispose();
}
