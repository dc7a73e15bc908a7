import { readFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test, vi } from 'vitest';
import { backUp } from '../../src/cli/backup/backup.ts';
import { restore } from '../../src/cli/backup/restore.ts';
import { withExistingLog } from '../../src/cli/existing-log.ts';
import { userCommand } from '../../src/cli/user/command.ts';
import { allEvents, batonOn, tempFolder } from '../history/support.ts';
import { DAY, HOUR } from '../sends/shop.ts';
import { ADMIN_KEY, startBaton } from '../support/baton.ts';
import {
  freshAddress,
  hasMailpit,
  mailpitSettings,
  mailsTo,
  NEEDS_MAILPIT,
} from '../support/providers/mailpit.ts';
import { postgres, standIn } from '../support/stores.ts';
import { Browser, invite, join, PASSWORD } from './support.ts';

const ANA = 'ana@example.com';
const OTHER = 'another long password';
const LINK = /http\S+#\S+/;

test('an invitation works once and for a week, and the history names the user', async () => {
  const baton = await startBaton();
  const late = await invite(baton, 'late@example.com');
  const { url, mailProblem } = await invite(baton, ' Ana@Example.com', 'EDITOR', 'Ana Quill');
  expect(mailProblem).toBe('No mail connection has a from address.');

  const ana = new Browser(baton);
  expect(await ana.follow(url, 'short')).toMatchObject({ error: { field: 'password' } });
  expect(await ana.follow(`${url}x`)).toMatchObject({ error: { field: 'token' } });
  expect(await ana.follow(url)).toMatchObject({ caller: { name: 'Ana Quill', email: ANA } });
  expect(await ana.follow(url, OTHER)).toMatchObject({ error: { field: 'token' } });
  expect(baton.app.models.team.current.users[1].passwordHash).toMatch(/^scrypt\$131072\$8\$1\$/);

  await ana.createAudience('hers', 'FILTER EXISTS email');
  const named = (filter: string) =>
    baton.graphql(`{ history(${filter}, includeRecords: true) { nodes { type actor } } }`);
  const hers = {
    history: {
      nodes: ['TeamChanged', 'AudienceCreated'].map((type) => ({ type, actor: 'Ana Quill' })),
    },
  };
  expect(await named('actorContains: "quill"')).toEqual(hers);
  expect(await named('actor: "Ana Quill"')).toEqual(hers);
  expect(await ana.graphql('{ audience(id: "hers") { createdBy } }')).toEqual({
    audience: { createdBy: 'Ana Quill' },
  });

  await baton.graphql(`mutation { updateUser(id: "${ANA}", input: { name: "Admin" }) { id } }`);
  expect((await ana.me()).name).toBe(`Admin (${ANA})`);

  const telling = (await allEvents(baton.app.store)).filter((event) =>
    /quill|ana@/i.test(JSON.stringify(event)),
  );
  expect(new Set(telling.map(({ stream }) => stream))).toEqual(new Set(['team']));
  expect(baton.logLines.join()).not.toMatch(/quill|ana@|horse/i);

  await baton.clock.advance(7 * DAY);
  expect(await ana.me()).toBeUndefined();
  expect(await ana.follow(late.url)).toMatchObject({ error: { field: 'token' } });
});

test('wrong passwords are limited for each user, whether or not there is one', async () => {
  const baton = await startBaton({ env: { BATON_LIMIT_WRONG_PASSWORDS_PER_HOUR: '2' } });
  const ana = await join(baton, 'Ana');
  const guess = async (email: string) => {
    const answers = await Promise.all([1, 2, 3].map(() => ana.signIn(email, OTHER)));
    return answers.map(({ status, error }) => `${status} ${error.message}`).sort();
  };
  const answers = await guess(ANA);
  expect(answers.map((each) => each.slice(0, 3))).toEqual(['401', '401', '429']);
  expect(await guess('nobody@example.com')).toEqual(answers);

  expect((await ana.signIn('ANA@example.com')).status).toBe(429);
  await baton.clock.advance(HOUR / 2);
  expect((await ana.signIn(ANA)).status).toBe(200);
});

test('signing out, a new password, a new role and removal count at once on another node', async () => {
  const log = await (postgres.skipReason ? standIn : postgres).create();
  onTestFinished(() => log.dispose());
  const env = { BATON_STORE_URL: log.url };
  const [here, there] = [await startBaton({ env }), await startBaton({ env })];
  const ana = await join(here, 'Ana');

  async function after(change: () => Promise<unknown>) {
    const copy = ana.copyAt(there);
    const { closeCode } = await copy.openSocket();
    await change();
    const role = (await copy.me())?.role;
    expect(await closeCode).toBe(4403);
    return role;
  }
  const mutate = (call: string) => () => here.graphql(`mutation { ${call} { id } }`);

  expect(await after(mutate(`updateUser(id: "${ANA}", input: { role: VIEWER })`))).toBe('VIEWER');
  const renew = (current: string) =>
    ana.call('PUT', '/session/password', { current, password: OTHER });
  expect(await renew('not the password')).toMatchObject({ error: { field: 'current' } });
  expect(await after(() => renew(PASSWORD))).toBeUndefined();
  expect(await after(() => ana.call('DELETE', '/session'))).toBeUndefined();
  expect((await ana.signIn(ANA, OTHER)).status).toBe(200);
  expect(await after(mutate(`removeUser(id: "${ANA}")`))).toBeUndefined();
  expect((await ana.signIn(ANA, OTHER)).status).toBe(401);

  await ana.call('POST', '/session', { key: ADMIN_KEY });
  expect(await after(() => ana.call('DELETE', '/session'))).toBeUndefined();
});

test('one admin is always left', async () => {
  const baton = await startBaton();
  const [ana, bo] = [await join(baton, 'Ana', 'ADMIN'), await join(baton, 'Bo', 'ADMIN')];
  for (const call of [
    `removeUser(id: "${ANA}") { id }`,
    `eraseUser(id: "${ANA}")`,
    `updateUser(id: "${ANA}", input: { role: EDITOR }) { id }`,
  ]) {
    expect(await ana.refusal(`mutation { ${call} }`)).toMatchObject({ code: 'CONFLICT' });
  }

  await Promise.all([
    ana.request('mutation { removeUser(id: "bo@example.com") { id } }'),
    bo.request(`mutation { removeUser(id: "${ANA}") { id } }`),
  ]);
  const { users } = await baton.graphql('{ users { status } }');
  expect(users.map(({ status }) => status).sort()).toEqual(['ACTIVE', 'REMOVED']);
});

test.each([undefined, standIn])(
  'users outlast a rebuild and a restore, but not an erasure',
  async (store) => {
    const { baton, settings } = await batonOn(store);
    await baton.start();
    const [ana, bo] = [await join(baton, 'Ana Quill'), await join(baton, 'Bo')];
    await ana.createAudience('hers', 'FILTER EXISTS email');
    await baton.graphql(`mutation { eraseUser(id: "${ANA}") }`);
    expect(JSON.stringify(await baton.app.store.readStream('team'))).not.toMatch(/quill|ana@/i);

    await baton.rebuild();
    expect([await ana.me(), await bo.me()]).toEqual([undefined, { name: 'Bo', role: 'EDITOR' }]);

    const file = path.join(tempFolder(), 'baton.jsonl.gz');
    await withExistingLog(settings, (log) => backUp(log, file));
    expect(gunzipSync(readFileSync(file)).toString()).not.toMatch(/quill|ana@/i);
    const target = await batonOn();
    await restore(file, target.settings);
    await target.baton.start();

    const restored = new Browser(target.baton);
    await restored.signIn('bo@example.com');
    expect(await restored.graphql('{ audience(id: "hers") { createdBy } }')).toEqual({
      audience: { createdBy: 'An erased user' },
    });
    expect((await invite(target.baton, ANA)).url).toMatch(LINK);
  },
);

test.skipIf(!hasMailpit)(
  `an invitation and a reset come by mail ${hasMailpit ? '' : NEEDS_MAILPIT}`,
  async () => {
    const baton = await startBaton({ env: { BATON_ALLOW_PRIVATE_URLS: '1' } });
    await baton.createConnection('smtp', mailpitSettings());
    const email = freshAddress();
    const { url, mailProblem } = await invite(baton, email);
    const linksSent = async () => (await mailsTo(email)).map(({ Text }) => LINK.exec(Text)[0]);
    expect([mailProblem, await linksSent()]).toEqual([null, [url]]);

    const [old, ana] = [new Browser(baton), new Browser(baton)];
    await old.follow(url);
    const reset = (address: string) => ana.call('POST', '/session/reset', { email: address });
    expect(await reset(email)).toEqual(await reset('nobody@example.com'));
    await vi.waitFor(async () => expect(await linksSent()).toHaveLength(2), 20_000);
    await ana.follow((await linksSent())[1], OTHER);
    expect([await old.me(), (await ana.me()).role]).toEqual([undefined, 'EDITOR']);
  },
);

test('the command line invites, resets and removes', async () => {
  const baton = await startBaton();
  async function run(...args: string[]) {
    const lines = [];
    const terminal: any = { print: (line) => lines.push(line), warn() {} };
    const env = { BATON_URL: baton.url, BATON_ADMIN_KEY: ADMIN_KEY };
    await userCommand(terminal, env).parseAsync(args, { from: 'user' });
    return lines;
  }

  const [first] = await run('invite', ANA, '--role', 'drafter', '--name', 'Ana');
  const [second] = await run('reset', ANA);
  const ana = new Browser(baton);
  expect([(await ana.follow(first)).status, (await ana.follow(second)).status]).toEqual([400, 200]);
  expect(await run('list')).toEqual([`${ANA}  Ana  drafter  active`]);
  expect(await run('update', ANA, '--personal-data')).toEqual([
    `${ANA}  Ana  drafter with personal data  active`,
  ]);
  await expect(run('invite', ANA)).rejects.toThrow('is already a user');
  await expect(run('invite', 'no address')).rejects.toThrow('must be one email address');
  await run('remove', ANA, '--erase');
  expect(await run('list')).toEqual([]);
});
