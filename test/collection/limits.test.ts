import { expect, test, vi } from 'vitest';
import { Slice } from '../../src/projections/slices.ts';
import { startBaton } from '../support/baton.ts';

const VIEW = { event: 'view', userId: 'ana' };

test('each bad event has a reason that names the cause, and the good ones are stored', async () => {
  const baton = await startBaton();
  const bad = [
    [{ userId: 'ana' }, 'no type'],
    [{ ...VIEW, event: 'viewed' }, '"viewed" is not an event type'],
    [{ event: 'view' }, 'no identifier'],
    [{ event: 'view', email: 'nobody' }, 'email "nobody" identifies nobody'],
    [{ ...VIEW, userId: { id: 1 } }, 'userId must be text'],
    [{ ...VIEW, userId: 2 ** 60 }, 'Send it as text'],
    [{ ...VIEW, timestamp: '2027-02-30' }, 'timestamp must be'],
    [{ ...VIEW, timezone: 'Mars/Base' }, 'timezone "Mars/Base"'],
    [{ ...VIEW, profile: 'Ana' }, 'profile must be an object'],
    [{ ...VIEW, profile: { location: { lat: 91, lon: 0 } } }, 'lat within'],
    [{ ...VIEW, profile: { consent: { email: 'maybe' } } }, 'profile.consent.email must be'],
    [{ ...VIEW, items: [{}, { value: '$5' }] }, 'items.1.value must be a number'],
    [{ ...VIEW, text: 'x'.repeat(33_000) }, 'limit of 32768'],
    [{ ...VIEW, deep: JSON.parse('['.repeat(33) + ']'.repeat(33)) }, 'limit of 32'],
    ['view', 'JSON object'],
  ] as const;

  const body = JSON.stringify([...bad.map(([event]) => event), VIEW]);
  const mutation =
    'mutation ($events: [JSON!]!) { track(events: $events) { accepted rejected { reason } } }';
  const { track } = await baton.graphql(mutation, { events: JSON.parse(body) });
  expect(track).toEqual({
    accepted: 1,
    rejected: bad.map(([, cause]) => ({ reason: expect.stringContaining(cause) })),
  });

  const { recentRejections } = await baton.graphql('{ recentRejections { sender reason } }');
  expect(recentRejections[0]).toEqual({ sender: 'admin', reason: track.rejected.at(-1).reason });
});

test('a very deep event is refused on every route', async () => {
  const baton = await startBaton();
  const deep = '['.repeat(50_000) + ']'.repeat(50_000);

  for (const path of ['/collect/json/a', '/c/a/b', '/v1/track']) {
    const body = `{"event":"view","userId":"ana","properties":{"a":${deep}}}`;
    const response = await baton.fetch(path, { method: 'POST', body });
    expect(await response.text(), path).toMatch('limit of 32');
  }
});

test('fields and the values of a set stop at their limits', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_FIELDS: '2', BATON_LIMIT_SET_VALUES: '3' } });
  const { rejected } = await baton.track(
    { ...VIEW, profile: { a: 1, b: 1, firstName: 'Ana' } },
    { ...VIEW, profile: { a: 2, c: 1 } },
    ...[5, 1, 4, 2, 3].map((day) => ({
      ...VIEW,
      timestamp: `2027-01-0${day}`,
      site: { url: `/${day}` },
    })),
  );

  expect(rejected).toEqual([{ index: 1, reason: expect.stringMatching(/"c" .* limit of 2/) }]);
  expect((await baton.profile('ana')).fields).toMatchObject({ a: 1, paths: ['/3', '/4', '/5'] });
});

test('a batch that is still being checked holds the room for its new fields', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_FIELDS: '1' } });
  const withField = (name: string) => ({ ...VIEW, profile: { [name]: 1 } });
  let pauses = 0;
  let meanwhile;
  // It pauses after reading each of its two events, and before checking each.
  const isOver = vi.spyOn(Slice.prototype, 'isOver', 'get').mockReturnValue(true);
  vi.spyOn(Slice.prototype, 'next').mockImplementation(async () => {
    if (++pauses < 4) return;
    isOver.mockRestore();
    meanwhile ??= await baton.track(withField('b'));
  });

  expect(await baton.track(withField('a'), VIEW)).toMatchObject({ accepted: 2 });
  expect(meanwhile.rejected[0].reason).toMatch(/"b" .* limit of 1/);
});

test('parallel resends count once', async () => {
  const baton = await startBaton();
  await Promise.all(Array.from({ length: 10 }, () => baton.track({ ...VIEW, messageId: 'm' })));
  await baton.rebuild();
  expect(await baton.track({ ...VIEW, messageId: 'm' })).toMatchObject({ duplicates: 1 });
  expect((await baton.profile('ana')).fields.eventCount).toBe(1);
});

test('under overload the answer is 429, and exactly what was acknowledged is kept', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_PENDING_EVENTS: '3' } });
  const { store } = baton.app;
  const appendMany = store.appendMany.bind(store);
  let free: () => void;
  // A disk that is slow until one request has been turned away.
  const freed = new Promise<void>((resolve) => {
    free = resolve;
  });
  store.appendMany = (appends) => freed.then(() => appendMany(appends));

  const send = () => baton.fetch('/c/a/b', { method: 'POST', body: JSON.stringify([VIEW, VIEW]) });
  const both = [send(), send()];
  const refused = await Promise.race(both);
  expect([refused.status, refused.headers.get('retry-after')]).toEqual([429, '1']);

  const upload = baton.fetch('/collect/bulk/a', {
    method: 'POST',
    body: JSON.stringify([VIEW, VIEW]),
  });
  free();
  expect((await Promise.all([...both, upload])).map(({ status }) => status).sort()).toEqual([
    200, 200, 429,
  ]);
  await baton.rebuild();
  expect((await baton.profile('ana')).fields.eventCount).toBe(4);
});
