import { once } from 'node:events';
import { setImmediate } from 'node:timers/promises';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { smtp } from '../../src/providers/smtp/smtp.ts';
import { startRefusingSmtp } from '../support/providers/refusing-smtp.ts';
import { closing, contextFor, failureOf, member, message, NOON } from './harness.ts';

const names = (count: number) => Array.from({ length: count }, (_, n) => `p${n}`);
const address = (name: string) => `${name}@example.com`;

async function setUp(answers = {}, limits = {}, options = {}) {
  const server = closing(await startRefusingSmtp(answers, limits));
  const context = contextFor(server.settings, options);
  const connect = vi.spyOn(context.network, 'connect');
  const send = (name: string, more = {}, changes = {}) =>
    smtp.send.deliver(
      { ...context, ...changes },
      message({ subject: 'Hi', text: 'Hello' }, { to: member(name), ...more }),
    );
  return {
    server,
    context,
    connect,
    send,
    sendAll: (all: string[]) => Promise.all(all.map((name) => send(name))),
    count: (command: string) => server.commands.filter((each) => each === command).length,
    allClosed: () => Promise.all([...server.open].map((socket) => once(socket, 'close'))),
  };
}

/** Answers for a server that leaves the mails to `slow…` unanswered. */
function holding() {
  const held: string[] = [];
  const answers = {
    '.': (to: string) => {
      if (!to.startsWith('slow')) return undefined;
      held.push(to);
      return null;
    },
  };
  return { answers, holds: (count) => expect.poll(() => held).toHaveLength(count) };
}

function fakeTimers() {
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  onTestFinished(() => void vi.useRealTimers());
}

test('mails in a row share one guarded connection, which holds no process open', async () => {
  const { server, connect, send } = await setUp();
  for (const name of names(5)) await send(name);

  expect(server.taken).toEqual(names(5).map(address));
  expect(server.greeted).toHaveLength(1);
  expect(connect).toHaveBeenCalledOnce();
  const socket: any = await connect.mock.results[0].value;
  expect(socket._handle.hasRef()).toBe(false);
});

test('a mail does not wait for those that are on their way', async () => {
  const { answers, holds } = holding();
  const { server, send, sendAll } = await setUp(answers);
  const slow = sendAll(names(20).map((name) => `slow-${name}`));
  await holds(20);

  await send('ana');
  expect(server.taken).toEqual([address('ana')]);
  for (const socket of server.greeted.slice(0, 20)) socket.write('250 ok\r\n');
  await slow;
});

test('another login, greeting or network gets another connection', async () => {
  const answers = { EHLO: '250-hello\r\n250 AUTH PLAIN', AUTH: '235 ok' };
  const { server, send, count } = await setUp(answers);
  const settings = { ...server.settings, security: 'none', user: 'shop', password: 'one' };

  await send('ana', {}, { settings });
  await send('ana', {}, { settings: { ...settings } });
  expect(count('AUTH')).toBe(1);
  await send('ana', {}, { settings: { ...settings, password: 'two' } });
  await send('ana', {}, { settings, publicUrl: 'https://baton.example.org' });
  expect(count('AUTH')).toBe(3);

  await failureOf(send('ana', {}, { settings: { ...settings, security: 'tls' } }));
  const guarded = contextFor(settings, { allowPrivate: false });
  expect((await failureOf(send('ana', {}, guarded))).message).toMatch(/private/);
  expect(server.taken).toHaveLength(4);
});

test('a test of the connection signs in anew', async () => {
  const answers = { EHLO: '250-hello\r\n250 AUTH PLAIN', AUTH: '235 ok' };
  const { server, context, send } = await setUp(answers);
  const settings = { ...server.settings, security: 'none', user: 'shop', password: 'one' };
  await send('ana', {}, { settings });

  answers.AUTH = '535 Revoked';
  const failure = await failureOf(smtp.connection.test({ ...context, settings }));
  expect(failure.message).toContain('535 Revoked');
});

describe('idle connections', () => {
  test('close after five seconds', async () => {
    fakeTimers();
    const { server, send, count, allClosed } = await setUp();
    await send('ana');
    vi.advanceTimersByTime(4_999);
    await send('ben');
    vi.advanceTimersByTime(4_999);
    await send('cy');
    expect(server.greeted).toHaveLength(1);

    vi.advanceTimersByTime(5_000);
    await allClosed();
    expect(count('QUIT')).toBe(1);
    await send('di');
    expect(server.greeted).toHaveLength(2);
  });

  test('close at shutdown, and none is opened after it', async () => {
    fakeTimers();
    const { server, context, send, sendAll, allClosed } = await setUp();
    await sendAll(names(3));

    context.network.close();
    await allClosed();
    expect(await failureOf(send('ana'))).toMatchObject({ retryable: true, inDoubt: false });
    expect(server.taken).toHaveLength(3);
  });

  describe.each([
    ['hangs up', (socket) => socket.end()],
    ['resets', (socket) => socket.resetAndDestroy()],
    ['says 421', (socket) => socket.end('421 4.4.2 Idle for too long\r\n')],
  ])('on which the server %s cost no failure', (_, end) => {
    test.each(['before', 'just as'])('%s the next mail comes', async (when) => {
      const { server, send, sendAll, allClosed } = await setUp();
      await sendAll(names(3));

      for (const socket of server.open) end(socket);
      if (when === 'before') await allClosed();
      await send('ana');
      expect(server.taken.slice(3)).toEqual([address('ana')]);
    });
  });
});

describe('a server with limits', () => {
  test.each([
    ['MAIL', '421 4.7.0 Too many messages'],
    ['MAIL', '452 4.5.3 Enough'],
    ['MAIL', 'HANG UP'],
    ['RCPT', '554 Too many messages in this session'],
    ['DATA', '421 Reconnect'],
    ['.', '421 Reconnect'],
  ])('of mails on a connection, at %s with "%s", gets each mail once', async (...enough) => {
    const { server, send } = await setUp({}, { mailsMax: 2, enough, connectionsMax: 1 });
    for (const name of names(7)) await send(name);

    expect(server.taken).toEqual(names(7).map(address));
    expect(server.greeted).toHaveLength(4);
  });

  test.each(['421 4.7.0 Too many connections', '554 Go away', null])(
    'of connections, which answers %s to more, gets all mail over the open ones',
    async (turnAway) => {
      const { server, sendAll } = await setUp({}, { connectionsMax: 2, turnAway });
      await sendAll(names(16));

      expect(server.taken.toSorted()).toEqual(names(16).map(address).sort());
      expect(server.greeted).toHaveLength(2);
    },
  );

  test('of both kinds gets each mail once', async () => {
    const { server, sendAll } = await setUp({}, { connectionsMax: 3, mailsMax: 2 });
    await sendAll(names(60));
    expect(server.taken.toSorted()).toEqual(names(60).map(address).sort());
  });

  test('is asked for more connections only after a while, and takes transactional mail first', async () => {
    let now = NOON;
    const { answers, holds } = holding();
    const { server, connect, send } = await setUp(
      answers,
      { connectionsMax: 1 },
      { now: () => now },
    );
    const sent = [send('slow')];
    await holds(1);
    sent.push(send('ana'));
    await once(await connect.mock.results[1].value, 'close');

    sent.push(send('ben'), send('receipt', { isTransactional: true }));
    expect(connect).toHaveBeenCalledTimes(2);
    now += 10_000;
    sent.push(send('cy'));
    expect(connect).toHaveBeenCalledTimes(6);

    server.greeted[0].write('250 ok\r\n');
    await Promise.all(sent);
    expect(server.taken).toEqual(['receipt', 'ana', 'ben', 'cy'].map(address));
  });
});

describe('failures', () => {
  test('a server that takes no connection fails every mail, and is tried afresh later', async () => {
    const answers: any = { EHLO: '421 Down for repairs' };
    const { server, connect, send, sendAll } = await setUp(answers);
    const failures = await Promise.all(names(8).map((name) => failureOf(send(name))));

    for (const failure of failures) {
      expect(failure).toMatchObject({ retryable: true, inDoubt: false, ofMessage: false });
      expect(failure.message).toContain('Down for repairs');
    }
    expect(connect).toHaveBeenCalledTimes(9);

    delete answers.EHLO;
    await sendAll(names(8));
    expect(server.taken).toHaveLength(8);
    expect(connect).toHaveBeenCalledTimes(17);
  });

  test('a 421 on a new connection too is the failure of the account', async () => {
    const answers: any = {};
    const { send, count } = await setUp(answers);
    await send('ana');

    answers.MAIL = '421 Slow down';
    expect(await failureOf(send('ben'))).toMatchObject({ retryable: true, ofMessage: false });
    expect(count('MAIL')).toBe(3);
  });

  test('a refused recipient is tried once, and does not harm the next mail', async () => {
    const answers = { RCPT: (to) => (to === address('ben') ? '550 5.1.1 Unknown' : undefined) };
    const { server, send, count } = await setUp(answers, { connectionsMax: 1 });
    await send('ana');
    expect(await failureOf(send('ben'))).toMatchObject({ addressGone: true });
    await send('cy');

    expect(server.taken).toEqual(['ana', 'cy'].map(address));
    expect(count('RCPT')).toBe(3);
  });

  test('a mail that was written to a used connection and not answered is in doubt, and goes once', async () => {
    const answers: any = {};
    const { send, sendAll, count } = await setUp(answers);
    await sendAll(names(3));

    answers['.'] = 'HANG UP';
    expect(await failureOf(send('ana'))).toMatchObject({ inDoubt: true });
    expect(count('DATA')).toBe(4);
  });

  test.each([
    ['RCPT', false],
    ['.', true],
  ])('each mail has its own deadline: silence at %s', async (command, inDoubt) => {
    fakeTimers();
    const answers: any = {};
    const { server, send, count, allClosed } = await setUp(answers, {}, { timeoutMs: 1_000 });
    await send('ana');
    vi.advanceTimersByTime(2_000);
    await send('ben');

    answers[command] = null;
    const failure = failureOf(send('cy'));
    while (count(command) < 3) await once(server.greeted[0], 'data');
    vi.advanceTimersByTime(1_000);

    expect(await failure).toMatchObject({ inDoubt, message: expect.stringMatching(/within 1 s/) });
    await allClosed();
    expect(count('MAIL')).toBe(3);
  });

  test('the wait for a connection is not taken from the time to answer', async () => {
    fakeTimers();
    const answers = { '.': null };
    const limits = { connectionsMax: 1 };
    const { server, send, count } = await setUp(answers, limits, { timeoutMs: 1_000 });
    const first = send('ana');
    while (count('.') < 1) await setImmediate();
    const second = send('ben');

    vi.advanceTimersByTime(100);
    server.greeted[0].write('250 first\r\n');
    await first;
    while (count('.') < 2) await once(server.greeted[0], 'data');
    vi.advanceTimersByTime(999);
    server.greeted[0].write('250 second\r\n');
    expect((await second).reply).toBe('250 second');
  });

  test('a mail that is cancelled while it waits for a connection never goes', async () => {
    const { answers, holds } = holding();
    const { server, send } = await setUp(answers, { connectionsMax: 1 });
    const slow = send('slow');
    await holds(1);

    const controller = new AbortController();
    const failure = failureOf(send('ana', {}, { signal: controller.signal }));
    controller.abort();
    expect(await failure).toMatchObject({ retryable: true, inDoubt: false });

    server.greeted[0].write('250 ok\r\n');
    await Promise.all([slow, send('ben')]);
    expect(server.taken).toEqual([address('ben')]);
  });
});
