// The conversation with a provider of OpenID Connect.
import * as client from 'openid-client';
import { badInput } from '../../domain/common/refusal.ts';
import type { Arrival } from '../../domain/team/commands.ts';
import { isEmailAddress } from '../../providers/email-address.ts';
import type { Network } from '../../providers/network/network.ts';

export interface Registration {
  readonly issuer: string;
  readonly clientId: string;
  readonly clientSecret: string;
}

/** What the browser keeps while it is at the provider. */
export interface Checks {
  readonly pkceCodeVerifier: string;
  readonly expectedState: string;
  readonly expectedNonce: string;
}

const LOOPBACK = ['127.0.0.1', '[::1]', 'localhost'];

function fetchThrough(network: Network): client.CustomFetch {
  return async (url, { method, headers, body }) => {
    const reply = await network.request({
      method,
      url: new URL(url),
      headers,
      body: body?.toString(),
    });
    const named = Object.entries(reply.headers).map(([name, value]): [string, string] => [
      name,
      String(value),
    ]);
    return new Response(reply.text || null, { status: reply.status, headers: named });
  };
}

/** Reads the provider's description of itself. */
export async function discover(network: Network, { issuer, clientId, clientSecret }: Registration) {
  const url = URL.parse(issuer);
  const isLocal = url?.protocol === 'http:' && LOOPBACK.includes(url.hostname);
  if (!url || (url.protocol !== 'https:' && !isLocal)) {
    throw badInput('issuer', 'The issuer must be an https:// address.');
  }

  const authenticate: client.ClientAuth = (server, ...rest) => {
    const takesPost = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    return (takesPost ? client.ClientSecretPost : client.ClientSecretBasic)(clientSecret)(
      server,
      ...rest,
    );
  };
  return client.discovery(url, clientId, undefined, authenticate, {
    [client.customFetch]: fetchThrough(network),
    execute: [
      client.enableNonRepudiationChecks,
      ...(isLocal ? [client.allowInsecureRequests] : []),
    ],
  });
}

export async function authorizationOf(provider: client.Configuration, redirectUri: string) {
  const checks: Checks = {
    pkceCodeVerifier: client.randomPKCECodeVerifier(),
    expectedState: client.randomState(),
    expectedNonce: client.randomNonce(),
  };
  const url = client.buildAuthorizationUrl(provider, {
    redirect_uri: redirectUri,
    scope: 'openid email profile',
    code_challenge: await client.calculatePKCECodeChallenge(checks.pkceCodeVerifier),
    code_challenge_method: 'S256',
    state: checks.expectedState,
    nonce: checks.expectedNonce,
  });
  return { url: url.href, checks };
}

/** Trades the code in the URL for the provider's word on who signed in. */
export async function arrivalAt(
  provider: client.Configuration,
  url: URL,
  checks: Checks,
): Promise<Arrival> {
  const tokens = await client.authorizationCodeGrant(provider, url, checks);
  const token = tokens.claims() as client.IDToken;
  const mustAsk = token.email_verified === undefined && provider.serverMetadata().userinfo_endpoint;
  const claims = mustAsk
    ? await client.fetchUserInfo(provider, tokens.access_token, token.sub)
    : token;

  const { email, email_verified: isVerified, name } = claims;
  const isUsable = isVerified === true && typeof email === 'string' && isEmailAddress(email);
  return {
    account: { issuer: token.iss, subject: token.sub },
    email: isUsable ? email.toLowerCase() : undefined,
    name: typeof name === 'string' ? name : undefined,
  };
}

/** The library wraps what the network threw, and keeps a provider's own code apart. */
export function faultIn(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  if (error.cause instanceof Error) return faultIn(error.cause);
  return 'error' in error ? `${error.message} (${error.error})` : error.message;
}
