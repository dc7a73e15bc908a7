import { boundedList, boundedText, oneOf, required } from '../../domain/catalog/input.ts';
import { badInput, conflict, Refusal } from '../../domain/common/refusal.ts';
import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import {
  admit,
  NotAdmitted,
  saveSingleSignOn,
  type TurnedAway,
  validDomains,
} from '../../domain/team/commands.ts';
import type { SingleSignOn, User } from '../../domain/team/team.ts';
import { whenCurrent } from '../../projections/catching-up.ts';
import type { Caller } from '../access/permissions.ts';
import type { Uses } from '../services.ts';
import { administerTeam, changeTeam, type TeamDeps, THEMSELVES, userAfter } from './change-team.ts';
import type { Checks } from './openid.ts';

type Deps = TeamDeps & Uses<'network' | 'publicUrl' | 'vault'>;

export const SSO_PATH = '/session/sso';
export const TRIP_MS = 10 * MINUTE_MS;
const TEXT_LENGTH_MAX = 2_000;
const DOMAINS_MAX = 100;
const JOINERS_ROLES = ['VIEWER', 'DRAFTER', 'EDITOR'] as const;

/** Most servers never need the library. */
const openid = () => import('./openid.ts');

export const redirectUriOf = (app: Uses<'publicUrl'>) => `${app.publicUrl}${SSO_PATH}/callback`;

/** What is omitted stays as it was. */
export interface SingleSignOnInput {
  readonly issuer?: string | null;
  readonly clientId?: string | null;
  readonly clientSecret?: string | null;
  readonly domains?: readonly string[] | null;
  readonly role?: string | null;
  readonly required?: boolean | null;
}

export function showSingleSignOn(app: Deps, caller: Caller): SingleSignOn | null {
  app.authorize(caller, 'administer');
  return app.models.team.current.singleSignOn;
}

function patchedSetup(app: Deps, old: SingleSignOn | null, input: SingleSignOnInput): SingleSignOn {
  const text = (field: 'issuer' | 'clientId' | 'clientSecret') =>
    boundedText(field, input[field], TEXT_LENGTH_MAX);
  const issuer = required('issuer', text('issuer') ?? old?.issuer);
  const secret = text('clientSecret');
  // The stored secret goes only to the provider that it was entered for.
  const kept = issuer === old?.issuer ? old.sealedSecret : undefined;

  return {
    issuer,
    clientId: required('clientId', text('clientId') ?? old?.clientId),
    sealedSecret: required('clientSecret', secret === null ? kept : app.vault.seal(secret)),
    domains: validDomains(boundedList('domains', input.domains ?? old?.domains ?? [], DOMAINS_MAX)),
    role: oneOf('role', input.role ?? old?.role ?? 'VIEWER', JOINERS_ROLES),
    required: input.required ?? old?.required ?? false,
  };
}

function isSameClient(old: SingleSignOn | null, next: SingleSignOn): boolean {
  return old?.issuer === next.issuer && old.clientId === next.clientId;
}

async function providerFor(app: Deps, { sealedSecret, ...client }: SingleSignOn) {
  const clientSecret = app.vault.open(sealedSecret);
  return (await openid()).discover(app.network, { ...client, clientSecret });
}

async function checkProviderAnswers(app: Deps, setup: SingleSignOn): Promise<void> {
  try {
    await providerFor(app, setup);
  } catch (error) {
    if (error instanceof Refusal) throw error;
    const fault = (await openid()).faultIn(error);
    throw badInput('issuer', `Baton found no OpenID Connect provider there: ${fault}`);
  }
}

/** Leaving a provider ends the sessions that came through it, and the caller may have no other way in. */
function checkStaysSignedIn({ session }: Caller, verb: string, field?: string): void {
  if (session?.by !== 'sso') return;
  throw conflict(
    `You signed in through it. Sign in with a password or a key to ${verb} it.`,
    field,
  );
}

export async function updateSingleSignOn(app: Deps, caller: Caller, input: SingleSignOnInput) {
  const before = await whenCurrent(() => showSingleSignOn(app, caller));
  const wanted = patchedSetup(app, before, input);
  if (wanted.issuer !== before?.issuer) await checkProviderAnswers(app, wanted);

  await administerTeam(app, caller, ({ team }) => {
    const next = patchedSetup(app, team.singleSignOn, input);
    const isProven = caller.session?.by === 'sso' && isSameClient(team.singleSignOn, next);
    if (next.required && caller.userId !== undefined && !isProven) {
      const message =
        'Sign in through this provider once before you require it, so that you are not locked out.';
      throw conflict(message, 'required');
    }
    if (next.issuer !== team.singleSignOn?.issuer) checkStaysSignedIn(caller, 'replace', 'issuer');
    return saveSingleSignOn(next);
  });
  return app.models.team.current.singleSignOn;
}

export async function removeSingleSignOn(app: Deps, caller: Caller): Promise<void> {
  await administerTeam(app, caller, ({ team }) => {
    checkStaysSignedIn(caller, 'remove');
    return team.singleSignOn ? saveSingleSignOn(null) : { subject: 'single-sign-on' };
  });
}

/** One visit to the provider. The browser keeps it, sealed, so any node can finish it. */
interface Trip {
  readonly checks: Checks;
  readonly endsAt: Instant;
  readonly returnTo: string;
}

export type SignOnProblem = TurnedAway | 'expired' | 'provider';

async function atProvider<T>(app: Deps, work: (setup: SingleSignOn) => Promise<T>) {
  const setup = await whenCurrent(() => app.models.team.current.singleSignOn);
  if (!setup) return { problem: 'provider' } as const;
  try {
    return await work(setup);
  } catch (error) {
    if (error instanceof NotAdmitted) return { problem: error.reason };
    app.logger.warn({ cause: (await openid()).faultIn(error) }, 'Single sign-on failed.');
    return { problem: 'provider' } as const;
  }
}

export function beginSignOn(app: Deps, returnTo: string) {
  return atProvider(app, async (setup) => {
    const { authorizationOf } = await openid();
    const { url, checks } = await authorizationOf(
      await providerFor(app, setup),
      redirectUriOf(app),
    );
    const trip: Trip = { checks, endsAt: app.clock.now() + TRIP_MS, returnTo };
    return { url, sealedTrip: app.vault.seal(JSON.stringify(trip)) };
  });
}

function openTrip(app: Deps, sealed: string): Trip | undefined {
  try {
    const trip: Trip = JSON.parse(app.vault.open(sealed));
    return trip.endsAt > app.clock.now() ? trip : undefined;
  } catch {
    return undefined;
  }
}

/** `query` is what the provider sent the browser back with. */
export async function finishSignOn(
  app: Deps,
  sealedTrip: string,
  query: string,
): Promise<{ user: User; returnTo: string } | { problem: SignOnProblem }> {
  const trip = openTrip(app, sealedTrip);
  if (!trip) return { problem: 'expired' };

  return atProvider(app, async (setup) => {
    const { arrivalAt } = await openid();
    const url = new URL(redirectUriOf(app) + query);
    const arrival = await arrivalAt(await providerFor(app, setup), url, trip.checks);
    const user = userAfter(app, await changeTeam(app, THEMSELVES, admit(arrival)));
    return { user, returnTo: trip.returnTo };
  });
}
