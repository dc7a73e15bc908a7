import { createPrivateKey, createPublicKey, generateKeyPair, type KeyObject } from 'node:crypto';
import { domainToASCII } from 'node:url';
import { promisify } from 'node:util';
import type { JsonObject } from '../../domain/common/json.ts';
import { stableId } from '../digest.ts';
import type { DkimIdentity } from '../sender-dns/dkim.ts';
import { isDomain, isSelector } from '../sender-dns/domain.ts';
import { secret, textField } from '../setting-fields.ts';

const BITS = 2_048;
const BITS_MIN = 1_024;

export const dkimFields = {
  dkimDomain: textField(
    'DKIM domain',
    'To have Baton sign, enter the domain of the from address. “Check DNS” then shows the record to publish.',
  )
    .refine(isDomain, 'This must be a domain, such as example.com.')
    .optional(),
  dkimSelector: textField('DKIM selector', 'Made from the key if there is none.')
    .refine(isSelector, 'A selector has only letters, digits, "-", "_" and dots.')
    .optional(),
  dkimPrivateKey: secret(
    textField('DKIM private key', 'Generated if there is none.')
      .refine(privateKeyIn, `This must be an RSA private key of at least ${BITS_MIN} bits, as PEM.`)
      .optional(),
  ),
};

export interface DkimKey extends DkimIdentity {
  readonly privateKey: KeyObject;
}

export async function withDkimKey(settings: JsonObject): Promise<JsonObject> {
  if (!settings.dkimDomain || settings.dkimPrivateKey) return settings;
  const { privateKey } = await promisify(generateKeyPair)('rsa', { modulusLength: BITS });
  return { ...settings, dkimPrivateKey: `${privateKey.export({ type: 'pkcs8', format: 'pem' })}` };
}

export function dkimKeyOf(
  settings: Partial<Record<keyof typeof dkimFields, string>>,
): DkimKey | undefined {
  const { dkimDomain, dkimSelector, dkimPrivateKey = '' } = settings;
  const privateKey = dkimDomain && privateKeyIn(dkimPrivateKey);
  if (!privateKey) return undefined;

  const publicKey = createPublicKey(privateKey)
    .export({ type: 'spki', format: 'der' })
    .toString('base64');
  // So that two connections of one domain, or an old key and a new one, never share a record.
  const selector = dkimSelector ?? `baton-${stableId(publicKey).slice(0, 8)}`;
  return { domain: domainToASCII(dkimDomain), selector, publicKey, privateKey };
}

/** A password field drops the line breaks of what is pasted into it. */
function privateKeyIn(pem: string): KeyObject | undefined {
  const type = pem.includes('BEGIN RSA') ? 'pkcs1' : 'pkcs8';
  const der = Buffer.from(pem.replaceAll(/-----[A-Z ]+-----/g, ''), 'base64');
  try {
    const key = createPrivateKey({ key: der, format: 'der', type });
    const bits = key.asymmetricKeyDetails?.modulusLength ?? 0;
    return key.asymmetricKeyType === 'rsa' && bits >= BITS_MIN ? key : undefined;
  } catch {
    return undefined;
  }
}
