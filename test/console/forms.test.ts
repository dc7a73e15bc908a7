import { describe, expect, test } from 'vitest';
import { mergeEdits } from '../../web/console/forms/merge.ts';
import { ADMIN_KEY, startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import { button, inspect, press, see, signIn, useConsole } from '../support/console.ts';

test('two edits merge field by field, and clash only where both changed one', () => {
  const base = { name: 'a', tags: ['x'], detail: { headline: 'h', body: 'b' } };
  const mine = { name: 'mine', tags: ['x'], detail: { headline: 'my h', body: 'b' } };
  const theirs = { name: 'theirs', tags: [], detail: { headline: 'h', body: 'b2', url: '/' } };

  expect(mergeEdits(base, mine, theirs)).toEqual({
    merged: { name: 'mine', tags: [], detail: { headline: 'my h', body: 'b2', url: '/' } },
    clashes: ['name'],
  });
});

describe.skipIf(!hasChromium)(`typed work (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  async function editing(role = 'EDITOR') {
    const baton = await startBaton();
    await baton.createCampaign({ name: 'Spring', audience: 'all', stages: [{ name: 'One' }] });
    const page = await open(await baton.as(role, 'ana'), '/campaigns/spring/settings');
    return {
      baton,
      page,
      name: page.getByLabel('Name', { exact: true }),
      description: page.getByLabel('Description'),
      edit: (input) =>
        baton.graphql(
          'mutation ($input: UpdateCampaignInput!) { updateCampaign(id: "spring", input: $input) { id } }',
          { input },
        ),
      saved: async () =>
        (await baton.graphql('{ campaign(id: "spring") { name description } }')).campaign,
    };
  }

  test('survives a refusal, a lost connection, a stray click and an ended session', async () => {
    const { baton, page, name, description, saved } = await editing();
    await description.fill('Typed with care');

    await name.fill('x'.repeat(201));
    await press(page, 'Save');
    await page.locator('input[aria-invalid=true]:focus').waitFor();
    await see(page.locator('.mantine-TextInput-root'), /200 characters/);
    await name.fill('Spring sale');

    await page.getByRole('link', { name: 'Integrations' }).click();
    await press(page, 'Keep editing');

    await page.route('**/graphql', (route) => route.abort());
    await press(page, 'Save');
    await see(page, 'Baton cannot be reached');
    await page.unroute('**/graphql');

    await baton.graphql('mutation { revokeKey(id: "ana") { id } }');
    await see(page, 'Your session has ended');
    await inspect(page, 'session-ended');
    await signIn(page, ADMIN_KEY);

    await press(page, 'Save');
    await see(page, 'Campaign saved');
    expect(await saved()).toEqual({ name: 'Spring sale', description: 'Typed with care' });
    expect(page.logged.splice(0).filter((line) => !/ERR_FAILED|401/.test(line))).toEqual([]);

    await page.getByRole('link', { name: 'Integrations' }).click();
    await see(page, 'No connections yet');
  });

  test("takes in someone else's edit, and asks where both changed one field", async () => {
    const { page, name, description, edit, saved } = await editing();
    await description.fill('Mine');
    await edit({ name: 'Renamed' });
    await expect.poll(() => name.inputValue(), { timeout: 20_000 }).toBe('Renamed');
    await see(page, 'You now see the new version of: Name.');

    await edit({ description: 'Theirs' });
    await see(page, 'You both changed the same thing');
    expect(await button(page, 'Save').isDisabled()).toBe(true);
    await inspect(page, 'clash');

    await press(page, 'Keep my changes');
    await press(page, 'Save');
    await see(page, 'Campaign saved');
    expect(await saved()).toEqual({ name: 'Renamed', description: 'Mine' });

    // The server tidies this name, which is nobody else's edit.
    await name.fill('Tidied ');
    await press(page, 'Save');
    await expect.poll(() => name.inputValue()).toBe('Tidied');
    expect(await page.getByText('while you had it open').count()).toBe(0);
  });

  test('an edit that arrives just before the save is not overwritten', async () => {
    const { page, description, edit, saved } = await editing();
    await description.fill('Mine');
    await page.route('**/graphql', async (route) => {
      if (route.request().postData().includes('mutation')) await edit({ name: 'Renamed' });
      await route.continue();
    });

    await press(page, 'Save');
    await see(page, 'Someone else changed this a moment ago');
    await press(page, 'Save');
    await see(page, 'Campaign saved');
    expect(await saved()).toEqual({ name: 'Renamed', description: 'Mine' });
  });

  test.each([
    ['Campaign', 'spring', (id) => `/campaigns/${id}/settings`],
    ['Experience', 'hello', (id) => `/experiences/${id}`],
  ])('comes back with the %s that someone else deleted', async (kind, slug, pathTo) => {
    const { baton, page, name } = await editing();
    await baton.createExperience({ name: 'Hello', stage: 'one' });
    const { found } = await baton.graphql(`{ found: ${kind.toLowerCase()}(id: "${slug}") { id } }`);
    await page.goto(pathTo(found.id));
    await name.fill('Typed with care');

    await baton.graphql(`mutation { delete${kind}(id: "${slug}") { id } }`);
    await press(page, 'Restore');
    await press(page, 'Save');
    await page.getByRole('heading', { name: 'Typed with care', level: 1 }).waitFor();
    expect(await name.inputValue()).toBe('Typed with care');
  });

  test('a dialog with something typed in it asks before it closes', async () => {
    const { page } = await editing();
    await page.getByRole('link', { name: 'Board' }).click();
    await press(page, 'Add a stage');
    const name = page.getByRole('dialog').getByLabel('Name');
    await name.fill('Two');

    await page.mouse.click(5, 5);
    await press(page, 'Keep editing');
    expect(await name.inputValue()).toBe('Two');

    await press(page, 'Cancel');
    await press(page, 'Discard');
    await name.waitFor({ state: 'detached' });
  });

  test('a viewer meets no control that changes anything', async () => {
    const { baton, page, name } = await editing('VIEWER');
    expect(await name.isDisabled()).toBe(true);
    await inspect(page, 'viewer');

    await baton.createExperience({ name: 'Hello', stage: 'one' });
    for (const [path, shown] of [
      ['/campaigns', 'Spring'],
      ['/campaigns/spring', 'Hello'],
      ['/experiences', 'Hello'],
      ['/experiences/hello', 'Kind of widget'],
      ['/integrations', 'An administrator can add one'],
      ['/integrations/exports', 'No exports yet'],
      ['/settings', 'Quiet hours'],
      ['/settings/fields', 'No computed fields yet'],
    ]) {
      await page.goto(path);
      await see(page, shown);
      const controls = page.locator('main :is(button:enabled, a.mantine-Button-root)');
      expect(await controls.allInnerTexts(), path).toEqual([]);
    }
  });
});
