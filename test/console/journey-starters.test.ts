import { describe, expect, test } from 'vitest';
import { subjectsTo, teaHouse } from '../journeys/starter-shop.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  button,
  choose,
  inspect,
  inspectBothWidths,
  inspectOnPhone,
  press,
  see,
  useConsole,
} from '../support/console.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';

describe.skipIf(!hasChromium || !hasMailpit)(
  `starters (${NEEDS_CHROMIUM}; ${NEEDS_MAILPIT})`,
  () => {
    const open = useConsole();

    test('one is made and published with no code, and its mail arrives', async () => {
      const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
      const page = await open(baton, '/journeys/new');
      await see(page, 'No connection sends mail yet.');
      await inspect(page, 'starters');
      await inspectOnPhone(page, 'starters');

      await baton.createConnection('smtp', mailpitSettings(), 'Receipts');
      await baton.createConnection('smtp', { ...mailpitSettings(), from: undefined }, 'News');
      await page.getByText('No connection sends mail yet.').waitFor({ state: 'hidden' });
      await press(page, 'Use Welcome series');
      const dialog = page.getByRole('dialog');
      await choose(page, 'Connection', 'News');
      await dialog.getByLabel('From address').waitFor();
      await choose(page, 'Connection', 'Receipts');
      await dialog.getByLabel('From address').waitFor({ state: 'hidden' });
      expect(await dialog.getByLabel('Shop link').inputValue()).toBe('https://example.com');

      await press(dialog, 'Create draft');
      await see(dialog, 'Fill this in.');
      await dialog.getByLabel('Shop name').fill('Tea House');
      await dialog.getByLabel('Shop link').fill('my shop');
      await press(dialog, 'Create draft');
      await see(dialog, 'This must be a link such as');
      await inspectBothWidths(page, 'starter-questions');
      await dialog.getByLabel('Shop link').fill('tea.example');
      await press(dialog, 'Create draft');
      await page.getByRole('heading', { level: 1, name: 'Welcome series' }).waitFor();

      await press(page, 'Publish');
      await press(dialog, 'Publish');
      await see(page, 'Published. It is live.');
      const email = freshAddress();
      await baton.track({ event: 'register', email });
      await baton.runJobs();
      expect(await subjectsTo(email)).toEqual(['Welcome to Tea House']);
    });

    test('one with nothing to ask is made at a click, and not by a viewer', async () => {
      const baton = await teaHouse();
      const viewer = await open(await baton.as('VIEWER'), '/journeys/new');
      await see(viewer, 'Birthday');
      expect(await button(viewer, 'Use Birthday').count()).toBe(0);

      const page = await open(baton, '/journeys/new');
      await press(page, 'Use Birthday');
      await page.getByRole('heading', { level: 1, name: 'Birthday' }).waitFor();
      const { journeys } = await baton.graphql('{ journeys { nodes { slug status } } }');
      expect(journeys.nodes).toEqual([{ slug: 'birthday', status: 'DRAFT' }]);
    });
  },
);
