import { expect, test } from 'vitest';
import { startBaton, WRITE_KEY } from '../support/baton.ts';

const READ = '{ campaigns { totalCount } }';
const EDIT = 'mutation { createCampaign(input: { name: "A", audience: "all" }) { createdBy } }';
const COLLECT = 'mutation { track(events: [{ event: "view", userId: "1" }]) { accepted } }';
const ADMINISTER = '{ keys { name } }';
const WATCH = 'subscription { membershipChanged(audience: "all") { entered } }';

test.each([
  ['ADMIN', [READ, EDIT, COLLECT, ADMINISTER]],
  ['EDITOR', [READ, EDIT, COLLECT]],
  ['VIEWER', [READ]],
  ['INGEST', [COLLECT]],
  ['WRITE', []],
])('a key with the role %s does what that role may, and no more', async (role, allowed) => {
  const client = await (await startBaton()).as(role);

  for (const operation of [READ, EDIT, COLLECT, ADMINISTER]) {
    const { errors } = await client.request(operation);
    const expected = allowed.includes(operation) ? undefined : 'FORBIDDEN';
    expect(errors?.[0].extensions.code, operation).toBe(expected);
  }
});

test.each([undefined, 'wrong'])('the key %s gets 401', async (key) => {
  const reply = await (await startBaton()).withKey(key).request(READ);
  expect(reply).toMatchObject({
    status: 401,
    errors: [{ extensions: { code: 'UNAUTHENTICATED' } }],
  });
});

test("the key's name is the actor", async () => {
  const editor = await (await startBaton()).as('EDITOR', 'Spring team');
  expect(await editor.graphql(EDIT)).toEqual({ createCampaign: { createdBy: 'Spring team' } });
});

test.each([undefined, 'wrong', WRITE_KEY])('a socket with the key %s is closed', async (key) => {
  const client = (await startBaton()).withKey(key);
  await expect(client.subscribe(WATCH)).rejects.toMatchObject({ code: 4403 });
});

test('a socket holds each operation to the role', async () => {
  const baton = await startBaton();
  const forbidden = { errors: [{ extensions: { code: 'FORBIDDEN' } }] };

  expect(await (await (await baton.as('VIEWER')).subscribe(EDIT)).next()).toMatchObject(forbidden);
  expect(await (await (await baton.as('INGEST')).subscribe(WATCH)).next()).toMatchObject(forbidden);
});

test('revoking a key ends its open subscriptions', async () => {
  const baton = await startBaton();
  const changes = await (await baton.as('VIEWER+PEOPLE', 'guest')).subscribe(WATCH);

  await baton.track({ event: 'view', userId: '1' });
  expect(await changes.next()).toEqual({ data: { membershipChanged: { entered: true } } });

  await baton.graphql('mutation { revokeKey(id: "guest") { id } }');
  await baton.track({ event: 'view', userId: '2' });
  expect(await changes.next()).toMatchObject({
    errors: [{ extensions: { code: 'UNAUTHENTICATED' } }],
  });
  expect(await changes.next()).toBeUndefined();
});
