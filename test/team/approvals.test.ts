import { expect, test } from 'vitest';
import { CREATE, variant } from '../broadcasts/support.ts';
import { journeyShop, send, UPDATE } from '../journeys/support.ts';
import { ANA, BEN, mail, plan } from '../sends/shop.ts';

const FIELDS = 'id name status note answer createdBy updatedBy fingerprint changed { name }';
const ASK = `mutation ($input: RequestApprovalInput!) { it: requestApproval(input: $input) { ${FIELDS} } }`;
const APPROVE =
  'mutation ($id: ID!, $fingerprint: String) { approve(id: $id, fingerprint: $fingerprint) { status } }';
const DECLINE =
  'mutation ($id: ID!, $note: String!) { declineApproval(id: $id, note: $note) { id } }';

async function team() {
  const shop = await journeyShop();
  const { baton } = shop;
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'tin'));
  const [drafter, editor] = [await baton.as('DRAFTER', 'Dee'), await baton.as('EDITOR', 'Ed')];
  const ask = async (kind: string, id: string, more = {}) =>
    (await drafter.graphql(ASK, { input: { kind, id, ...more } })).it;
  const listed = async () =>
    (await editor.graphql(`{ approvals { nodes { ${FIELDS} } } }`)).approvals.nodes;
  return { ...shop, drafter, editor, ask, listed };
}

test('approving a broadcast sends what was reviewed, or nothing', async () => {
  const { baton, drafter, editor, ask, listed, subjectsTo } = await team();
  const redefine = (verb: string, plan: string) =>
    drafter.graphql(`mutation ($filter: String) { ${verb} rules: { filter: $filter } }) { id } }`, {
      filter: `FILTER plan = "${plan}"`,
    });
  await redefine('createAudience(input: { name: "some",', 'gold');
  await drafter.graphql(CREATE, {
    input: { name: 'News', audience: 'some', variants: [variant('A')] },
  });
  const { id, fingerprint } = await ask('BROADCAST', 'news', { note: 'For Friday' });
  expect(await drafter.refusal(APPROVE, { id })).toMatchObject({ code: 'FORBIDDEN' });

  await redefine('updateAudience(id: "some", input: {', 'tin');
  expect((await editor.refusal(APPROVE, { id })).message).toContain('a change to audience "some"');
  expect(await editor.refusal(APPROVE, { id, fingerprint })).toMatchObject({ code: 'CONFLICT' });
  const [now] = await listed();
  expect(now).toMatchObject({ status: 'WAITING', note: 'For Friday', changed: [{ name: 'some' }] });

  await editor.graphql(APPROVE, { id, fingerprint: now.fingerprint });
  await baton.runJobs();
  expect([subjectsTo(ANA), subjectsTo(BEN)]).toEqual([[], ['A']]);
  expect(await listed()).toMatchObject([{ status: 'APPROVED', createdBy: 'Dee', updatedBy: 'Ed' }]);
  expect(await editor.refusal(APPROVE, { id })).toMatchObject({ code: 'CONFLICT' });
});

test('an experience is published as it was asked, after a decline and a second request', async () => {
  const { baton, drafter, editor, ask, listed, subjectsTo } = await team();
  await drafter.createCampaign({
    name: 'spring',
    audience: 'gold',
    stages: [{ name: 'one', experiences: [mail('hello')] }],
  });
  const { id } = await ask('EXPERIENCE', 'hello');
  expect(await editor.refusal(DECLINE, { id, note: ' ' })).toMatchObject({ field: 'note' });
  await editor.graphql(DECLINE, { id, note: 'Only newcomers' });

  await editor.graphql(APPROVE, {
    id: (await ask('EXPERIENCE', 'hello', { recipients: 'FUTURE' })).id,
  });
  await baton.runJobs(1_000);
  await baton.track(plan(BEN, 'gold'));
  await baton.runJobs();
  expect([subjectsTo(ANA), subjectsTo(BEN)]).toEqual([[], ['hello']]);
  await baton.rebuild();
  expect(await listed()).toMatchObject([
    { status: 'APPROVED' },
    { status: 'DECLINED', answer: 'Only newcomers' },
  ]);
});

test("a live journey's changes wait for approval, and a request closes when it is overtaken", async () => {
  const { drafter, editor, ask, listed, journey, act, happen, subjectsTo } = await team();
  await journey({ steps: [send('hi', 'Old')] });
  expect(await drafter.refusal(ASK, { input: { kind: 'JOURNEY', id: 'trip' } })).toMatchObject({
    code: 'CONFLICT',
  });
  const reword = (subject: string) =>
    drafter.graphql(UPDATE, { input: { steps: [send('hi', subject)] } });

  await reword('New');
  const first = await ask('JOURNEY', 'trip');
  await reword('Newer');
  expect(await editor.refusal(APPROVE, { id: first.id })).toMatchObject({ code: 'CONFLICT' });
  await happen({ event: 'register', email: ANA });
  await editor.graphql(APPROVE, { id: (await ask('JOURNEY', 'trip')).id });
  await happen({ event: 'register', email: BEN });
  expect([subjectsTo(ANA), subjectsTo(BEN)]).toEqual([['Old'], ['Newer']]);

  await reword('Newest');
  const withdraw = `mutation { withdrawApproval(id: "${(await ask('JOURNEY', 'trip')).id}") { id } }`;
  expect(await editor.refusal(withdraw)).toMatchObject({ code: 'FORBIDDEN' });
  await drafter.graphql(withdraw);
  await ask('JOURNEY', 'trip');
  await act('publish');
  expect((await listed()).map(({ status }) => status)).toEqual([
    'CLOSED',
    'CLOSED',
    'APPROVED',
    'CLOSED',
  ]);
});
