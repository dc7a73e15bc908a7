import type { Socket } from 'node:net';
import type { Readable, Transform } from 'node:stream';
import type { NodemailerError } from 'nodemailer';
import SMTPConnection from 'nodemailer/lib/smtp-connection';
import { SECOND_MS } from '../../domain/common/time.ts';
import { Deadline } from '../network/deadline.ts';
import type { Network } from '../network/network.ts';
import { inDoubt, ProviderError } from '../provider-error.ts';
import { mayBeOfSession, smtpFailure } from './failure.ts';
import type { MimeMail } from './mime.ts';
import type { Server } from './settings.ts';

const QUIT_MS = SECOND_MS;

/** The server has ended a session that was kept open, or wants no more mail in it. It did not take this mail. */
export const SPENT = Symbol('spent');

type Done<T> = (error?: NodemailerError | null, result?: T) => void;

/** One guarded connection that has greeted and signed in, and takes one mail at a time. */
export class Session {
  /** Resolves when the socket has closed, whichever side closed it. */
  readonly closed: Promise<void>;
  readonly #socket: Socket;
  readonly #server: Server;
  readonly #timeoutMs: number;
  readonly #smtp: SMTPConnection;
  #isFresh = true;
  #hasGoneOut = false;
  #onError: (error: Error) => void = ignore;

  static async open(network: Network, server: Server, cancel?: AbortSignal): Promise<Session> {
    const socket = await network.connect(server.host, server.port, cancel);
    const session = new Session(socket, server, network.timeoutMs);
    const limit = new Deadline(server.host, network.timeoutMs, cancel);
    try {
      await session.#signIn(limit);
      return session;
    } catch (error) {
      session.#destroy();
      throw session.#failureOf(error);
    } finally {
      limit.release();
    }
  }

  private constructor(socket: Socket, server: Server, timeoutMs: number) {
    const { user, password, ...options } = server;
    // While a mail is on its way, the timer of its deadline keeps the process alive.
    this.#socket = socket.unref().on('error', ignore);
    this.#server = server;
    this.#timeoutMs = timeoutMs;
    this.closed = new Promise((resolve) => socket.once('close', () => resolve()));

    const logger = onMessageWritten(() => {
      this.#hasGoneOut = true;
    });
    this.#smtp = new SMTPConnection({ ...options, connection: socket, logger });
    this.#smtp.on('error', (error) => this.#onError(error));
  }

  /** Resolves to the server's reply. After any other outcome the session is closed. */
  async send({ envelope, source }: MimeMail, cancel?: AbortSignal): Promise<string | typeof SPENT> {
    const limit = new Deadline(this.#server.host, this.#timeoutMs, cancel);
    this.#hasGoneOut = false;
    try {
      // Nodemailer writes its progress into the envelope.
      const sent = await this.#run<SMTPConnection.SentMessageInfo>(limit, (done) =>
        this.#smtp.send({ ...envelope }, this.#asItIs(source), done),
      );
      this.#isFresh = false;
      return sent?.response ?? '';
    } catch (error) {
      const isAnswer = error instanceof Error && 'responseCode' in error;
      if (isAnswer) this.quit();
      else this.#destroy();

      const failure = this.#failureOf(error);
      if (this.#hasGoneOut && !isAnswer) throw inDoubt(failure);
      if (!this.#isFresh && !limit.reason && mayBeOfSession(error as Error)) return SPENT;
      throw failure;
    } finally {
      limit.release();
    }
  }

  /** Lets the server close first, so that it no longer counts this connection when `closed` resolves. */
  quit(): void {
    this.#smtp.quit();
    const timer = setTimeout(() => this.#destroy(), QUIT_MS).unref();
    this.closed.then(() => clearTimeout(timer));
  }

  /** A server may end a session that waits, even before its first mail. */
  markIdle(): void {
    this.#isFresh = false;
  }

  /** Passes nodemailer's search for dots and bare line ends by, and writes the mail with its end. */
  #asItIs(source: Buffer): Readable {
    const pipe = (escaper: Transform) => {
      const socket = this.#smtp._socket || undefined;
      socket?.cork();
      escaper.push(source);
      escaper.end();
      socket?.uncork();
    };
    return { pipe } as Readable;
  }

  async #signIn(limit: Deadline): Promise<void> {
    const { user, password: pass } = this.#server;
    await this.#run(limit, (done) => this.#smtp.connect(done));
    if (!user || !this.#smtp.allowsAuth) return;
    await this.#run(limit, (done) => this.#smtp.login({ user, pass }, done));
  }

  /** Nodemailer reports a refusal to the callback, and a broken connection as an event. */
  #run<T>(limit: Deadline, start: (done: Done<T>) => void): Promise<T | undefined> {
    return limit.race(
      new Promise((resolve, reject) => {
        if (limit.reason) throw limit.reason;
        this.#onError = reject;
        start((error, result) => (error ? reject(error) : resolve(result)));
      }),
    );
  }

  #destroy(): void {
    this.#smtp.close();
    this.#socket.destroy();
  }

  #failureOf(error: unknown): ProviderError {
    if (error instanceof ProviderError) return error;
    if (error instanceof Error) return smtpFailure(error, this.#server.password);
    throw error;
  }
}

function ignore() {}

/** Nodemailer tells only its logger that the end of a message has been written. */
function onMessageWritten(listener: () => void) {
  const info = (entry: { tnx?: string }) => entry.tnx === 'message' && listener();
  return { trace: ignore, debug: ignore, info, warn: ignore, error: ignore, fatal: ignore };
}
