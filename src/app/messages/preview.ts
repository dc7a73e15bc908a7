import { normalizeIdentifier } from '../../domain/activity/identifiers.ts';
import { get } from '../../domain/catalog/lookup.ts';
import { channelOf, missingAddress } from '../../domain/channel/channel.ts';
import { readNumber } from '../../domain/channel/sms/reading.ts';
import { STOPPED } from '../../domain/channel/sms/stops.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { badInput, within } from '../../domain/common/refusal.ts';
import { chosenConnectionId } from '../../domain/connection/reference.ts';
import { consentObstacle } from '../../domain/decision/consent.ts';
import type { Vehicle } from '../../domain/experience/vehicle.ts';
import { holderOf } from '../../domain/identity/graph.ts';
import { spellingInUse } from '../../domain/identity/spellings.ts';
import { isAllowed } from '../../domain/profile/consent.ts';
import { consentOf } from '../../domain/profile/profile.ts';
import { validData } from '../../domain/transactional/data.ts';
import { isEmailAddress } from '../../providers/email-address.ts';
import { ProviderError } from '../../providers/provider-error.ts';
import type { Caller } from '../access/permissions.ts';
import { newDecisionId } from '../decisions/among.ts';
import { messageAt, tryoutOf } from '../journeys/draft.ts';
import { sampleVariables } from '../journeys/sample-trigger.ts';
import type { AddresseeDeps } from '../outbox/addressee.ts';
import { type Addressee, addresseeFor } from '../outbox/addressee.ts';
import type { ComposeDeps } from '../outbox/compose.ts';
import { type Composed, compose, composeOne, type Draft, subjectOf } from '../outbox/compose.ts';
import { bestOf, callProvider } from '../outbox/deliver.ts';
import { type Reader, readerOf } from '../outbox/wording.ts';
import { type Identity, profileToPreview } from '../profiles/lookup.ts';
import type { Uses } from '../services.ts';

type Deps = AddresseeDeps & ComposeDeps & Uses<'network' | 'vault'>;

export interface PreviewInput {
  /** An experience, or a send step of a journey's draft. */
  readonly message: string | { readonly journey: string; readonly step: string };
  /** Without one, every field is empty. */
  readonly identity?: Identity | null;
  /** What a call would give a transactional message. */
  readonly data?: unknown;
}

export interface Preview {
  readonly subject: string | undefined;
  readonly content: JsonObject;
}

export interface TestInput extends PreviewInput {
  /** The mailbox or the phone number that gets it. */
  readonly to?: string | null;
}

export interface TestResult {
  readonly ok: boolean;
  readonly reply: string;
}

/** The message as this person would get it now, with its links as they were written. */
export async function previewMessage(
  app: Deps,
  caller: Caller,
  input: PreviewInput,
): Promise<Preview> {
  app.authorize(caller, 'read');
  const { reader, experience, draft } = await prepare(app, caller, input);
  const [subscription] = channelOf(experience.vehicle).goesToBrowsers ? reader.subscriptions : [];

  const message = await within('vehicle', () =>
    composeOne(app, reader, experience, draft, subscription),
  );
  return { subject: subjectOf(message), content: message.content };
}

/** Sends one message now, published or not. It is no delivery, and counts against no cap. */
export async function sendTest(app: Deps, caller: Caller, input: TestInput): Promise<TestResult> {
  app.authorize(caller, 'edit');
  const { reader, experience, draft } = await prepare(app, caller, input);
  const { vehicle } = experience;
  if (vehicle.connectionId === null) {
    throw badInput('vehicle.connection', 'The experience needs a connection to be sent.');
  }

  const email = channelOf(vehicle).isMail ? testAddress(app, input.to) : undefined;
  const number = vehicle.channel === 'sms' ? testNumber(app, input.to) : undefined;
  if (!email && !number) checkTestRecipient(app, reader, vehicle, input);
  const composed = await within('vehicle', () => compose(app, reader, experience, draft));
  const messages = composed.map((message) =>
    email ? readdressed(message, email) : { ...message, address: number },
  );

  const answer = bestOf(await callProvider(app, vehicle, messages));
  app.logger.info({ experience: experience.id, actor: caller.name }, 'Sent a test.');
  return answer instanceof ProviderError
    ? { ok: false, reply: answer.message }
    : { ok: true, reply: answer.reply };
}

/** A journey's step is shown with the person's own latest trigger. */
function sourceOf(app: Deps, caller: Caller, { message, data }: PreviewInput) {
  if (typeof message === 'string') {
    const variables = { data: validData(data, app.limits) };
    const experience = get(app.catalog, 'experiences', message, 'experience');
    return { experience, variablesFor: async () => variables };
  }

  const tryout = tryoutOf(app, caller, get(app.catalog, 'journeys', message.journey, 'journey'));
  const variablesFor = (reader: Reader) => sampleVariables(app, tryout, reader);
  return { experience: messageAt(tryout, message.step), variablesFor };
}

async function prepare(app: Deps, caller: Caller, input: PreviewInput) {
  const { catalog } = app;
  const { identity } = input;
  const { experience, variablesFor } = sourceOf(app, caller, input);
  const { mode, providerId } = experience.vehicle;
  if (mode !== 'send') throw badInput('experience', `Baton does not send "${experience.name}".`);

  const connectionId =
    experience.vehicle.connectionId ?? chosenConnectionId(catalog, providerId, null);
  const connected = { ...experience, vehicle: { ...experience.vehicle, connectionId } };
  const profile = profileToPreview(app, caller, identity);
  const reader = await readerOf(app, await addresseeFor(app, profile, experience.vehicle));
  const draft: Draft = {
    id: newDecisionId(reader.person.now),
    at: reader.person.now,
    variables: await variablesFor(reader),
    isTest: true,
  };
  return { reader, experience: connected, draft };
}

function testAddress(app: Deps, to: string | null | undefined): string {
  const email = to?.trim() && isEmailAddress(to.trim()) && normalizeIdentifier('email', to);
  if (!email) throw badInput('to', 'Give one email address to send the test to.');

  const { people } = app.models.profiles;
  const key = app.keyOf('email', spellingInUse(people, app.keyOf, email));
  const holder = holderOf(people, key);
  const consent = holder ? consentOf(holder) : people.link(key)?.consent;
  if (consent && isAllowed(consent, 'email') === false) {
    throw badInput('to', 'This address has opted out of email, or has bounced.');
  }
  return email;
}

function testNumber(app: Deps, to: string | null | undefined): string {
  if (!to?.includes('+')) {
    throw badInput('to', 'Give a number with its country code, such as +1 415 555 2671.');
  }
  const { number, problem } = readNumber(to);
  if (number === undefined) throw badInput('to', problem);

  const { stops } = app.models.messages;
  if (stops.stoppedAt(stops.keyOf(number)) !== undefined) throw badInput('to', STOPPED.reason);
  return number;
}

/** A notification can go only to the person's own browsers. */
function checkTestRecipient(app: Deps, addressee: Addressee, vehicle: Vehicle, { to }: TestInput) {
  if (to != null) throw badInput('to', 'Only a mail or a text can be sent to another address.');
  const problem =
    missingAddress(vehicle, addressee) ??
    consentObstacle(addressee.person, vehicle.channel, app.catalog.settings);
  if (problem) throw badInput('identity', problem);
}

function readdressed(message: Composed, email: string): Composed {
  const content = { ...message.content, subject: `[Test] ${subjectOf(message)}` };
  return { ...message, content, to: { ...message.to, identifiers: { email } } };
}
