import { SECOND_MS } from '../browser.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { IdentityApi } from './identity.ts';

export interface ServerApi {
  server: {
    /** `{account}` in the path stands for the `cid` option. */
    url(path: string, query?: Record<string, string | number>): string;
    /** A GET, or a POST of `body`. It rejects only if the server does not answer. */
    request(url: string, body?: unknown, headers?: HeadersInit): Promise<Response>;
    /** Asks a personalization route, and gives its `data`. It rejects on a refusal. */
    personalize<T>(path: string, body?: unknown): Promise<T>;
  };
}

/** Browsers let 64 KB outlive the page, and a character takes at most three bytes. */
export const KEEPALIVE_LENGTH_MAX = 20_000;
const TIMEOUT_MS = 20 * SECOND_MS;

export const serverPlugin: PluginFunction<ServerApi, IdentityApi> = (plugin, sdk, config) => {
  plugin.ns('server');
  plugin.defaults({ cid: 'default' });

  const server: ServerApi['server'] = {
    url(path, query) {
      const base = config.get('url', config.get('src', '').replace(/\/(api\/tag\/|tag\.js).*/, ''));
      const key = config.get<string>('key');
      const search = new URLSearchParams({ ...query, ...(key && { key }) } as never);
      return `${base.replace(/\/$/, '')}${path.replace('{account}', config.get('cid'))}?${search}`;
    },

    request(url, body, headers) {
      // Sent as text and with no headers of its own, it needs no preflight.
      const text = JSON.stringify(body);
      return fetch(url, {
        method: body ? 'POST' : 'GET',
        body: text,
        headers,
        credentials: 'omit',
        keepalive: text?.length < KEEPALIVE_LENGTH_MAX,
        signal: AbortSignal.timeout?.(TIMEOUT_MS),
      });
    },

    async personalize(path, body) {
      const url = server.url(`/api/personalize/{account}/${path}`, { url: location.href });
      const token = sdk.identity.token();
      const response = await server.request(url, body, token ? { 'identity-token': token } : {});
      const { data, message } = await response.json();
      if (!response.ok) throw new Error(message);
      return data;
    },
  };
  plugin.expose({ server });
};
