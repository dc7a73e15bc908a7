import { expect, test } from 'vitest';
import { history } from '../history/support.ts';
import { mail, openShop, plan } from '../sends/shop.ts';
import { startBaton } from '../support/baton.ts';
import { TestClock } from '../support/clock.ts';
import { startConnected } from '../support/syncing.ts';
import { restOf, slugs, web } from './support.ts';

const EXPERIENCES = '/api/experience';
const GROUPS = `${EXPERIENCES}/group`;

/** From Lytics' guide, letter for letter. */
const PUBLISH = `{
  "experience": {
    "state": {"status": "published"},
    "dates": {
      "startDate": "2024-01-15T00:00:00Z",
      "endDate": "2024-03-15T00:00:00Z"
    }
  }
}`;

const campaign = (label, more = {}) => ({ label, class: 'campaign', segment_id: 'all', ...more });
const setState = (rest, id, status) =>
  rest.patch(`${EXPERIENCES}/${id}?update_state=true`, { experience: { state: { status } } });

test("a campaign's whole life over REST is the same in GraphQL and in the history", async () => {
  const baton = await startBaton({ clock: new TestClock('2024-02-01T00:00:00Z') });
  const rest = restOf(await baton.as('EDITOR', 'script'));
  await rest.post('/collect/json/shop', [
    { event: 'purchase', userId: 'ana', _uid: 'phone', transaction: { total: 20 } },
    { event: 'view', userId: 'ben' },
  ]);
  const buyers = await rest.create('/api/segment', {
    segment_ql: 'FILTER purchaseCount > 0 ALIAS buyers',
    is_public: true,
  });

  const spring = await rest.create(GROUPS, {
    group: campaign('Spring', { segment_id: buyers.id, child_groups: [{ label: 'Awareness' }] }),
  });
  const [stage] = spring.child_groups;
  const hello = await rest.create(EXPERIENCES, {
    experience: web('Hello', { parent_group_id: stage.id }),
  });
  expect(hello).toMatchObject({ state: { status: 'draft' }, published: null, user_id: 'script' });
  expect(await rest.get(`${EXPERIENCES}/candidate`)).toEqual([]);

  const published = await rest.patch(`${EXPERIENCES}/${hello.id}?update_state=true`, PUBLISH);
  expect(published).toMatchObject({
    state: { status: 'published' },
    dates: { start_date: '2024-01-15T00:00:00.000Z', end_date: '2024-03-15T00:00:00.000Z' },
    published: '2024-02-01T00:00:00.000Z',
  });
  const { target, decision } = published.generated_segments;
  expect((await rest.get(`/api/segment/${target}/size`)).size).toBe(1);

  const offered = await rest.get('/api/personalize/1/user/_uid/phone');
  expect(offered.experiences).toMatchObject([{ experience_id: hello.id }]);
  await rest.post('/api/personalize/1/claim', { _uid: 'phone', experience_id: hello.id });
  expect(await rest.get(`/api/segment/${decision}/scan`)).toMatchObject([{ userId: 'ana' }]);

  await rest.post(`${GROUPS}/priority`, { entries: [{ id: spring.id, weight: 7 }] });
  expect(await rest.get(`${EXPERIENCES}/candidate?vehicle=web&channel=web`)).toMatchObject([
    {
      id: hello.id,
      ancestor_ids: [spring.id, stage.id],
      priority: { campaign: 7, stage: 0, experience: 0 },
      metrics: { impressions: 1, conversions: 0, conversion_rate: 0 },
      attributes: { headline: 'Hello' },
    },
  ]);
  expect(await rest.get(`${EXPERIENCES}/candidate?channel=email`)).toEqual([]);

  const inGraphql = async () =>
    (
      await baton.graphql(`{ experience(id: "${hello.id}") {
        status endDate targetSegment { id } stage { id campaign { id audience { slug } } }
      } }`)
    ).experience;
  expect(await inGraphql()).toEqual({
    status: 'PUBLISHED',
    endDate: '2024-03-15T00:00:00.000Z',
    targetSegment: { id: target },
    stage: { id: stage.id, campaign: { id: spring.id, audience: { slug: 'buyers' } } },
  });

  await setState(rest, hello.id, 'unpublished');
  expect(await rest.get(`${EXPERIENCES}/candidate`)).toEqual([]);
  await setState(rest, hello.id, 'published');

  await rest.delete(`${GROUPS}/${spring.id}`);
  expect(await rest.get(GROUPS)).toEqual([]);
  expect(await rest.get(`${GROUPS}?deleted=true`)).toMatchObject([
    { deleted: expect.any(String), child_groups: [{ deleted: expect.any(String) }] },
  ]);
  expect(slugs(await rest.get(`${EXPERIENCES}/orphan`))).toEqual(['hello']);
  expect(await inGraphql()).toMatchObject({ status: 'UNPUBLISHED', stage: null });

  await rest.delete(`${EXPERIENCES}/hello?method=soft`);
  await rest.get(`${EXPERIENCES}/${hello.id}`, undefined, 404);
  await rest.get(`/api/segment/${target}`, undefined, 404);
  expect(slugs(await rest.get(`${EXPERIENCES}?deleted`))).toEqual(['hello']);

  const { nodes } = await history(baton, { subject: hello.id, actor: 'script' });
  expect(nodes.map(({ type }) => type)).toEqual([
    'ExperienceCreated',
    'Published',
    'Unpublished',
    'Published',
    'Unpublished',
    'ExperienceDetached',
    'ExperienceDeleted',
  ]);
});

test("a group's children are added, moved, reordered and detached by listing them", async () => {
  const baton = await startBaton();
  const rest = restOf(baton);
  const stages = [{ label: 'One', experiences: [web('A'), web('B')] }, { label: 'Two' }];
  const made = await rest.create(GROUPS, campaign('Spring', { child_groups: stages }));
  const [one, two] = made.child_groups;
  expect(
    (await rest.get(`${EXPERIENCES}/prioritization/${one.prioritization_id}`)).entries,
  ).toEqual(one.experiences.map(({ id }) => ({ id, weight: 0 })));

  // What was read can be sent back, and changes nothing.
  const { totalCount } = await history(baton);
  expect(await rest.patch(`${GROUPS}/spring`, made)).toEqual(made);
  expect((await history(baton)).totalCount).toBe(totalCount);

  const listed = async (id, body) => slugs((await rest.patch(`${GROUPS}/${id}`, body)).experiences);
  expect(await listed('one', { experiences: ['b', web('C'), { id: 'a' }] })).toEqual([
    'b',
    'c',
    'a',
  ]);
  expect(await listed('two', { experiences: ['c'] })).toEqual(['c']);
  expect(await listed('one', { label: 'First', experiences: null })).toEqual(['b', 'a']);
  expect(await listed('one', { experiences: [] })).toEqual([]);
  expect(slugs(await rest.get(`${EXPERIENCES}/orphan?limit=1`))).toEqual(['a']);

  await rest.create(GROUPS, { label: 'Three', class: 'stage', parentGroupId: made.id });
  const { child_groups } = await rest.patch(`${GROUPS}/spring`, {
    child_groups: ['three', two.id],
  });
  expect(slugs(child_groups)).toEqual(['three', 'two']);

  const [brief] = await rest.get(GROUPS);
  expect(brief.child_groups[1].experiences).toBeUndefined();
  const [whole] = await rest.get(`${GROUPS}?skip_child_experiences=false`);
  expect(slugs(whole.child_groups[1].experiences)).toEqual(['c']);
  expect((await rest.get(`${GROUPS}?skip_child_groups=true`))[0].child_groups).toBeUndefined();
  expect(slugs((await rest.call('get', `${EXPERIENCES}/c`)).groups)).toEqual(['spring', 'two']);

  await rest.delete(`${GROUPS}/spring?recursive=true`);
  expect(slugs(await rest.get(EXPERIENCES))).toEqual(['a', 'b']);

  const flat = await rest.create(GROUPS, campaign('Flat', { experiences: ['a', web('D')] }));
  expect(slugs(flat.child_groups[0].experiences)).toEqual(['a', 'd']);
});

test('an experience takes either case, merges its override, and keeps the keys of a detail', async () => {
  const rest = restOf(await startBaton());
  const vehicle = {
    providerSlug: 'web',
    tactic: 'SiteGate',
    detailOverride: { buttonLabel: 'Go' },
  };
  const gate = await rest.create(EXPERIENCES, { experience: { label: 'Gate', vehicle } });
  expect(gate.vehicle).toMatchObject({
    tactic: 'SiteGate',
    detail_override: { buttonLabel: 'Go' },
  });

  const change = async (query, vehicle) =>
    (await rest.patch(`${EXPERIENCES}/gate${query}`, { experience: { vehicle } })).vehicle;
  expect((await change('', { detail_override: { body: 'x' } })).detail_override).toEqual({
    buttonLabel: 'Go',
    body: 'x',
  });
  const cleaned = await change('?clean_override=true', { detail_override: { body: 'y' } });
  expect(cleaned.detail_override).toEqual({ body: 'y' });
  for (const tactic of ['capture_leads', 'present_message', 'target_url', 'recommend_content']) {
    expect((await change('', { tactic })).tactic).toBe(tactic);
  }

  const both = { label: 'Renamed', state: { status: 'published' } };
  expect(await rest.call('patch', `${EXPERIENCES}/gate`, both)).toMatchObject({
    data: { label: 'Renamed', state: { status: 'draft' } },
    warnings: [expect.stringContaining('update_state=true')],
  });
  expect(
    await rest.call('patch', `${EXPERIENCES}/gate?update_state=true`, { ...both, label: 'No' }),
  ).toMatchObject({
    data: { label: 'Renamed', state: { status: 'published' } },
    warnings: [expect.stringContaining('only "state" and "dates"')],
  });
  expect(await rest.get(`${EXPERIENCES}?provider=sendgrid`)).toEqual([]);
});

test('prioritizations are made, read, changed and deleted', async () => {
  const rest = restOf(await startBaton());
  const path = `${EXPERIENCES}/prioritization`;
  const [a, b] = [
    await rest.create(GROUPS, campaign('A')),
    await rest.create(GROUPS, campaign('B')),
  ];
  await rest.post(`${GROUPS}/priority`, ['b', 'a']);
  expect((await rest.get(`${path}/account_priority`)).entries).toEqual([
    { id: b.id, weight: 2 },
    { id: a.id, weight: 1 },
  ]);

  const stage = await rest.create(GROUPS, { label: 'One', class: 'stage', parent_group_id: a.id });
  const body = {
    prioritization: { parent_group_id: a.id, entries: [{ id: stage.id, weight: 3 }] },
  };
  const { id } = await rest.create(path, body);
  await rest.create(path, body, 409);
  await rest.patch(`${path}/${id}`, { entries: [{ id: stage.id, weight: 9 }] });
  expect((await rest.get(path))[1]).toMatchObject({ id, entries: [{ weight: 9 }] });

  await rest.delete(`${path}/${id}`);
  await rest.get(`${path}/${id}`, undefined, 404);
  await rest.delete(`${path}/account_priority`, undefined, 422);
});

test('a template holds a body that creates an experience or a campaign', async () => {
  const rest = restOf(await startBaton());
  const path = `${EXPERIENCES}/template`;
  const pages = [{ match: 'contains', value: '/sale', exclude: false }];
  const made = await rest.create(path, { label: 'Banner', experience: web('Hi', { pages }) });
  expect(await rest.create(EXPERIENCES, made.experience)).toMatchObject({ label: 'Hi', pages });

  const group = campaign('Sale', { child_groups: [{ label: 'One', experiences: [web('Ad')] }] });
  await rest.patch(`${path}/banner`, { template: { group } });
  const template = await rest.get(`${path}/${made.id}`);
  expect(template.experience).toBeNull();
  expect(slugs((await rest.create(GROUPS, template.group)).child_groups[0].experiences)).toEqual([
    'ad',
  ]);

  expect(slugs(await rest.get(path))).toEqual(['banner']);
  await rest.delete(`${path}/banner`);
  expect(await rest.get(path)).toEqual([]);
});

test("a template's campaign can be made many times, and each copy waits within itself", async () => {
  const rest = restOf(await startBaton());
  const path = `${EXPERIENCES}/template`;
  const stages = [
    { label: 'One', experiences: [web('Reminder', { after_id: 'first' })] },
    { label: 'Two', experiences: [web('Hello', { slug: 'first' })] },
  ];
  await rest.create(path, { group: campaign('Drip', { child_groups: stages }) });

  for (const slug of ['first', 'first_2', 'first_3']) {
    const { child_groups } = await rest.create(GROUPS, (await rest.get(`${path}/drip`)).group);
    const [reminder, hello] = child_groups.flatMap(({ experiences }) => experiences);
    expect([hello.slug, reminder.after_id]).toEqual([slug, hello.id]);
  }

  const { group } = await rest.create(path, {
    group: campaign('Ad', { experiences: [web('Ad')] }),
  });
  await rest.create(GROUPS, group);
  await rest.create(GROUPS, group);
  expect(await rest.call('post', path, { label: 'Empty' })).toMatchObject({
    status: 422,
    message: 'A template holds either an "experience" or a "group".',
  });
});

test("a provider's campaigns are listed and imported once", async () => {
  const { baton, mock } = await startConnected('mailchimp');
  const rest = restOf(baton);
  mock.campaigns.push(
    { id: 'new', status: 'save', settings: { title: 'Sale' } },
    { id: 'old', status: 'sent', settings: { title: 'Past' } },
  );
  const path = `${EXPERIENCES}/import`;
  const list = (more = '') => rest.get(`${path}?provider_slug=mailchimp&auth_id=mailchimp${more}`);

  const records = await list('&include_ended=false');
  expect(await rest.create(path, records)).toMatchObject([
    {
      status: 201,
      experience: { label: 'Sale', state: { status: 'draft' }, vehicle: { external_id: 'new' } },
    },
  ]);
  expect((await list()).map(({ external_id }) => external_id)).toEqual(['old']);

  const all = await list('&include_existing=true');
  const results = await rest.create(path, [...all, { ...all[0], external_id: 'none' }], 207);
  expect(results.map(({ status }) => status)).toEqual([200, 201, 422]);

  for (const [query, field] of [
    ['auth_id=mailchimp', 'provider_slug'],
    ['provider_slug=mailchimp', 'auth_id'],
    ['provider_slug=meta&auth_id=mailchimp', 'provider_slug'],
  ]) {
    expect(await rest.call('get', `${path}?${query}`)).toMatchObject({ status: 400, field });
  }
});

test('a publish that would set off many sends has to be confirmed', async () => {
  const { baton, recipients } = await openShop({ env: { BATON_LIMIT_UNCONFIRMED_SENDS: '1' } });
  await baton.track(plan('ana@example.com', 'gold'), plan('ben@example.com', 'gold'));
  await baton.createExperience(mail('news', { audience: 'gold' }));
  const rest = restOf(baton);
  const [url, body] = [`${EXPERIENCES}/news?update_state=true`, { state: { status: 'published' } }];

  expect(await rest.call('patch', url, body)).toMatchObject({
    status: 422,
    count: 2,
    message: expect.stringContaining('?confirm=true'),
  });
  await rest.patch(`${url}&confirm=true`, body);
  await baton.runJobs();
  expect(recipients()).toHaveLength(2);
});

test('publishing again keeps the recipients that it does not name', async () => {
  const rest = restOf(await startBaton());
  await rest.create(EXPERIENCES, web('Hello'));
  const state = { status: 'published', recipients: 'future' };
  await rest.patch(`${EXPERIENCES}/hello?update_state=true`, { state });

  await setState(rest, 'hello', 'unpublished');
  expect((await setState(rest, 'hello', 'published')).state).toEqual(state);
});

test('one request moves published experiences between stages, in either direction', async () => {
  const rest = restOf(await startBaton());
  const stages = [
    { label: 'One', experiences: [web('A'), web('C')] },
    { label: 'Two', experiences: [web('B')] },
  ];
  await rest.create(GROUPS, campaign('Spring', { child_groups: stages }));
  for (const id of ['a', 'b', 'c']) await setState(rest, id, 'published');
  const arranged = (one, two) => ({
    child_groups: [
      { id: 'one', experiences: one },
      { id: 'two', experiences: two },
    ],
  });

  const { child_groups } = await rest.patch(`${GROUPS}/spring`, arranged(['b'], ['a']));
  expect(child_groups.map(({ experiences }) => slugs(experiences))).toEqual([['b'], ['a']]);
  const statuses = (await rest.get(EXPERIENCES)).map(({ slug, state }) => [slug, state.status]);
  expect(Object.fromEntries(statuses)).toEqual({
    a: 'published',
    b: 'published',
    c: 'unpublished',
  });

  expect(await rest.call('patch', `${GROUPS}/spring`, arranged(['a'], ['b', 'a']))).toMatchObject({
    status: 422,
    field: 'child_groups.1.experiences.1.id',
  });
});

test('an experience in a group may wait for a later one', async () => {
  const rest = restOf(await startBaton());
  await rest.create(GROUPS, campaign('Spring'));
  const stage = (experiences) => ({
    label: 'One',
    class: 'stage',
    parent_group_id: 'spring',
    experiences,
  });

  const made = await rest.create(GROUPS, stage([web('B', { after_id: 'a' }), web('A')]));
  expect(made.experiences[0].after_id).toBe(made.experiences[1].id);
  const changed = await rest.patch(`${GROUPS}/one`, {
    experiences: [{ id: 'b', after_id: 'c' }, web('C')],
  });
  expect(changed.experiences[0].after_id).toBe(changed.experiences[1].id);
  expect(await rest.call('post', GROUPS, stage([web('D', { after_id: 'z' })]))).toMatchObject({
    status: 404,
    field: 'experiences.0.after_id',
  });
});

test('a group says that it does not publish its experiences', async () => {
  const rest = restOf(await startBaton());
  const experiences = [web('A', { state: { status: 'published' } })];
  const made = await rest.call('post', GROUPS, campaign('Spring', { experiences }));

  expect(made.warnings).toEqual([expect.stringContaining('update_state=true')]);
  expect((await rest.call('patch', `${GROUPS}/spring`, made.data)).warnings).toBeUndefined();
});
