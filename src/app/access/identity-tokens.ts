// An identity token is a site's own word that a browser belongs to a user: an HS256 JWT.
import { hkdfSync } from 'node:crypto';
import { errors, type JWTPayload, jwtVerify, SignJWT } from 'jose';
import { normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import type { Proof, TokenCheck } from '../../domain/activity/proof.ts';
import { conflict, Refusal } from '../../domain/common/refusal.ts';
import type { Instant } from '../../domain/common/time.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { retiredHolding } from '../../domain/identity/new-address.ts';
import { spellingInUse } from '../../domain/identity/spellings.ts';
import { rotateIdentitySecret } from '../../domain/settings/commands.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { Caller } from './permissions.ts';

type Deps = Basics & Uses<'change' | 'hashKey' | 'identitySecret' | 'keyOf'> & Reads<'profiles'>;

const ALGORITHM = 'HS256';
const SECRET_BYTES = 32;

export interface IdentitySecret {
  readonly value: string;
  /** `BATON_IDENTITY_SECRET` gives it. */
  readonly isFixed: boolean;
}

/** A generated secret is derived from the log's key, so every node and every backup has it. */
function secretOf({
  identitySecret,
  hashKey,
  catalog,
}: Basics & Uses<'hashKey' | 'identitySecret'>): string {
  if (identitySecret !== undefined) return identitySecret;
  const salt = catalog.settings.identitySalt;
  return Buffer.from(hkdfSync('sha256', hashKey, salt, 'identity', SECRET_BYTES)).toString('hex');
}

export function showIdentitySecret(app: Deps, caller: Caller): IdentitySecret {
  app.authorize(caller, 'administer');
  return { value: secretOf(app), isFixed: app.identitySecret !== undefined };
}

export async function replaceIdentitySecret(app: Deps, caller: Caller): Promise<IdentitySecret> {
  if (showIdentitySecret(app, caller).isFixed) {
    throw conflict('BATON_IDENTITY_SECRET gives the secret. Change it there.');
  }
  await app.change(caller, rotateIdentitySecret, 'administer');
  return showIdentitySecret(app, caller);
}

export function signIdentity(
  app: Basics & Uses<'hashKey' | 'identitySecret'>,
  { userId, email }: Proof,
  expiry: Instant,
): Promise<string> {
  return new SignJWT({ sub: userId, email })
    .setProtectedHeader({ alg: ALGORITHM })
    .setExpirationTime(new Date(expiry))
    .sign(Buffer.from(secretOf(app)));
}

export async function checkToken(app: Deps, token: unknown): Promise<TokenCheck> {
  const refused = (why: string) => ({ proof: {}, problem: `The identity token ${why}.` });
  if (typeof token !== 'string') return refused('must be text');

  try {
    const { payload } = await jwtVerify(token, Buffer.from(secretOf(app)), {
      algorithms: [ALGORITHM],
      requiredClaims: ['exp'],
      currentDate: new Date(app.clock.now()),
    });
    const proof = proofIn(payload);
    if (Object.keys(proof).length === 0) return refused('has no usable "sub" or "email"');
    if (!hasRetiredAddress(app, proof)) return { proof };
    const { userId } = proof;
    return userId ? { proof: { userId } } : refused('names an address that has been replaced');
  } catch (error) {
    if (error instanceof Refusal) return refused('has no usable "sub" or "email"');
    if (error instanceof errors.JOSEError) return refused(faultOf(error));
    throw error;
  }
}

function proofIn(payload: JWTPayload): Proof {
  const userId = normalizeIdentifier('userId', payload.sub);
  const email = payload.email_verified !== false && normalizeIdentifier('email', payload.email);
  return { ...(userId && { userId }), ...(email && { email }) };
}

/** A replaced address may have been mistyped or given up, so its owner need not be the person. */
function hasRetiredAddress({ models, keyOf }: Deps, { userId, email }: Proof): boolean {
  const { people } = models.profiles;
  const retired =
    email && retiredHolding(people, keyOf('email', spellingInUse(people, keyOf, email)));
  if (!retired) return false;
  return !userId || holderOf(people, keyOf('userId', userId)) !== retired.holder;
}

function faultOf(error: errors.JOSEError): string {
  if (error instanceof errors.JWTExpired) return 'has expired';
  if (error instanceof errors.JWSSignatureVerificationFailed)
    return 'was signed with another secret';
  if (error instanceof errors.JOSEAlgNotAllowed) return `must be signed with ${ALGORITHM}`;
  if (error instanceof errors.JWTClaimValidationFailed)
    return `has a missing or wrong "${error.claim}"`;
  return 'is not a JWT';
}
