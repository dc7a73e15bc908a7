// Takes the pictures of the README and the docs from the demo shop. Run `npm run build` first.
import { TestBaton } from '../test/support/baton.ts';
import { launchBrowser } from '../test/support/browser.ts';
import { TestClock } from '../test/support/clock.ts';

const PICTURES = [
  { name: 'home', path: '/', shown: 'Last days of the sale', height: 960 },
  { name: 'journey', path: '/journeys/abandoned_cart', shown: 'Free shipping', height: 1000 },
  {
    name: 'audience-builder',
    path: '/audiences/win_back/edit',
    shown: 'Demo shopper',
    height: 900,
  },
];

async function createAudience(baton: TestBaton) {
  const bought = { event: 'purchase', withinDays: 30, notFollowedBy: { event: 'open' } };
  const rules = [
    { did: bought },
    { field: 'netSpent', operator: 'TOP_PERCENT', value: 25 },
    { audience: 'shoppers_in_germany', excluded: true },
  ];
  await baton.graphql(
    'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }',
    { input: { name: 'Worth winning back', slug: 'win_back', rules: { ruleSets: [{ rules }] } } },
  );
}

/** The starter is a straight line, which shows little of the canvas. It stays a draft. */
async function branchCartJourney(baton: TestBaton) {
  await baton.createConnection('smtp', { host: '127.0.0.1', from: 'shop@demo.example' });
  const { journey } = await baton.graphql('{ journey(id: "abandoned_cart") { steps } }');
  const [pause, reminder] = journey.steps;
  const { vehicle } = reminder.send;
  const mail = (id: string, name: string, subject: string) => ({
    id,
    name,
    send: { vehicle: { ...vehicle, detail: { ...vehicle.detail, subject } } },
  });

  const topSpender = { field: 'netSpent', operator: 'TOP_PERCENT', value: 10 };
  const cases = [
    {
      person: { ruleSets: [{ rules: [topSpender] }] },
      steps: [mail('offer', 'Free shipping', 'We will ship your cart for free')],
    },
  ];
  const steps = [
    pause,
    { id: 'who', name: 'A top spender?', branch: { cases, otherwise: [reminder] } },
  ];
  await baton.graphql(
    'mutation ($input: UpdateJourneyInput!) { updateJourney(id: "abandoned_cart", input: $input) { id } }',
    { input: { steps } },
  );
}

const clock = new TestClock(new Date().toISOString());
const env = { BATON_DEMO: '1', BATON_ALLOW_PRIVATE_URLS: '1' };
const baton = await new TestBaton({ env, clock }).start();
const browser = await launchBrowser();
try {
  await createAudience(baton);
  await branchCartJourney(baton);

  const page = await browser.newPage({
    baseURL: baton.url,
    deviceScaleFactor: 2,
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
