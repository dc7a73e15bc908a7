import { isJsonObject, type Json } from '../../domain/common/json.ts';

const TOKEN_KEY = 'identityToken';
/** Where senders put it: the event itself, or a group that their library lets them fill. */
const GROUPS = ['profile', 'context', 'traits', 'properties'];
const DEPTH_MAX = 2;

export interface Unwrapped {
  readonly event: unknown;
  readonly token?: Json;
}

/** Takes the identity token out of an event as it was sent, so that it is never stored. */
export function withoutToken(sent: unknown, depth = 0): Unwrapped {
  if (!isJsonObject(sent)) return { event: sent };

  let event = sent;
  let token: Json | undefined;
  if (Object.hasOwn(sent, TOKEN_KEY)) ({ [TOKEN_KEY]: token, ...event } = sent);

  for (const group of depth < DEPTH_MAX ? GROUPS : []) {
    const inner = withoutToken(sent[group], depth + 1);
    if (inner.event === sent[group]) continue;
    event = { ...event, [group]: inner.event as Json };
    token ||= inner.token;
  }
  return { event, token: token || undefined };
}
