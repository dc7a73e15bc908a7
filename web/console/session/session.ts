import { useSyncExternalStore } from 'react';
import type { Schema } from '../api/graphql.ts';
import { fetchJson } from '../api/http.ts';
import { badInput, Refusal } from '../api/refusal.ts';

export interface Caller {
  readonly name: string;
  readonly role: Schema<'Role'>;
  readonly keyId: string;
}

interface Session {
  /** `null` if nobody is signed in, and absent until that is known. */
  readonly caller?: Caller | null;
  /** The screen stays, with its unsaved work, behind a request to sign in again. */
  readonly hasEnded?: boolean;
  readonly error?: unknown;
}

const SIGN_IN_PROBLEMS: Readonly<Record<string, string>> = {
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

async function call(method: string, body?: object): Promise<Caller | null> {
  type Answer = { caller: Caller | null; error?: { code: string; message: string } };
  const { caller, error } = await fetchJson<Answer>(method, '/session', body);
  if (!error) return caller;

  const problem = body && SIGN_IN_PROBLEMS[error.code];
  throw problem ? badInput('key', problem) : new Refusal(error.message, error);
}

export function resumeSession(): Promise<void> {
  return call('GET').then(
    (caller) => setSession({ caller }),
    (error) => setSession({ error }),
  );
}

/** The tabs of a browser share one cookie, so each tells the others when it changes. */
const tabs = new BroadcastChannel('baton-session');

tabs.onmessage = ({ data: caller }: MessageEvent<Caller | null>) => {
  if (caller) setSession({ caller });
  else if (session.caller) setSession({ ...session, hasEnded: true });
};

export async function signIn(key: string): Promise<void> {
  const caller = await call('POST', { key });
  tabs.postMessage(caller);
  setSession({ caller });
}

export async function signOut(): Promise<void> {
  await call('DELETE');
  tabs.postMessage(null);
  setSession({ caller: null });
  // A new page forgets everything that this one has loaded.
  setTimeout(() => location.assign('/'));
}

export function signedInAgain(): Promise<void> {
  if (!session.hasEnded) setSession({ ...session, hasEnded: true });

  return new Promise((resolve) => {
    const stop = subscribe(() => {
      if (session.hasEnded || !session.caller) return;
      stop();
      resolve();
    });
  });
}
