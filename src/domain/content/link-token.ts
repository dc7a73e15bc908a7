// A token is an HMAC of its claim, then the claim encrypted with that HMAC as the IV (the SIV
// construction). So it needs no random source, cannot be altered, and hides a click's target,
// which a template may have filled with personal data.
import {
  createCipheriv,
  createHmac,
  createSecretKey,
  type KeyObject,
  timingSafeEqual,
} from 'node:crypto';
import { memoized } from '../catalog/memo.ts';

export type LinkKey = Uint8Array;

export interface LinkSubject {
  readonly profileId: string;
  /** The id of the message that holds the link. */
  readonly messageId: string;
}

export type LinkAction =
  | { readonly kind: 'open' | 'unsubscribe' | 'view' | 'report' | 'confirm' }
  /** `utm` is added on the way, so that the click is recorded with the link as it was written. */
  | { readonly kind: 'click'; readonly url: string; readonly utm?: string };

export type LinkClaim = LinkSubject & LinkAction;

const TAG_BYTES = 16;

export function signLink(key: LinkKey, claim: LinkClaim): string {
  const target = claim.kind === 'click' ? [claim.url, claim.utm].filter(Boolean) : [];
  const parts = [claim.kind, claim.profileId, claim.messageId, ...target];

  const plain = Buffer.from(JSON.stringify(parts));
  const tag = tagOf(key, plain);
  return Buffer.concat([tag, crypt(key, tag, plain)]).toString('base64url');
}

/** The claim, if the token was made with this key and is unchanged. Act on its `kind` alone. */
export function readLink(key: LinkKey, token: string): LinkClaim | undefined {
  const bytes = Buffer.from(token, 'base64url');
  if (bytes.length <= TAG_BYTES || bytes.toString('base64url') !== token) return undefined;

  const tag = bytes.subarray(0, TAG_BYTES);
  const plain = crypt(key, tag, bytes.subarray(TAG_BYTES));
  if (!timingSafeEqual(tag, tagOf(key, plain))) return undefined;

  const [kind, profileId, messageId, url, utm] = JSON.parse(plain.toString());
  return kind === 'click'
    ? { kind, profileId, messageId, url, utm }
    : { kind, profileId, messageId };
}

const keysFrom = memoized((key: LinkKey) => ({
  signing: createSecretKey(hmac(key, 'link-signing-1')),
  hiding: createSecretKey(hmac(key, 'link-hiding-1')),
}));

function tagOf(key: LinkKey, plain: Buffer): Buffer {
  return hmac(keysFrom(key).signing, plain).subarray(0, TAG_BYTES);
}

/** Counter mode is its own inverse. */
function crypt(key: LinkKey, iv: Buffer, data: Buffer): Buffer {
  return createCipheriv('aes-256-ctr', keysFrom(key).hiding, iv).update(data);
}

function hmac(key: LinkKey | KeyObject, data: string | Buffer): Buffer {
  return createHmac('sha256', key).update(data).digest();
}
