import { expect, test } from 'vitest';
import { fieldsOf, identify } from '../profiles/support.ts';
import { startBaton } from '../support/baton.ts';
import { importFile, runImportOf } from './support.ts';

const [ANA, BEN, CY] = ['ana@example.com', 'ben@example.com', 'cy@example.com'];
const consentOf = async (baton, email: string) => (await fieldsOf(baton, email))['consent.email'];

test('a question stores nothing, and the flag that it names answers it', async () => {
  const baton = await startBaton();
  const file = `Email,Status\n${ANA},active\n${BEN},paused\n${CY},held\n`;

  expect(await runImportOf(baton, file)).toEqual({
    code: 1,
    said: expect.stringContaining('--opt-out "Status='),
  });
  expect(await baton.size('all')).toBe(0);

  await importFile(baton, file, '--opt-out', 'Status=paused, held');
  expect([
    await consentOf(baton, ANA),
    await consentOf(baton, BEN),
    await consentOf(baton, CY),
  ]).toEqual([undefined, false, false]);
});

test('the opt-out of a row that the server turns down is kept, and refusals are grouped', async () => {
  const baton = await startBaton();
  const file = `Email,Unsubscribed,Note\n${ANA},yes,${'x'.repeat(200_000)}\n${BEN},no,\n${',no,Walk-in\n'.repeat(7)}`;

  expect(await importFile(baton, file, '--dry-run')).toContain(
    '2 people, new or already known.\n  1 opt-out',
  );
  const said = await importFile(baton, file);
  expect(said).toMatch(
    /7 rows refused: The event has no identifier.*\n( {2}.*line \d\n){5} {2}and 2 more/,
  );
  expect(await consentOf(baton, ANA)).toBe(false);
  expect(await importFile(baton, file, '--verbose')).toContain('line 10: The event has no');
});

test('what Baton downloads, Baton imports to the same fields and consent', async () => {
  const [from, to] = [await startBaton(), await startBaton()];
  const profile = {
    firstName: 'Ana',
    phone: '+47 400 00 000',
    birthDate: '1961-03-04',
    address: {
      streetAddress: '1 Quay',
      postalCode: '0150',
      addressLocality: 'Oslo',
      addressCountry: 'NO',
    },
    organization: { name: 'Lee AS' },
    location: { lat: 59.9, lon: 10.7 },
    company: 'Other AS',
    'Loyalty Tier': 'gold',
    '@odd': '=1+1',
    status: 'paused',
    newsletter: false,
    score: 1.125,
    likes: ['a, b', 'say "c"'],
    sizes: { hat: 7 },
    consent: { email: true, ads: false, push: false },
  };
  await from.track(
    identify({ userId: '007', email: ANA }, profile),
    identify({ email: BEN }, { consent: { email: false } }),
    identify({ email: CY }, { firstName: 'Cy' }),
  );
  const fields = `userId,email,firstName,phone,birthDate,address.streetAddress,postalCode,city,country,organization.name,location,company,Loyalty Tier,@odd,status,newsletter,score,likes,sizes,consent.email,consent.ads,consent.push`;
  const download = async (baton, query: string) =>
    (await baton.fetch(`/audiences/all/members.csv?fields=${query}`)).text();

  await importFile(to, await download(from, `id,${fields}`));
  const sorted = async (baton) => (await download(baton, fields)).split('\r\n').sort();
  expect(await sorted(to)).toEqual(await sorted(from));
  expect(await fieldsOf(to, ANA)).toMatchObject({
    likes: profile.likes,
    sizes: { hat: 7 },
    score: 1.125,
  });

  const usual = await startBaton();
  await importFile(usual, await download(from, ''));
  expect(await consentOf(usual, BEN)).toBe(false);
});

test('a bulk upload is read for consent too, and the same one twice is one', async () => {
  const baton = await startBaton();
  const upload = async (body: string) =>
    (await (await baton.fetch('/collect/bulk/crm', { method: 'POST', body })).json()).data;

  const { rejected } = await upload(`email,subscribed_to_emails\n${ANA},false\n${BEN},maybe`);
  expect(rejected).toEqual([{ index: 1, reason: expect.stringContaining('may be an opt-out') }]);
  expect(await consentOf(baton, ANA)).toBe(false);

  const orders = `event,email,total\npurchase,${CY},10\npurchase,${CY},10\n`;
  await upload(orders);
  expect(await upload(orders)).toMatchObject({ message_count: 2, duplicate_count: 2 });
  expect((await fieldsOf(baton, CY)).totalSpent).toBe(20);
});
