import { DAY_SECONDS, uuid } from '../browser.ts';
import type { Values } from '../kit/config.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { ConsentApi } from './consent.ts';
import type { CookiesApi } from './cookies.ts';

export interface VisitorApi {
  /** Gives no id while the tag may not track. */
  getid(callback?: (id: string | undefined) => void): Promise<string | undefined>;
  setid(id: string): void;
  /** For a logout: what follows belongs to a new visitor. */
  reset(): void;
  clearCookies(): void;
  visitor: {
    id(): string | undefined;
    /** Starts the visit, or makes it last longer. */
    sessionId(): string | undefined;
    /** Takes a new id if the event names another person than the last one did. */
    recognize(event: Values): void;
  };
}

const LIFE_SECONDS = 90 * DAY_SECONDS;
const PERSON_COOKIE = 'seerwho';
// Highest rank first, as the server has them.
const IDENTIFIERS = 'userId customId customId2 customId3 username email emailHash'.split(' ');

/** Enough to tell two people apart, and too little to say who either is. */
function fingerprint(identifier: unknown): string {
  const text = `${identifier}`.trim().toLowerCase();
  if (/^(|null|undefined|false|anonymous|guest)$/.test(text)) return '';
  return `${[...text].reduce((hash, letter) => (hash * 131 + letter.charCodeAt(0)) % 999_983, 0)}`;
}

export const visitorPlugin: PluginFunction<VisitorApi, CookiesApi & ConsentApi> = (
  plugin,
  sdk,
  config,
) => {
  plugin.ns('visitor');
  plugin.defaults({ cookie: 'seerid', sesname: 'seerses', sessecs: 1800 });

  /** An id from `setid` that waits for consent. */
  let chosen: string | undefined;
  let announced: string | undefined;

  function renew(cookie: string, seconds: number, replacement?: string): string | undefined {
    if (!sdk.isTracking()) return undefined;
    const value = replacement || sdk.getCookie(cookie) || uuid();
    sdk.setCookie(cookie, value, seconds);
    return value;
  }

  function id(): string | undefined {
    const current = renew(config.get('cookie'), LIFE_SECONDS, chosen);
    if (current) chosen = undefined;
    if (current && current !== announced) {
      announced = current;
      // The snippet's `pageView()` comes before the page's own `on('getid')`.
      queueMicrotask(() => plugin.emit('getid', current));
    }
    return current;
  }

  function reset(): void {
    chosen = undefined;
    sdk.deleteCookie(config.get('cookie'));
    sdk.deleteCookie(config.get('sesname'));
    sdk.deleteCookie(PERSON_COOKIE);
    plugin.emit('cookies.cleared');
    plugin.emit('visitor.reset');
  }

  function recognize(event: Values): void {
    const named = IDENTIFIERS.map((kind) => fingerprint(event[kind]));
    named[0] ||= fingerprint(event.user_id ?? event.userid);
    let known = sdk.getCookie(PERSON_COOKIE)?.split('.') ?? [];

    // The highest kind that both have decides, so one user id may change its email.
    const rank = named.findIndex((mark, index) => mark && known[index]);
    if (named[rank] !== known[rank]) {
      reset();
      known = [];
    }

    const marks = named.map((mark, index) => mark || known[index]);
    if (marks.some(Boolean)) sdk.setCookie(PERSON_COOKIE, marks.join('.'), LIFE_SECONDS);
  }

  sdk.on('consent.revoked', reset);

  plugin.expose({
    async getid(callback) {
      announced = undefined;
      const current = await id();
      callback?.(current);
      return current;
    },
    setid(given) {
      if (!fingerprint(given)) throw new Error(`"${given}" is no id.`);
      const previous = sdk.getCookie(config.get('cookie'));
      if (previous && previous !== `${given}`) reset();
      chosen = `${given}`;
      id();
    },
    reset,
    clearCookies: reset,
    visitor: {
      id,
      sessionId: () => renew(config.get('sesname'), config.get('sessecs')),
      recognize,
    },
  });
};
