import type { PluginFunction } from '../kit/sdk.ts';

export interface CookiesApi {
  getCookie(name: string): string | undefined;
  /** Without `seconds`, it lasts until the browser closes. */
  setCookie(name: string, value: string, seconds?: number): void;
  deleteCookie(name: string): void;
}

/** Where the browser refuses a cookie, it is kept for as long as the page lives. */
export const cookiesPlugin: PluginFunction<CookiesApi> = (plugin, _sdk, config) => {
  plugin.ns('cookies');
  const refused = new Map<string, string>();

  function read(name: string): string | undefined {
    try {
      const pair = document.cookie.split('; ').find((each) => each.startsWith(`${name}=`));
      return pair && decodeURIComponent(pair.slice(name.length + 1));
    } catch {
      return undefined;
    }
  }

  function write(name: string, value: string, seconds?: number): void {
    const domain = config.get('cookies.domain');
    const parts = [
      `${name}=${encodeURIComponent(value)}`,
      'path=/;samesite=lax',
      seconds && `max-age=${seconds}`,
      domain && `domain=${domain}`,
      location.protocol === 'https:' && 'secure',
    ];
    try {
      // biome-ignore lint/suspicious/noDocumentCookie: the Cookie Store API is asynchronous
      document.cookie = parts.filter(Boolean).join(';');
    } catch {
      // A sandboxed frame throws, and reading it back shows that.
    }

    refused.delete(name);
    if (value && read(name) !== value) refused.set(name, value);
  }

  plugin.expose({
    getCookie(name) {
      const value = refused.get(name) ?? read(name);
      plugin.emit('cookies.read', { name, value });
      return value;
    },
    setCookie(name, value, seconds) {
      write(name, String(value), seconds);
      plugin.emit('cookies.written', { name, value });
    },
    deleteCookie(name) {
      write(name, '', -1);
      plugin.emit('cookies.deleted', { name });
    },
  });
};
