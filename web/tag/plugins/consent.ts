import { DAY_SECONDS } from '../browser.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { CookiesApi } from './cookies.ts';

export interface ConsentApi {
  optIn(): void;
  /** Stops all tracking, and forgets the visitor. */
  optOut(): void;
  /** Whether the tag may set cookies and make requests. */
  isTracking(): boolean;
}

const COOKIE = 'seerconsent';
const LIFE_SECONDS = 365 * DAY_SECONDS;

export const consentPlugin: PluginFunction<ConsentApi, CookiesApi> = (plugin, sdk, config) => {
  plugin.ns('consent');
  const isRequired = () => config.get('requireConsent');

  plugin.expose({
    isTracking: () => (sdk.getCookie(COOKIE) ?? (isRequired() ? 'no' : 'yes')) === 'yes',
    optIn() {
      sdk.setCookie(COOKIE, 'yes', LIFE_SECONDS);
      plugin.emit('consent.granted');
    },
    optOut() {
      plugin.emit('consent.revoking');
      if (isRequired()) sdk.deleteCookie(COOKIE);
      else sdk.setCookie(COOKIE, 'no', LIFE_SECONDS);
      plugin.emit('consent.revoked');
    },
  });
};
