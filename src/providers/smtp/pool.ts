// Keeps SMTP sessions open between mails. Nodemailer's own pool does not fit: it queues mails behind
// a fixed number of connections, sends them again by itself, and cannot say whether one went out.
import { type Instant, SECOND_MS } from '../../domain/common/time.ts';
import { Deadline } from '../network/deadline.ts';
import type { Network } from '../network/network.ts';
import type { ProviderContext } from '../provider.ts';
import type { MimeMail } from './mime.ts';
import { Session, SPENT } from './session.ts';
import type { Server } from './settings.ts';

const IDLE_MS = 5 * SECOND_MS;
/** How long no more connections are asked of a server that has refused one. */
const CEILING_MS = 10 * SECOND_MS;

const pools = new WeakMap<Network, Map<string, Pool>>();

/** Resolves to the server's reply. A mail is offered again only if it is sure not to have gone. */
export async function sendPooled(
  context: ProviderContext,
  server: Server,
  mail: MimeMail,
  isUrgent: boolean,
): Promise<string> {
  // Apart from the mail's own deadline, so that a long wait cannot leave it in doubt.
  const wait = new Deadline(server.host, context.network.timeoutMs, context.signal);
  try {
    // Each round uses up a session, and a new one is never spent.
    for (;;) {
      if (wait.reason) throw wait.reason;
      const pool = poolOf(context, server);
      const session = await pool.acquire(wait, isUrgent);
      const reply = await session.send(mail, context.signal);
      if (reply === SPENT) continue;
      pool.release(session);
      return reply;
    }
  } finally {
    wait.release();
  }
}

function poolOf({ network, now }: ProviderContext, server: Server): Pool {
  const byServer = pools.get(network) ?? new Map<string, Pool>();
  pools.set(network, byServer);

  const key = JSON.stringify(server);
  const open = () => Session.open(network, server);
  const pool = byServer.get(key) ?? new Pool(open, now, () => byServer.delete(key));
  byServer.set(key, pool);
  return pool;
}

interface Waiter {
  readonly isUrgent: boolean;
  resolve(session: Session): void;
  reject(error: unknown): void;
}

/** Opens a session for each mail that finds none idle. The mail takes the first that is free. */
class Pool {
  readonly #openSession: () => Promise<Session>;
  readonly #now: () => Instant;
  readonly #onEmpty: () => void;
  /** From their greeting until their socket has closed. */
  readonly #open = new Set<Session>();
  #opening = 0;
  /** The last is used first, so that those that are not needed time out. */
  #idle: { readonly session: Session; readonly timer: NodeJS.Timeout }[] = [];
  #waiters: Waiter[] = [];
  #ceiling = { size: 0, until: Number.NEGATIVE_INFINITY };

  constructor(openSession: () => Promise<Session>, now: () => Instant, onEmpty: () => void) {
    this.#openSession = openSession;
    this.#now = now;
    this.#onEmpty = onEmpty;
  }

  get #size(): number {
    return this.#open.size + this.#opening;
  }

  async acquire(wait: Deadline, isUrgent: boolean): Promise<Session> {
    const idle = this.#idle.pop();
    if (idle) {
      clearTimeout(idle.timer);
      return idle.session;
    }

    return new Promise((resolve, reject) => {
      const waiter = { isUrgent, resolve, reject };
      this.#waiters.push(waiter);
      wait.whenPassed((reason) => {
        this.#waiters = this.#waiters.filter((other) => other !== waiter);
        reject(reason);
      });
      this.#resize();
    });
  }

  release(session: Session): void {
    if (!this.#open.has(session)) return;

    const firstUrgent = this.#waiters.findIndex(({ isUrgent }) => isUrgent);
    const [waiter] = this.#waiters.splice(Math.max(firstUrgent, 0), 1);
    if (waiter) {
      waiter.resolve(session);
      return;
    }

    const retire = () => {
      this.#dropIdle(session);
      session.quit();
    };
    session.markIdle();
    this.#idle.push({ session, timer: setTimeout(retire, IDLE_MS).unref() });
  }

  #resize(): void {
    const { size, until } = this.#ceiling;
    const sizeMax = this.#now() < until ? size : Number.POSITIVE_INFINITY;
    while (this.#opening < this.#waiters.length && this.#size < sizeMax) void this.#grow();
    if (this.#size === 0) this.#onEmpty();
  }

  async #grow(): Promise<void> {
    const wasAlone = this.#size === 0;
    this.#opening++;
    try {
      const session = await this.#openSession();
      this.#opening--;
      this.#open.add(session);
      session.closed.then(() => this.#remove(session));
      this.release(session);
    } catch (error) {
      this.#opening--;
      // Beside other connections, it may only have been one too many.
      if (wasAlone && this.#size === 0) {
        for (const waiter of this.#waiters.splice(0)) waiter.reject(error);
      }
      this.#ceiling = { size: Math.max(this.#size, 1), until: this.#now() + CEILING_MS };
    }
    this.#resize();
  }

  #remove(session: Session): void {
    this.#open.delete(session);
    this.#dropIdle(session);
    this.#resize();
  }

  #dropIdle(session: Session): void {
    clearTimeout(this.#idle.find((idle) => idle.session === session)?.timer);
    this.#idle = this.#idle.filter((idle) => idle.session !== session);
  }
}
