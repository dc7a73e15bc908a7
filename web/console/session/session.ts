import { useSyncExternalStore } from 'react';
import type { Schema } from '../api/graphql.ts';
import { fetchJson } from '../api/http.ts';
import { badInput, Refusal, type RefusalFacts } from '../api/refusal.ts';

export interface Caller {
  readonly name: string;
  readonly role: Schema<'Role'>;
  readonly personalData: boolean;
  readonly keyId?: string;
  readonly userId?: string;
  readonly hasPassword?: boolean;
}

/** How one can sign in here. */
export interface Ways {
  readonly hasUsers: boolean;
  readonly singleSignOn: boolean;
  readonly password: boolean;
  readonly resetByMail: boolean;
}

interface Session {
  /** `null` if nobody is signed in, and absent until that is known. */
  readonly caller?: Caller | null;
  readonly ways?: Ways;
  /** The screen stays, with its unsaved work, behind a request to sign in again. */
  readonly hasEnded?: boolean;
  readonly error?: unknown;
}

type Answer = Required<Pick<Session, 'caller' | 'ways'>>;

const KEY_PROBLEMS: Readonly<Record<string, string>> = {
  UNAUTHENTICATED: 'This key is unknown, or has been revoked.',
  FORBIDDEN: 'This key is for sending events. Use an admin, editor or viewer key.',
};

let session: Session = {};
const listeners = new Set<() => void>();

function subscribe(listener: () => void) {
  listeners.add(listener);
  return () => listeners.delete(listener);
}

function setSession(next: Session): void {
  session = next;
  for (const listener of listeners) listener();
}

export function useSession(): Session {
  return useSyncExternalStore(subscribe, () => session);
}

let lastCall: Promise<unknown> = Promise.resolve();

/** One at a time, so that none goes with a cookie that another is replacing. */
export async function callSession<Result = Answer>(
  method: string,
  path: string,
  body?: object,
): Promise<Result> {
  type Reply = Result & { error?: RefusalFacts & { message: string } };
  const call = lastCall.then(() => fetchJson<Reply>(method, `/session${path}`, body));
  lastCall = call.catch(() => {});

  const reply = await call;
  if (reply.error) throw new Refusal(reply.error.message, reply.error);
  return reply;
}

/** The tabs of a browser share one cookie, so each tells the others when it changes. */
const tabs = new BroadcastChannel('baton-session');

/** A screen that is open stays so, behind the request to sign in. */
function takeIn({ caller, ways }: Answer): void {
  setSession(caller || !session.caller ? { caller, ways } : { ...session, ways, hasEnded: true });
}

tabs.onmessage = ({ data }: MessageEvent<Answer>) => takeIn(data);

function begin(answer: Answer): void {
  // Single sign-on ends in a new page, which may be a second tab.
  if (answer.caller) tabs.postMessage(answer);
  setSession(answer);
}

export function resumeSession(): Promise<void> {
  return callSession('GET', '').then(begin, (error) => setSession({ error }));
}

/** Whether it still stands, perhaps with other rights or a new cookie. */
export async function checkSession(): Promise<boolean> {
  const answer = await callSession('GET', '');
  takeIn(answer);
  return answer.caller !== null;
}

export async function signInWithKey(key: string): Promise<void> {
  const answer = await callSession('POST', '', { key }).catch((error) => {
    const problem = error instanceof Refusal && KEY_PROBLEMS[error.facts.code];
    throw problem ? badInput('key', problem) : error;
  });
  begin(answer);
}

export async function signInWithPassword(email: string, password: string): Promise<void> {
  begin(await callSession('POST', '', { email, password }));
}

export async function redeemLink(token: string, password: string, name?: string): Promise<void> {
  begin(await callSession('POST', '/password', { token, password, name }));
}

export async function changePassword(current: string, password: string): Promise<void> {
  begin(await callSession('PUT', '/password', { current, password }));
}

export async function signOut(): Promise<void> {
  const answer = await callSession('DELETE', '');
  tabs.postMessage(answer);
  setSession(answer);
  // A new page forgets everything that this one has loaded.
  setTimeout(() => location.assign('/'));
}

export async function signedInAgain(): Promise<void> {
  if (!session.hasEnded && (await checkSession())) return;

  return new Promise((resolve) => {
    const stop = subscribe(() => {
      if (session.hasEnded || !session.caller) return;
      stop();
      resolve();
    });
  });
}
