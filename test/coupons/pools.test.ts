import { expect, test } from 'vitest';
import { xlsx } from '../files/support.ts';
import { allEvents, history } from '../history/support.ts';
import { CREATE } from '../journeys/support.ts';
import { mail, openShop, PUBLISH } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { addCodes, codesUpTo, createPool, goldPeople, stockOf, TAG, withCode } from './support.ts';

test('duplicates are dropped and counted, across uploads and pools, and history holds no code', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_COUPON_CODES: '2000' } });
  expect(await createPool(baton, [' TEN-1 ', '', 'ten-1', ...codesUpTo(1500)])).toMatchObject({
    remaining: 1500,
    lastUpload: { added: 1500, duplicates: 2 },
  });
  expect(await addCodes(baton, ['Ten-1500', 'TEN-NEW'])).toEqual({ added: 1, duplicates: 1 });
  await baton.restart();
  expect((await createPool(baton, ['TEN-7', 'OTHER'], 'other')).remaining).toBe(1);

  await expect(addCodes(baton, codesUpTo(2001))).rejects.toThrow('at most 2000 codes');
  await expect(createPool(baton, ['A', 'B\nC'], 'bad')).rejects.toThrow('2 holds a line break');
  expect(await stockOf(baton, 'bad')).toBeNull();

  const entries = await history(baton, { includeRecords: true });
  expect(JSON.stringify(entries)).toContain('CouponUploadFinished');
  expect(JSON.stringify(entries)).not.toMatch(/TEN-\d/i);

  await baton.graphql('mutation { setAsideCoupons(id: "ten", count: 1) { id } }');
  await baton.graphql('mutation { deleteCouponPool(id: "ten") { id } }');
  expect((await createPool(baton, codesUpTo(3))).lastUpload).toEqual({ added: 2, duplicates: 1 });
});

test('a pool warns before a publish, and when it runs low', async () => {
  const { baton, publish } = await openShop();
  await createPool(baton, codesUpTo(2));
  await baton.track(...goldPeople(9));
  await baton.createExperience(mail('offer', { audience: 'gold', ...withCode() }));
  const REACH = '{ experience(id: "offer") { reach { couponShortages { available needed } } } }';
  const shortages = async () => (await baton.graphql(REACH)).experience.reach.couponShortages;
  expect(await shortages()).toEqual([{ available: 2, needed: 9 }]);

  await addCodes(baton, codesUpTo(10));
  expect([await shortages(), (await stockOf(baton)).status]).toEqual([[], 'READY']);
  await publish('offer');
  await baton.runJobs();
  expect(await stockOf(baton)).toMatchObject({ status: 'LOW', remaining: 1 });
  expect(await (await baton.fetch('/metrics')).text()).toContain(
    'baton_coupon_pools{status="LOW"} 1',
  );
});

test('a message in use and its pool keep to each other, and only messages take codes', async () => {
  const { baton, publish, unpublish } = await openShop();
  const subject = `{% for n in (1..2) %}{% unless plan %}-{% else %}${TAG}{% endunless %}{% endfor %}`;
  await baton.createExperience(mail('offer', { audience: 'gold', ...withCode({ subject }) }));
  expect((await baton.refusal(PUBLISH, { id: 'offer' })).message).toBe(
    '"offer" names the coupon pool "ten", which does not exist.',
  );

  await createPool(baton, []);
  await publish('offer');
  const RENAME = 'mutation { updateCouponPool(id: "ten", input: { slug: "new" }) { slug } }';
  for (const change of [RENAME, 'mutation { deleteCouponPool(id: "ten") { id } }']) {
    expect(await baton.refusal(change)).toMatchObject({
      code: 'IN_USE',
      dependents: [{ name: 'offer' }],
    });
  }

  const widget = { name: 'Popup', vehicle: { provider: 'web', detail: { headline: TAG } } };
  await expect(baton.createExperience(widget)).rejects.toThrow('any visitor could empty the pool');
  const input = {
    name: 'Trip',
    trigger: { audience: 'gold' },
    steps: [{ id: 'a', update: { code: TAG } }],
  };
  expect((await baton.refusal(CREATE, { input })).message).toContain('Only a message can use');
  await baton.createExperience(
    mail('loose', { audience: 'gold', ...withCode({ subject: '{% coupon plan %}' }) }),
  );
  await expect(publish('loose')).rejects.toThrow("takes a pool's slug in quotes");

  await unpublish('offer');
  expect((await baton.graphql(RENAME)).updateCouponPool.slug).toBe('new');
});

const SHOPIFY = `Name,Value,Value Type,Type,Times Used In Total,Status
S-1,-10.0,percentage,Amount Off,0,Active
S-2,-10.0,percentage,Amount Off,1,Active
S-3,-10.0,percentage,Amount Off,0,Expired
S-4,-10.0,percentage,Amount Off,0,Scheduled`;
const WOO = `ID,post_title,post_status,discount_type,coupon_amount,usage_count
7,w-1,publish,percent,10,0
8,w-2,draft,percent,10,0`;

test('codes are read from lists, sheets and the exports of shops', async () => {
  const baton = await startBaton();
  await createPool(baton, []);
  const upload = async (body) =>
    (await baton.fetch('/coupon-pools/ten/codes', { method: 'POST', body })).json();
  const added = async () =>
    (await allEvents(baton.app.store)).flatMap(({ data }) => data.codes ?? []);

  for (const [file, codes, reasons = []] of [
    ['\ufeff007\r\n\r\nSPRING 10\r\n007\r\n', ['007', 'SPRING 10']],
    ['ONE', ['ONE']],
    ['Rabattcode\nR-1\nR-2', ['R-1', 'R-2'], ['Taken for a heading']],
    ['Spring\n\nValue;Discount code\n5;D-1\n5;\nTotal;', ['D-1'], ['No code', 'Totals or units']],
    [SHOPIFY, ['S-1', 'S-4'], ['Already used in the shop', 'Not active in the shop']],
    [WOO, ['w-1'], ['Not active in the shop']],
    [xlsx({ Codes: [['X-1'], [123456]] }), ['X-1', '123456']],
  ] as const) {
    const before = (await added()).length;
    const { leftOut } = await upload(file);
    expect((await added()).slice(before)).toEqual(codes);
    expect(leftOut.map(({ reason }) => reason)).toEqual(reasons);
  }

  const { remaining } = await stockOf(baton);
  for (const [file, cause] of [
    ['', 'is empty'],
    ['Code\n', 'holds no codes'],
    ['Name,Email\nAna,ana@example.com', 'the heading "Code"'],
    ['A-1,10\nA-2,10', 'the heading "Code"'],
    ['Code\nFINE\n1.23457E+15', 'line 3 was rounded by a spreadsheet'],
  ]) {
    expect((await upload(file)).error.message).toContain(cause);
  }
  expect((await stockOf(baton)).remaining).toBe(remaining);
});
