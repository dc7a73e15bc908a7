// A link sets a user's password once. It is both the invitation and the reset.
import { allLive } from '../../domain/catalog/lookup.ts';
import { badInput } from '../../domain/common/refusal.ts';
import { DAY_MS, HOUR_MS, type Instant } from '../../domain/common/time.ts';
import { findMember, statusOf, type Team, type User } from '../../domain/team/team.ts';
import type { Message } from '../../providers/provider.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import { getProvider } from '../../providers/registry.ts';
import { sign, signedParts } from '../access/signed.ts';
import { openConnection, type ProviderDeps } from '../connections/open-connection.ts';
import { newId } from '../ids.ts';
import type { Basics, Reads, Uses } from '../services.ts';

export type LinkDeps = ProviderDeps & Uses<'hashKey'> & Reads<'team'>;

const INVITATION = { ms: 7 * DAY_MS, words: '7 days' };
const RESET = { ms: HOUR_MS, words: 'an hour' };

export interface Invitation {
  readonly user: User;
  readonly url: string;
  /** Absent while single sign-on is required: the link then only leads to the sign-in page. */
  readonly expiresAt?: Instant;
  /** Why it was not mailed, if it was not. */
  readonly mailProblem?: string;
}

/** The oldest connection that sends mail and has an address to send it from. */
function mailConnectionOf({ catalog }: Basics) {
  return allLive(catalog, 'connections').find(({ providerId, settings }) => {
    const { channel, send } = getProvider(providerId);
    return channel === 'email' && send && settings.from;
  });
}

export function whyNoMail(app: ProviderDeps): string | undefined {
  if (!mailConnectionOf(app)) return 'No mail connection has a from address.';
  return app.hasPublicUrl ? undefined : 'BATON_PUBLIC_URL is not set.';
}

async function mail(app: ProviderDeps, { id, email }: User, subject: string, lines: string[]) {
  const problem = whyNoMail(app);
  if (problem) return problem;

  const message: Message = {
    id: newId(),
    at: app.clock.now(),
    experience: { id: 'sign-in', slug: 'sign-in', name: 'Sign-in' },
    to: { profileId: id, identifiers: { email }, consent: {}, fields: {} },
    content: { subject, text: `${lines.join('\n\n')}\n` },
    isTransactional: true,
  };
  try {
    const { provider, context } = openConnection(app, mailConnectionOf(app)?.id ?? '');
    await provider.send?.deliver(context, message);
    return undefined;
  } catch (error) {
    if (error instanceof ProviderError) return error.message;
    throw error;
  }
}

/** Makes the link, and mails it if Baton can. */
export async function sendLink(app: LinkDeps, user: User): Promise<Invitation> {
  const isNew = statusOf(user) === 'INVITED';
  const invited = 'You have been invited to Baton.';
  if (app.models.team.current.singleSignOn?.required) {
    const lines = [`${invited} Sign in with your company account:`, app.publicUrl];
    return { user, url: app.publicUrl, mailProblem: await mail(app, user, 'Join Baton', lines) };
  }

  const life = isNew ? INVITATION : RESET;
  const expiresAt = app.clock.now() + life.ms;
  // A browser keeps what follows the # out of requests, and so out of a proxy's log.
  const url = `${app.publicUrl}/welcome#${sign(app, 'password-link', [user.id, user.linkEpoch, expiresAt])}`;
  const mailProblem = await mail(app, user, isNew ? 'Join Baton' : 'Reset your Baton password', [
    isNew ? `${invited} Choose your password here:` : 'Choose a new password for Baton here:',
    url,
    `The link works once, for ${life.words}. If you did not expect this mail, ignore it.`,
  ]);
  return { user, url, expiresAt, mailProblem };
}

export function ownerOfLink(app: Basics & Uses<'hashKey'>, team: Team, token: string): User {
  const [id = '', epoch, expiresAt] = signedParts(app, 'password-link', token);
  const user = findMember(team, id);
  if (user && user.linkEpoch === Number(epoch) && Number(expiresAt) > app.clock.now()) return user;
  throw badInput(
    'token',
    'This link has been used, has run out or is incomplete. Ask for a new one.',
  );
}
