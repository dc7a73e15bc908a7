import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { vi } from 'vitest';
import { ProviderError } from '../../../src/providers/provider-error.ts';
import { smtp } from '../../../src/providers/smtp/smtp.ts';
import type { TestBaton } from '../baton.ts';

/** By command. They are read at each command, so a test may change them. */
export type Answers = Record<
  string,
  string | null | ((recipient: string) => string | null | undefined)
>;

interface Limits {
  /** A connection beyond these is answered with `turnAway`, or not at all if that is null. */
  connectionsMax?: number;
  turnAway?: string | null;
  /** A mail beyond these on one connection is answered with `enough`: a command and its answer. */
  mailsMax?: number;
  enough?: [string, string];
}

/**
 * An SMTP server for the failures that Mailpit cannot give. `null` leaves a command unanswered,
 * and `HANG UP` ends the connection. The end of a message is the command `.`.
 */
export async function startRefusingSmtp(answers: Answers, limits: Limits = {}) {
  const { connectionsMax = Infinity, turnAway = '421 4.7.0 Too many connections' } = limits;
  const { mailsMax = Infinity, enough = ['MAIL', '421 4.7.0 Too many messages'] } = limits;
  /** The connections that it greeted, and of those, the ones that are still open. */
  const greeted: Socket[] = [];
  const open = new Set<Socket>();
  const commands: string[] = [];
  const greetings: string[] = [];
  /** The recipients of the mails that it took. */
  const taken: string[] = [];
  /** The mails that reached a mailbox: those that it took, and those that it hung up after. */
  const received: { recipient: string; text: string }[] = [];

  const server = createServer((socket) => {
    socket.setNoDelay().on('error', () => {});
    if (open.size >= connectionsMax) {
      if (turnAway !== null) socket.end(`${turnAway}\r\n`);
      return;
    }
    greeted.push(socket);
    open.add(socket.on('close', () => open.delete(socket)));

    let mails = 0;
    let isInMessage = false;
    let recipient = '';
    let text = '';
    socket.write('220 ready\r\n');
    createInterface(socket)
      .on('error', () => {})
      .on('line', (line) => {
        if (isInMessage && line !== '.') {
          text += `${line}\n`;
          return;
        }
        const command = line.split(' ')[0];
        commands.push(command);
        if (command === 'EHLO') greetings.push(line);
        if (command === 'RCPT') recipient = /<(.*)>/.exec(line)[1];
        if (command === 'MAIL') mails++;

        const given = mails > mailsMax && command === enough[0] ? enough[1] : answers[command];
        const usual = command === 'DATA' ? '354 go on' : '250 ok';
        const chosen = typeof given === 'function' ? given(recipient) : given;
        const answer = chosen === undefined ? usual : chosen;
        isInMessage = answer?.startsWith('354') ?? false;
        if (answer === null) return;
        if (command === '.' && answer.startsWith('250')) taken.push(recipient);
        if (command === '.' && /^(250|HANG UP)/.test(answer)) received.push({ recipient, text });
        if (command === 'DATA') text = '';
        if (answer === 'HANG UP') socket.destroy();
        else if (command === 'QUIT') socket.end('221 bye\r\n');
        else socket.write(`${answer}\r\n`);
      });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');

  const { port } = server.address() as AddressInfo;
  return {
    settings: { host: '127.0.0.1', port, from: 'shop@example.com' },
    greeted,
    open,
    commands,
    greetings,
    taken,
    received,
    close: () => void server.close(),
  };
}

/** Runs the due sends with the adapter reporting each reply as release 0.1 did: as a dead mailbox. */
export async function bounceAsFirstRelease(baton: TestBaton, replyTo: (email: string) => string) {
  const adapter = vi.spyOn(smtp.send, 'deliver').mockImplementation(async (_, { to }) => {
    const failure = `Can't send mail - all recipients were rejected: ${replyTo(to.identifiers.email)}`;
    const facts = { retryable: false, addressGone: true, ofMessage: true };
    throw new ProviderError(`The mail server failed: ${failure}`, facts);
  });
  await baton.runJobs();
  adapter.mockRestore();
}
