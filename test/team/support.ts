import { once } from 'node:events';
import { onTestFinished } from 'vitest';
import WebSocket from 'ws';
import { Client } from '../support/client.ts';

export const PASSWORD = 'correct horse battery';

/** A client with cookies in place of a key, as the console is. */
export class Browser extends Client {
  readonly cookies = new Map<string, string>();

  constructor(server: Client) {
    super(() => server.url, undefined);
  }

  private get headers() {
    return { origin: this.url, cookie: [...this.cookies].map((pair) => pair.join('=')).join('; ') };
  }

  override async fetch(path: string, init: RequestInit = {}) {
    const headers = { ...this.headers, ...init.headers };
    const response = await fetch(new URL(path, this.url), { ...init, headers, redirect: 'manual' });
    for (const cookie of response.headers.getSetCookie()) {
      const [, name, value] = /^([^=]+)=([^;]*)/.exec(cookie);
      this.cookies.set(name, value);
    }
    return response;
  }

  async call(method: string, path: string, body?: object) {
    const headers = body && { 'content-type': 'application/json' };
    const response = await this.fetch(path, { method, headers, body: JSON.stringify(body) });
    return { status: response.status, ...(await response.json()) };
  }

  signIn = (email: string, password = PASSWORD) =>
    this.call('POST', '/session', { email, password });

  follow(link: string, password = PASSWORD) {
    return this.call('POST', '/session/password', { token: link.split('#')[1], password });
  }

  /** Who the server takes them for, if anyone. */
  async me() {
    return (await this.request('{ me { name role } }')).data?.me;
  }

  /** The same cookies, at this or another node. */
  copyAt(server: Client): Browser {
    const copy = new Browser(server);
    for (const [name, value] of this.cookies) copy.cookies.set(name, value);
    return copy;
  }

  async openSocket() {
    const url = `${this.url.replace('http', 'ws')}/graphql`;
    const socket = new WebSocket(url, 'graphql-transport-ws', { headers: this.headers });
    onTestFinished(() => socket.terminate());
    await once(socket, 'open');
    socket.send('{"type":"connection_init"}');
    await once(socket, 'message');
    return { closeCode: once(socket, 'close').then(([code]) => code) };
  }
}

export async function invite(admin: Client, email: string, role = 'EDITOR', name?: string) {
  const { inviteUser } = await admin.graphql(
    'mutation ($input: InviteUserInput!) { inviteUser(input: $input) { url mailProblem } }',
    { input: { email, role, name } },
  );
  return inviteUser;
}

/** A user at example.com, signed in. */
export async function join(admin: Client, name: string, role = 'EDITOR') {
  const browser = new Browser(admin);
  const email = `${name.split(' ')[0].toLowerCase()}@example.com`;
  await browser.follow((await invite(admin, email, role, name)).url);
  return browser;
}
