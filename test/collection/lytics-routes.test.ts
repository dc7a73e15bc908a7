import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { ADMIN_KEY, startBaton, WRITE_KEY } from '../support/baton.ts';

async function post(client, path: string, body: unknown, headers = {}) {
  const isRaw = typeof body === 'string' || body instanceof Uint8Array;
  const response = await client.fetch(path, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: isRaw ? body : JSON.stringify(body),
  });
  return { code: response.status, headers: response.headers, ...(await response.json()) };
}

const ANA = { event: 'identify', email: 'ana@example.com' };
const uid = (value: string) => ({ key: '_uid', value });

describe('/collect/json', () => {
  test('takes a token in each of the ways that Lytics does, and none without', async () => {
    const baton = await startBaton();
    const nobody = baton.withKey(undefined);
    const replies = [
      await post(nobody, '/collect/json/a', ANA, { authorization: ADMIN_KEY }),
      await post(baton, '/collect/json/a', ANA, { 'content-type': 'text/json' }),
      await post(nobody, `/collect/json/a?key=${WRITE_KEY}`, ANA),
      await post(nobody, `/collect/json?access_token=${ADMIN_KEY}`, ANA),
    ];
    for (const reply of replies) {
      expect(reply).toMatchObject({ status: 200, message: 'success', data: { message_count: 1 } });
    }

    const refused = await post(nobody, '/collect/json/a', ANA);
    expect(refused).toMatchObject({ code: 'UNAUTHENTICATED', status: 401, error: refused.message });
    expect((await post(await baton.as('VIEWER'), '/collect/json/a', ANA)).status).toBe(403);
    expect((await baton.profile('ana@example.com')).fields.eventCount).toBe(4);
  });

  test('names the bad event of a batch, and the mended batch adds only that one', async () => {
    const baton = await startBaton();
    const batch = [1, 2, 3].map((n) => ({ event: 'view', userId: 'ana', messageId: `m${n}` }));

    const first = await post(baton, '/collect/json/web', batch.with(1, { event: 'view' }));
    expect(first.data).toMatchObject({ message_count: 2, rejected_count: 1 });
    expect(first.data.rejected).toEqual([
      { index: 1, reason: expect.stringContaining('no identifier') },
    ]);

    const second = await post(baton, '/collect/json/web', batch);
    expect(second.data).toMatchObject({ duplicate_count: 2, rejected_count: 0 });
    expect((await baton.profile('ana')).fields.eventCount).toBe(3);
  });

  test('dryrun checks and stores nothing', async () => {
    const baton = await startBaton();
    const { data } = await post(baton, '/collect/json/a?dryrun=true', [ANA, {}]);
    expect(data).toMatchObject({ dryrun: true, message_count: 1, rejected_count: 1 });
    expect(await baton.size('all')).toBe(0);
  });

  test('timestamp_field is read leniently, and a blank never means now', async () => {
    const baton = await startBaton();
    const times = ['03/04/2020', 'Mar 5, 2020 10:00', 1583539200, '', 'soon'];
    const events = times.map((when) => ({ ...ANA, when }));

    const { data } = await post(baton, '/collect/json/a?timestamp_field=when', events);
    expect(data.rejected.map(({ index }) => index)).toEqual([3, 4]);
    const { fields } = await baton.profile('ana@example.com');
    expect(fields.firstSeen).toBe('2020-03-04T00:00:00.000Z');
    expect(fields.lastSeen).toBe('2020-03-07T00:00:00.000Z');
    expect(fields.when).toBeUndefined();
  });

  test('flat keys fill the standard fields', async () => {
    const baton = await startBaton();
    await post(baton, '/collect/json/a', [
      { user_id: 7, first_name: 'Ana', name: 'Ana Lee', country: 'Norway', plan: 'gold' },
      { user_id: 7, _e: 'pv', url: 'shop.example/a', _ref: 'news.example/x', utm_source: 'mail' },
      { user_id: 7, _e: 'played', title: 'Intro', seconds: 30 },
      { user_id: 7, event: 'purchase', order_id: 'A1', total: '19.90', sku: 'tea' },
    ]);

    const { fields } = await baton.profile('7');
    expect(fields).toMatchObject({
      firstName: 'Ana',
      name: 'Ana Lee',
      country: 'NO',
      plan: 'gold',
      paths: ['/a'],
      'site.referralDomain': 'news.example',
      'campaign.source': 'mail',
      totalSpent: 19.9,
      purchasedSkus: ['tea'],
      events: { custom: 1, view: 1, played: 1, purchase: 1 },
    });
    expect(fields).not.toHaveProperty('jobTitle');
    expect(fields).not.toHaveProperty('seconds');
  });

  test('a body is capped after inflating, and a broken one is named', async () => {
    const baton = await startBaton({ env: { BATON_LIMIT_BODY_BYTES: '5000' } });
    const send = (body) => post(baton, '/collect/json/a', body, { 'content-encoding': 'gzip' });

    expect((await send(gzipSync(JSON.stringify(ANA)))).data.message_count).toBe(1);
    expect(await send(gzipSync(' '.repeat(1e6)))).toMatchObject({
      status: 413,
      limit: 'bodyBytes',
    });
    expect((await post(baton, '/collect/json/a', ' '.repeat(1e6))).status).toBe(413);
    expect((await send('not gzip')).message).toMatch(/could not be read/);
    expect((await post(baton, '/collect/json/a', '{"a":')).message).toMatch(/not valid JSON/);
  });
});

describe('/c', () => {
  test('takes a pixel, a form and the older form, without a token', async () => {
    const baton = await startBaton();
    const browser = baton.withKey(undefined);
    const view = '_uid=c1&_e=pv&_sesstart=1&url=shop.example%2F';

    const pixel = await browser.fetch(`/c/acme/default?${view}a`);
    expect(pixel.headers.get('content-type')).toBe('image/gif');
    expect(await pixel.text()).toMatch(/^GIF89a/);
    for (const body of [`${view}b`, { _js: `${view}c` }]) {
      await browser.fetch('/c/acme', { method: 'POST', body: new URLSearchParams(body) });
    }

    const { fields } = await baton.profile(uid('c1'));
    expect(fields).toMatchObject({ pageviewCount: 3, visitCount: 3, paths: ['/a', '/b', '/c'] });
  });

  test('corrects a clock that is over two seconds out, and no other', async () => {
    const baton = await startBaton();
    const now = baton.clock.now();

    for (const [_uid, behind, expected] of [
      ['slow', 3_600_000, now - 5_000],
      ['a little slow', 30_000, now - 5_000],
      ['near', 1_000, now - 6_000],
    ] as const) {
      const events = [{ event: 'view', _uid, timestamp: now - behind - 5_000 }];
      await post(baton.withKey(undefined), `/c/default/default?sentAt=${now - behind}`, events, {
        'content-type': 'text/plain',
      });
      expect(Date.parse((await baton.profile(uid(_uid))).fields.lastSeen)).toBe(expected);
    }
  });

  test('a tokenless event cannot undo an opt-out', async () => {
    const baton = await startBaton();
    await baton.track({ ...ANA, timestamp: '2020-01-01', profile: { consent: { email: false } } });
    await post(baton.withKey(undefined), '/c/a/b', {
      ...ANA,
      profile: { consent: { email: true } },
    });

    const { fields } = await baton.profile('ana@example.com');
    expect(fields).toMatchObject({ eventCount: 2, 'consent.email': false });
  });

  test('any page may call it, and read a refusal', async () => {
    const baton = await startBaton();
    const preflight = await fetch(`${baton.url}/collect/json/a`, {
      method: 'OPTIONS',
      headers: { 'access-control-request-headers': 'authorization' },
    });
    expect(preflight.status).toBe(204);
    expect(preflight.headers.get('access-control-allow-headers')).toBe('authorization');

    const refused = await post(baton.withKey('wrong'), '/c/a/b', ANA);
    expect(refused.status).toBe(401);
    expect(refused.headers.get('access-control-allow-origin')).toBe('*');
  });
});

describe('/collect/bulk', () => {
  test('streams more than a body may hold, as a list or as lines, plain or gzipped', async () => {
    const baton = await startBaton({ env: { BATON_LIMIT_BODY_BYTES: '300000' } });
    const events = Array.from({ length: 1500 }, (_, n) => ({
      event: 'view',
      userId: `u${n % 10}`,
      padding: 'x'.repeat(300),
    }));
    const lines = events.map((event) => JSON.stringify(event)).with(1200, '{oops');

    expect((await post(baton, '/collect/bulk/a', events)).data.message_count).toBe(1500);
    const { data } = await post(baton, '/collect/bulk/a', gzipSync(lines.join('\n')), {
      'content-encoding': 'gzip',
    });
    expect(data).toMatchObject({ message_count: 1499, rejected: [{ index: 1200 }] });
    expect((await baton.profile('u1')).fields.eventCount).toBe(300);
    expect((await post(baton.withKey(WRITE_KEY), '/collect/bulk/a', events)).status).toBe(413);
  });

  test('finds the header and separator of CSV, and its numbers work in rules', async () => {
    const baton = await startBaton();
    const body = 'Fair 2027\n\nemail;score;member_no;badge;vip\nana@example.com;7.5;12;007;TRUE\n';

    await post(baton, '/collect/bulk/a', body);
    expect((await baton.profile('ana@example.com')).fields).toMatchObject({
      score: 7.5,
      member_no: '12',
      badge: '007',
      vip: true,
    });
  });

  test('an opt-out column opts out, over a yes in its row, and its "no" grants nothing', async () => {
    const baton = await startBaton();
    const rows = [
      'email,Unsubscribed,status,subscribed',
      'ana@example.com,TRUE,,yes',
      'ben@example.com,2026-05-01,,',
      'cleo@example.com,,bounced,',
      'dev@example.com,no,active,',
    ];
    await post(baton, '/collect/bulk/a', rows.join('\n'));
    await post(baton, '/collect/json/a', { email: 'eli@example.com', opt_out: 1 });

    const consentOf = async (name: string) =>
      (await baton.profile(`${name}@example.com`)).fields['consent.email'];
    const names = ['ana', 'ben', 'cleo', 'dev', 'eli'];
    expect(await Promise.all(names.map(consentOf))).toEqual([
      false,
      false,
      false,
      undefined,
      false,
    ]);
  });

  test('reads CSV with headers, delimiter and append, as an import', async () => {
    const baton = await startBaton();
    const query = new URLSearchParams({
      headers: 'email,first_name,zip',
      delimiter: 't',
      append: '{"list":"fair"}',
      filename: 'fair.tsv',
    });
    const body = 'ana@example.com\tAna\t01234\nben@example.com\tBen\t1\t2\n';

    const { data } = await post(baton, `/collect/bulk/a?${query}`, body, {
      'content-type': 'application/csv',
    });
    expect(data).toMatchObject({ message_count: 1, rejected: [{ index: 1 }] });
    const { fields } = await baton.profile('ana@example.com');
    expect(fields).toMatchObject({ firstName: 'Ana', postalCode: '01234', list: 'fair' });
    expect(fields.lastSeen).toBeUndefined();

    const { imports } = await baton.graphql('{ imports { nodes { name accepted finishedAt } } }');
    expect(imports.nodes).toEqual([
      { name: 'fair.tsv', accepted: 1, finishedAt: expect.any(String) },
    ]);
  });
});
