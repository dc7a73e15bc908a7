import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { secretsOf } from '../../src/app/connections/open-connection.ts';
import { find } from '../../src/domain/catalog/lookup.ts';
import { runCli } from '../support/cli.ts';
import { mail, repository, revisionOf, SMTP, server } from './support.ts';

const GOLD = { name: 'Gold', rules: { filter: 'FILTER plan = "gold"' } };
const CAMPAIGN = {
  'connections/mail': SMTP,
  'audiences/gold': GOLD,
  'campaigns/drip': { name: 'Drip', audience: 'gold' },
  'stages/first': { name: 'First', campaign: 'drip' },
  'experiences/hi': { name: 'Hi', stage: 'first', published: true, vehicle: mail('Hi') },
};

async function shop(env = {}) {
  const baton = await server(env);
  await baton.track(
    ...['gold', 'gold', 'silver'].map((plan, index) => ({
      event: 'identify',
      email: `p${index}@example.com`,
      profile: { plan },
    })),
  );
  return baton;
}

async function applied(files: Record<string, object>) {
  const [baton, repo] = [await shop(), repository(files)];
  await repo.run(baton, 'apply', '--yes');
  return { baton, repo };
}

test('a plan shows the diff, the new sizes and the sends, and changes nothing', async () => {
  const inner = { name: 'Within', rules: { filter: 'FILTER INCLUDE gold' } };
  const { baton, repo } = await applied({ ...CAMPAIGN, 'audiences/within': inner });
  repo.edit('audiences/gold', { rules: { filter: 'FILTER EXISTS plan' } });
  const revision = revisionOf(baton);

  expect((await repo.run(baton, 'plan')).replace(/Plan \w+/, 'Plan')).toBe(`Change audiences/gold
    name: Gold
    rules:
  -   filter: FILTER plan = "gold"
  +   filter: FILTER EXISTS plan

Audiences:
  gold: 2 now, 3 afterwards
  within: 2 now, 3 afterwards

Plan: 0 to create, 1 to change, 0 to delete. It sets off 1 send.`);
  await expect(repo.run(baton, 'apply')).rejects.toThrow('add --yes');
  expect(revisionOf(baton)).toBe(revision);
});

test('a broadcast that is over has no file, and no apply deletes it', async () => {
  const news = { name: 'News', audience: 'gold', variants: [mail('News')] };
  const { baton, repo } = await applied({
    'connections/mail': SMTP,
    'audiences/gold': GOLD,
    'broadcasts/news': news,
  });
  await baton.graphql(
    'mutation { startBroadcast(id: "news") { id } cancelBroadcast(id: "news") { id } }',
  );
  await baton.runJobs();
  expect(await repo.run(baton, 'plan')).toContain('Nothing to change');
  repo.edit('broadcasts/news', { name: 'Old news' });
  await expect(repo.run(baton, 'plan')).rejects.toThrow('broadcasts/news: It is over');

  await repo.run(baton, 'pull', '--delete');
  rmSync(repo.locate('audiences/gold'));
  expect(await repo.run(baton, 'apply', '--yes', '--delete')).toContain('1 to delete');
  expect(find(baton.app.catalog, 'broadcasts', 'news')).toBeDefined();
});

test('an empty file is refused, and lines may end in a lone CR', async () => {
  const [baton, repo] = [await shop(), repository({ settings: '# Ours\rtimeZone: Europe/Oslo\r' })];
  expect(await repo.run(baton, 'plan')).toContain('+ timeZone: Europe/Oslo');
  repo.write({ settings: '' });
  await expect(repo.run(baton, 'plan')).rejects.toThrow('settings.yaml is empty');
});

test('--yes is no yes to more sends than the limit', async () => {
  const [baton, repo] = [await shop({ BATON_LIMIT_UNCONFIRMED_SENDS: '1' }), repository(CAMPAIGN)];
  await expect(repo.run(baton, 'apply', '--yes')).rejects.toThrow('add --confirm');
  expect(await repo.run(baton, 'apply', '--yes', '--confirm')).toMatch(
    /2 sends.\nApplied 5 changes/,
  );
});

test('a plan goes stale with the server or with the files', async () => {
  const [baton, repo] = [await shop(), repository({ 'audiences/gold': GOLD })];
  const planId = async () => /Plan (\w+)/.exec(await repo.run(baton, 'plan'))[1];
  const files = [{ path: 'audiences/gold', content: GOLD }];
  const APPLY = `mutation ($files: [ConfigurationFileInput!]!, $plan: ID!) {
    applyConfiguration(files: $files, plan: $plan) { path }
  }`;

  const first = await planId();
  await baton.createAudience('other', 'FILTER EXISTS email');
  await expect(repo.run(baton, 'apply', '--yes', '--plan', first)).rejects.toThrow('have changed');
  expect(await baton.refusal(APPLY, { files, plan: first })).toMatchObject({ code: 'CONFLICT' });

  const plan = await planId();
  const renamed = [{ ...files[0], content: { ...GOLD, name: 'Else' } }];
  expect(await baton.refusal(APPLY, { files: renamed, plan })).toMatchObject({ code: 'CONFLICT' });
  expect((await baton.graphql(APPLY, { files, plan })).applyConfiguration).toHaveLength(1);
  expect((await baton.graphql(APPLY, { files, plan })).applyConfiguration).toEqual([]);
});

test('it deletes only when asked, and never what a file still names', async () => {
  const { baton, repo } = await applied(CAMPAIGN);
  rmSync(repo.locate('stages/first'));
  expect(await repo.run(baton, 'apply', '--yes')).toMatch(
    /no file, and stay.*\n {2}stages\/first\n\nNothing/,
  );
  await expect(repo.run(baton, 'apply', '--yes', '--delete')).rejects.toThrow(
    'experiences/hi, at stage: There is no stage "first".',
  );

  for (const name of ['experiences/hi', 'campaigns/drip']) rmSync(repo.locate(name));
  expect(await repo.run(baton, 'apply', '--yes', '--delete')).toMatch('0 to change, 3 to delete');
  expect(await baton.graphql('{ campaign(id: "drip") { id } }')).toEqual({ campaign: null });
  await expect(repository().run(baton, 'apply', '--yes', '--delete')).rejects.toThrow(
    'has no YAML files',
  );
});

test.each([
  [{ 'audiences/bad': { name: 'Bad', rulez: {} } }, /audiences\/bad: Field "rules" of required/],
  [{ 'audiences/bad': { ...GOLD, personalisation: true } }, /Did you mean "personalization"/],
  [
    { 'audiences/bad': { name: 'Bad', rules: { filter: 'FILTER plan =' } } },
    /audiences\/bad, at rules.filter: /,
  ],
  [{ 'audiences/Bad One': GOLD }, /audiences\/Bad One, at slug: A slug is/],
  [{ 'audiences/all': GOLD }, /audiences\/all: Its slug is taken/],
  [{ 'audiences/bad': 'name: Bad\n\trules: 1' }, /bad.yaml cannot be read as YAML.*line 2/],
  [{ 'audiences/bad': 'name: A\nname: B' }, /bad.yaml cannot be read as YAML.*unique/],
  [{ 'audiences/bad': '- name: A' }, /audiences\/bad: A file holds names/],
  [{ 'audience/bad': GOLD }, /audience\/bad: A file is either the settings, or/],
  [
    { 'campaigns/drip': { name: 'Drip', audience: 'glod' } },
    /campaigns\/drip, at audience: There is no audience "glod"/,
  ],
  [
    { 'audiences/gold': { name: 'Gold', rules: { filter: 'FILTER INCLUDE gold' } } },
    /cannot depend on itself/,
  ],
  [
    { 'connections/mail': { ...SMTP, secrets: { password: 'hunter2' } } },
    /Name a variable, as in \$MY_PASSWORD, and keep the secret out of the file.$/,
  ],
  [
    { 'connections/mail': { ...SMTP, settings: { ...SMTP.settings, password: 'x' } } },
    /at settings.password: This is a secret/,
  ],
])('a bad file is named, and nothing is applied: %j', async (bad, message) => {
  const [baton, repo] = [await server(), repository({ ...CAMPAIGN, ...bad })];
  const revision = revisionOf(baton);
  await expect(repo.run(baton, 'apply', '--yes')).rejects.toThrow(message);
  expect(revisionOf(baton)).toBe(revision);
});

test('a secret stays unless its variable is set, and does not follow a new host', async () => {
  const { baton, repo } = await applied({ 'connections/mail': SMTP });
  const stored = () => secretsOf(baton.app, find(baton.app.catalog, 'connections', 'mail'));

  repo.env.MAIL_PASSWORD = 'second-password';
  const printed = await repo.run(baton, 'apply', '--yes');
  expect(printed).toContain('Change connections/mail\n  A secret changes.');
  expect(printed).not.toContain('-password');

  delete repo.env.MAIL_PASSWORD;
  repo.edit('connections/mail', { name: 'Renamed' });
  await repo.run(baton, 'apply', '--yes');
  expect(stored()).toEqual({ password: 'second-password' });

  repo.edit('connections/mail', { settings: { ...SMTP.settings, host: '127.0.0.2' } });
  await expect(repo.run(baton, 'plan')).rejects.toThrow('Enter "password" again');
});

test('files give nobody more than their role', async () => {
  const { baton, repo } = await applied(CAMPAIGN);
  const [editor, drafter] = [await baton.as('EDITOR'), await baton.as('DRAFTER')];
  await expect(repo.run(editor, 'plan')).rejects.toThrow('may not do this');

  delete repo.env.MAIL_PASSWORD;
  repo.write({ 'audiences/new': GOLD });
  expect(await repo.run(drafter, 'apply', '--yes')).toContain('Applied 1 change');
  repo.edit('experiences/hi', { vehicle: mail('Other') });
  await expect(repo.run(drafter, 'apply', '--yes')).rejects.toThrow(
    'A drafter changes only drafts',
  );
  expect(await repo.run(editor, 'apply', '--yes')).toContain('Applied 1 change');
  repo.write({ settings: { timeZone: 'Europe/Oslo' } });
  await expect(repo.run(editor, 'apply', '--yes')).rejects.toThrow('the role ADMIN');
});

test("an apply never publishes a colleague's draft of a journey", async () => {
  const stepsOf = (subject: string) => [{ id: 'hi', send: { vehicle: mail(subject) } }];
  const journey = {
    name: 'Hello',
    published: true,
    trigger: { audience: 'all' },
    steps: stepsOf('Live'),
  };
  const { baton, repo } = await applied({ 'connections/mail': SMTP, 'journeys/hello': journey });
  await baton.graphql(
    'mutation ($input: UpdateJourneyInput!) { updateJourney(id: "hello", input: $input) { id } }',
    {
      input: { steps: stepsOf('Half done'), holdoutPercent: 50 },
    },
  );
  const state = () => {
    const draft = find(baton.app.catalog, 'journeys', 'hello');
    return [draft, draft.published].map(
      (each) => `${each.steps[0].vehicle.detail.subject} ${each.holdoutPercent}`,
    );
  };

  repo.edit('journeys/hello', { name: 'Renamed' });
  await repo.run(baton, 'apply', '--yes');
  expect(state()).toEqual(['Half done 50', 'Live 0']);

  repo.edit('journeys/hello', { steps: stepsOf('Next') });
  expect(await repo.run(baton, 'apply', '--yes')).toContain('Its unpublished draft is replaced');
  expect(state()).toEqual(['Next 0', 'Next 0']);
});

test('what a file leaves out goes back to its default, and places and weights follow the files', async () => {
  const second = {
    name: 'Second',
    campaign: 'drip',
    description: 'Later',
    weight: 5,
    position: 20,
  };
  const { baton, repo } = await applied({ ...CAMPAIGN, 'stages/second': second });
  repo.write({ 'stages/second': { name: 'Second', campaign: 'drip', position: 10 } });
  repo.edit('stages/first', { position: 30 });
  repo.edit('experiences/hi', { stage: 'second', published: undefined });
  await repo.run(baton, 'apply', '--yes');
  expect(await repo.run(baton, 'plan')).toMatch(/^Nothing/);

  await repo.run(baton, 'pull');
  expect(repo.read('stages/second')).toEqual({ name: 'Second', campaign: 'drip', position: 1 });
  expect(
    (await baton.graphql('{ experience(id: "hi") { status stage { slug } } }')).experience,
  ).toEqual({
    status: 'UNPUBLISHED',
    stage: { slug: 'second' },
  });
});

test('a pull keeps comments, variables and files of its own, as Windows saved them', async () => {
  const { baton, repo } = await applied({
    'connections/mail': { ...SMTP, secrets: { password: '$MAIL_PASSWORD' } },
  });
  await baton.createAudience('gold', 'FILTER plan = "gold"');
  await repo.run(baton, 'pull');
  const saved = `\ufeff# Our best.\r\n${readFileSync(repo.locate('audiences/gold'), 'utf8').replaceAll('\n', '\r\n')}`;
  writeFileSync(repo.locate('audiences/gold'), saved);
  repo.write({
    'audiences/next': GOLD,
    'connections/mail': { ...SMTP, secrets: { password: '$OURS' } },
  });

  expect(await repo.run(baton, 'pull')).toContain('Not pulled, and kept');
  expect(readFileSync(repo.locate('audiences/gold'), 'utf8')).toBe(saved);
  expect(repo.read('connections/mail').secrets).toEqual({ password: '$OURS' });
  await repo.run(baton, 'pull', '--delete');
  expect(repo.texts()).not.toHaveProperty(['audiences/next.yaml']);
});

test('the command fails where nobody is there to say yes', async () => {
  const [baton, repo] = [await server(), repository({ 'audiences/gold': GOLD })];
  const env = { BATON_URL: baton.url, BATON_ADMIN_KEY: baton.key };
  expect(await runCli(['config', 'apply', repo.folder], env)).toMatchObject({
    code: 1,
    stdout: expect.stringContaining('gold: new, 0 afterwards'),
    stderr: 'baton: Nothing was changed. To apply it without being asked, add --yes.\n',
  });
});

test("a plan tells no reader whether a guess at a feed's address is right", async () => {
  const baton = await server();
  const repo = repository({ 'product-feeds/shop': { name: 'Shop', secrets: { url: '$FEED' } } });
  repo.env.FEED = 'http://127.0.0.1:9/feed?key=k';
  await repo.run(await baton.as('EDITOR'), 'apply', '--yes');

  const viewer = await baton.as('VIEWER');
  await expect(repo.run(viewer, 'plan')).rejects.toThrow('may not do this');
  delete repo.env.FEED;
  expect(await repo.run(viewer, 'plan')).toMatch(/^Nothing to change/);
});
