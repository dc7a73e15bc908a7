import type { Tag } from '../index.ts';
import { byId } from './inspector.ts';

/** What the shop's server answers a sign-in with. A real shop writes it into each page. */
interface Account {
  email: string;
  token: string;
}

const STORAGE_KEY = 'demo_account';

export function storedAccount(): Account | undefined {
  return JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? 'null') ?? undefined;
}

export function showAccount(account: Account | undefined): void {
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify(account ?? null));
  byId('account').textContent = account ? 'Sign out' : 'Sign in';
  byId('proof').textContent = account
    ? `${account.email}, proven by a token from the shop's server.`
    : 'An unproven browser. It sees only what it has done itself.';
}

export async function signInOrOut(jstag: Tag): Promise<void> {
  if (storedAccount()) {
    jstag.send({ event: 'logout' });
    jstag.reset();
    jstag.pageView();
    return showAccount(undefined);
  }

  const account: Account = await (await fetch('/demo/sign-in', { method: 'POST' })).json();
  jstag.send({ event: 'login', identityToken: account.token });
  showAccount(account);
}
