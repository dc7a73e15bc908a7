import { channelOf } from '../../domain/channel/channel.ts';
import type { PushSubscription } from '../../domain/channel/push-subscriptions.ts';
import type { Finishing } from '../../domain/channel/sms/text.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isWebUrl } from '../../domain/content/escape.ts';
import type { Scope } from '../../domain/content/scope.ts';
import { linkUrl, type Tracking } from '../../domain/content/tracking.ts';
import { type Experience, policyOf } from '../../domain/experience/experience.ts';
import { sourceDetail } from '../../domain/mail/source.ts';
import { rulesOf } from '../../domain/message/policy.ts';
import type { Message } from '../../providers/provider.ts';
import { getProvider } from '../../providers/registry.ts';
import { checkContent } from '../../providers/settings.ts';
import { paced } from '../../store/pacing.ts';
import { recipientOf } from '../connections/recipient.ts';
import type { ContentDeps } from '../decisions/content.ts';
import { contentFor } from '../decisions/content.ts';
import { reportTokenOf } from '../feedback/report-token.ts';
import { type RenderedMail, renderMail } from '../mail/render.ts';
import type { Uses } from '../services.ts';
import type { Reader } from './wording.ts';

export type ComposeDeps = ContentDeps & Uses<'hasPublicUrl' | 'hashKey'>;

export interface Draft {
  readonly id: string;
  readonly at: Instant;
  /** The key of the mailbox that it is for, if not the person's current one. */
  readonly toKey?: string;
  /** What its templates see beside the person, such as a call's `data`. */
  readonly variables?: Scope;
  /** A preview or a test: its links are left as written, and its unsubscribe link does nothing. */
  readonly isTest?: true;
}

export interface Composed extends Message {
  readonly subscription?: PushSubscription;
}

/** One message, or for push one for each browser. It refuses content that cannot be sent. */
export function compose(app: ComposeDeps, reader: Reader, experience: Experience, draft: Draft) {
  const browsers = channelOf(experience.vehicle).goesToBrowsers
    ? reader.subscriptions
    : [undefined];
  return Promise.all(browsers.map((each) => composeOne(app, reader, experience, draft, each)));
}

export async function composeOne(
  app: ComposeDeps,
  reader: Reader,
  experience: Experience,
  { toKey, variables, ...draft }: Draft,
  subscription?: PushSubscription,
): Promise<Composed> {
  const { person, wording } = reader;
  const { id, slug, name, vehicle } = experience;
  const channel = channelOf(vehicle);
  const provider = getProvider(vehicle.providerId);
  const to = recipientOf(wording);
  const email = toKey && channel.addressOf(reader, toKey)?.text;
  const message = {
    ...draft,
    experience: { id, slug, name },
    to: email ? { ...to, identifiers: { ...to.identifiers, email } } : to,
    subscription,
    reportToken: provider.readReport && !draft.isTest ? reportTokenOf(app, draft.id) : undefined,
  };

  const isMarketing = rulesOf({ policy: policyOf(experience) }).isTracked;
  const tracking: Tracking = {
    key: app.hashKey,
    publicUrl: app.publicUrl,
    profileId: draft.isTest ? '' : person.profile.id,
    messageId: draft.id,
  };
  const checked = (rendered: RenderedMail): Composed => {
    checkContent(provider, rendered.content);
    return { ...message, ...rendered, ...(!isMarketing && { isTransactional: true }) };
  };

  if (channel.isMail) {
    const isCounted = !draft.isTest && !provider.send?.tracksItself;
    return checked(
      await renderMail(app, reader, experience, {
        variables,
        links: isMarketing ? tracking : undefined,
        counts: isCounted ? 'opens and clicks' : undefined,
      }),
    );
  }

  const template = { experience, attributes: sourceDetail(app.catalog, vehicle) };
  const content = await paced(() =>
    contentFor(app, person, template, {
      wording,
      isPublic: subscription?.untrusted,
      extras: variables,
      needsItsLinks: experience.origin === 'CALL',
    }),
  );
  if (channel.finish) {
    const finished = channel.finish(content, finishingOf(app, isMarketing, tracking));
    return { ...checked({ content: finished }), address: channel.addressOf(reader)?.text };
  }
  const isTracked = isMarketing && subscription && !draft.isTest && app.hasPublicUrl;
  return checked({ content: isTracked ? trackPush(content, tracking) : content });
}

/** A preview's links count nothing, and are as long as the real ones, since a text is paid by length. */
export function finishingOf(
  app: Uses<'hashKey' | 'hasPublicUrl' | 'publicUrl'>,
  isMarketing: boolean,
  { messageId }: Pick<Tracking, 'messageId'>,
): Finishing {
  // A click finds its person by the send, so the link can do without their id.
  const tracking = { key: app.hashKey, publicUrl: app.publicUrl, profileId: '', messageId };
  const track = (url: string) => linkUrl(tracking, { kind: 'click', url });
  return { isMarketing, track: isMarketing && app.hasPublicUrl ? track : undefined };
}

function trackPush(content: JsonObject, tracking: Tracking): JsonObject {
  const { url } = content;
  if (typeof url !== 'string' || !isWebUrl(url)) return content;
  return { ...content, url: linkUrl(tracking, { kind: 'click', url: new URL(url).href }) };
}

/** A mail's subject, or a notification's title. */
export function subjectOf({ content }: Pick<Message, 'content'>): string | undefined {
  const subject = content.subject ?? content.title;
  return typeof subject === 'string' ? subject : undefined;
}
