import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { order } from '../results/support.ts';
import { ANA, BEN } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { hasChromium, NEEDS_CHROMIUM } from '../support/browser.ts';
import {
  button,
  choose,
  inspect,
  inspectBothWidths,
  press,
  see,
  useConsole,
} from '../support/console.ts';

const on = (day: string, source = 'search') => ({
  timestamp: `${day}T10:00:00Z`,
  campaign: { source },
});

async function shop() {
  const baton = await startBaton();
  await baton.track(
    ...[ANA, BEN].map((email) => ({ event: 'view', email, ...on('2027-02-21') })),
    { event: 'cart-add', email: ANA, ...on('2027-02-22') },
    order(ANA, { total: 10, currency: 'EUR' }, on('2027-01-05')),
    order(BEN, { total: 20 }, on('2027-01-06')),
    order(ANA, { total: 40.5 }, on('2027-02-23', '=SUM(A1), "x"')),
  );
  return baton;
}

const follow = (page, name: string) => page.getByRole('link', { name }).first().click();
const cellsOf = (page, name: string) =>
  page.getByRole('row', { name }).getByRole('cell').allInnerTexts();

describe.skipIf(!hasChromium)(`reports (${NEEDS_CHROMIUM})`, () => {
  const open = useConsole();

  test('a trend is broken down, downloaded, saved and narrowed', async () => {
    const baton = await shop();
    await baton.createAudience('regulars', 'FILTER purchaseCount >= 2');
    const page = await open(baton, '/reports');
    await see(page, 'No saved reports yet');
    await inspect(page, 'reports');

    await follow(page, 'Revenue by week');
    await choose(page, 'Break down by', 'Campaign source');
    await expect.poll(() => cellsOf(page, 'Total')).toEqual(['€40.50', '€30.00']);
    await inspectBothWidths(page, 'report-trend');

    const download = page.waitForEvent('download');
    await press(page, 'Download CSV');
    const lines = readFileSync(await (await download).path(), 'utf8').split('\r\n');
    expect(lines[0]).toBe('\ufeff"Week of","\'=SUM(A1), ""x""","search"');
    expect(lines).toContain('"2027-02-22",40.5,0');

    await press(page, 'Save the report');
    await page.getByLabel('Name', { exact: true }).fill('Sources');
    await press(page, 'Save');
    await page.getByRole('heading', { name: 'Sources' }).waitFor();
    await choose(page, 'Only people now in', 'regulars');
    await see(page, 'Changed, not saved');
    await page.reload();
    await expect
      .poll(() => cellsOf(page, 'Total'), { timeout: 20_000 })
      .toEqual(['€40.50', '€10.00']);
    await press(page, 'Save changes');
    await button(page, 'Save changes').waitFor({ state: 'hidden' });
    expect(await baton.graphql('{ report(id: "sources") { audience { slug } } }')).toEqual({
      report: { audience: { slug: 'regulars' } },
    });
  });

  test("a funnel's drop-outs become an audience, and cohorts show who came back", async () => {
    const baton = await shop();
    const page = await open(baton, '/reports');
    await follow(page, 'Repeat rate by cohort');
    await see(page, 'The numbers');
    expect(await cellsOf(page, 'Jan 2027')).toEqual(['2', '50%', '0%']);
    // March has only begun.
    expect((await cellsOf(page, 'All cohorts')).filter(Boolean)).toEqual(['2', '50%']);
    await inspect(page, 'report-retention');

    await page.goBack();
    await follow(page, 'Purchase funnel');
    await see(page, '50% took them all');
    await inspect(page, 'report-funnel');
    await page.getByRole('button', { name: /^1: Dropped out before step 2/ }).click();
    await see(page.getByRole('dialog'), BEN);
    await inspect(page, 'report-people');
    await press(page, 'Make an audience');
    await page.getByLabel('Name', { exact: true }).fill('Left');
    await press(page, 'Create');
    await page.getByRole('heading', { name: 'Left', exact: true }).waitFor();
    await see(page, 'Fixed list');
    expect(await baton.size('left')).toBe(1);
  });

  test('a viewer is led to where the events are, and can save nothing', async () => {
    const viewer = await (await shop()).as('VIEWER');
    const page = await open(viewer, '/reports/new?kind=TREND&last=2&unit=DAY');
    await press(page, 'Show Jan 5, 2027 to Feb 23, 2027');
    await see(page, 'The numbers');
    expect(await cellsOf(page, 'Total')).toEqual(['3']);
    expect(await page.getByRole('table').getByRole('button').count()).toBe(0);
    expect(await button(page, 'Save the report').count()).toBe(0);
  });
});
