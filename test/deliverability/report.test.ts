import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { addresses } from '../broadcasts/support.ts';
import { DAY } from '../sends/shop.ts';
import { FIGURES, reportingShop } from './support.ts';

const REPORT = `query ($connection: ID, $days: Int! = 2) {
  deliverability(days: $days, connection: $connection) {
    total { ${FIGURES} complaintRate } days { start ${FIGURES} } domains { domain ${FIGURES} }
  }
}`;
const NONE = { sent: 0, bounces: 0, complaints: 0, unsubscribes: 0 };
const RARE = 'ola@nordmann-family.example';

test('mail counts on its own day and domain, and goes with an erasure', async () => {
  const shop = await reportingShop(['a@gmail.com', 'b@gmail.com', 'c@yahoo.com', RARE]);
  const { baton } = shop;
  const read = async (variables = {}) => (await baton.graphql(REPORT, variables)).deliverability;
  await shop.settings({ timeZone: 'Asia/Kathmandu' });
  await shop.broadcast();
  await baton.runJobs(DAY);
  await shop.report('bounce', ['a@gmail.com', 'a@gmail.com']);
  await shop.report('spamreport', ['c@yahoo.com']);
  await shop.report('unsubscribe', [RARE]);

  const all = { sent: 4, bounces: 1, complaints: 1, unsubscribes: 1 };
  expect(await read({ connection: 'sendgrid' })).toEqual({
    total: { ...all, complaintRate: 0.25 },
    days: [
      { start: '2027-02-28T18:15:00.000Z', ...all },
      { start: '2027-03-01T18:15:00.000Z', ...NONE },
    ],
    domains: [
      { ...NONE, domain: 'gmail.com', sent: 2, bounces: 1 },
      { ...NONE, domain: 'nordmann-family.example', sent: 1, unsubscribes: 1 },
      { ...NONE, domain: 'yahoo.com', sent: 1, complaints: 1 },
    ],
  });
  await baton.graphql(
    'mutation ($settings: JSON!) { createConnection(input: { name: "Other", provider: "sendgrid", settings: $settings }) { id } }',
    { settings: shop.sendgrid.settings },
  );
  expect((await read({ connection: 'other' })).total).toMatchObject(NONE);
  await expect(read({ days: 0 })).rejects.toThrow('days');

  await baton.graphql(
    `mutation { eraseProfile(identity: { key: "email", value: "${RARE}" }) { id } }`,
  );
  await baton.runJobs();
  const after = await read();
  expect(after.total).toMatchObject({ sent: 3, unsubscribes: 0 });
  expect(after.domains.map(({ domain }) => domain)).toEqual(['gmail.com', 'yahoo.com']);

  await baton.stop();
  const files = readdirSync(baton.dataDir, { withFileTypes: true }).filter((each) => each.isFile());
  const holds = ({ name }) => readFileSync(path.join(baton.dataDir, name)).includes('nordmann');
  expect(files.filter(holds)).toEqual([]);
  await baton.rebuild();
  expect(await read()).toEqual(after);
});

test('the smallest domains are added up', async () => {
  const shop = await reportingShop(addresses(28).map((email, n) => `${email}.d${n}.example`));
  await shop.broadcast();
  const { domains } = (await shop.baton.graphql(REPORT)).deliverability;
  expect(domains).toHaveLength(26);
  expect(domains.at(-1)).toEqual({ ...NONE, domain: null, sent: 3 });
});
