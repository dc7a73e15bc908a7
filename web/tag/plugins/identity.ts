import type { Values } from '../kit/config.ts';
import type { PluginFunction } from '../kit/sdk.ts';
import type { VisitorApi } from './visitor.ts';

export interface IdentityApi {
  identity: {
    /** The site's proof of who is signed in. It is never stored, so each page gives it again. */
    token(): string | undefined;
    /** Takes the token out of an event that is about to be sent, and gives the one that proves it. */
    take(event: Values): string | undefined;
  };
}

/** Only to notice another person at this browser. The server checks the token. */
function claimsOf(token: string): Values {
  try {
    const bytes = atob(`${token.split('.')[1]}`.replace(/-/g, '+').replace(/_/g, '/'));
    const text = new TextDecoder().decode(Uint8Array.from(bytes, (byte) => byte.charCodeAt(0)));
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}

export const identityPlugin: PluginFunction<IdentityApi, VisitorApi> = (plugin, sdk, config) => {
  plugin.ns('identity');
  const { recognize } = sdk.visitor;
  let token: string | undefined;

  sdk.on('sdk:init', () => {
    token = config.get('identityToken');
  });
  sdk.on('visitor.reset', () => {
    token = undefined;
  });

  function take(event: Values): string | undefined {
    const given = (event.identityToken as string | undefined) || token;
    delete event.identityToken;

    const { sub: userId, email } = given ? claimsOf(given) : ({} as Values);
    recognize({ userId, email });
    token = given;
    // If the event names someone else, the reset drops the token.
    recognize({ ...event, userId: event.userId ?? event.user_id ?? event.userid ?? userId });

    const proof = token;
    if (proof && event.event === 'logout') {
      token = undefined;
      plugin.emit('identity.dropped');
    }
    return proof;
  }

  plugin.expose({ identity: { token: () => token, take } });
};
