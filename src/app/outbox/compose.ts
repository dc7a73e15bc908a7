import type { PushSubscription } from '../../domain/channel/push-subscriptions.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import type { Instant } from '../../domain/common/time.ts';
import { isWebUrl } from '../../domain/content/escape.ts';
import { linkUrl, type Tracking, trackMail } from '../../domain/content/tracking.ts';
import type { Candidate } from '../../domain/experience/candidates.ts';
import { withUnsubscribeLink } from '../../domain/message/unsubscribe-link.ts';
import type { Message } from '../../providers/provider.ts';
import { getProvider } from '../../providers/registry.ts';
import { checkContent } from '../../providers/settings.ts';
import type { App } from '../app.ts';
import { recipientOf } from '../connections/recipient.ts';
import { contentFor } from '../decisions/content.ts';
import type { Reader } from './wording.ts';

export interface Draft {
  readonly id: string;
  readonly at: Instant;
  /** A preview or a test: its links are left as written, and its unsubscribe link does nothing. */
  readonly isTest?: true;
}

export interface Composed extends Message {
  readonly subscription?: PushSubscription;
}

/** One message, or for push one for each browser. It refuses content that cannot be sent. */
export function compose(app: App, reader: Reader, candidate: Candidate, draft: Draft): Composed[] {
  const isPush = candidate.experience.vehicle.channel === 'push';
  const subscriptions = isPush ? reader.subscriptions : [undefined];
  return subscriptions.map((each) => composeOne(app, reader, candidate, draft, each));
}

export function composeOne(
  app: App,
  { person, wording }: Reader,
  candidate: Candidate,
  draft: Draft,
  subscription?: PushSubscription,
): Composed {
  const { id, slug, name, vehicle } = candidate.experience;
  const provider = getProvider(vehicle.providerId);
  const tracking: Tracking = {
    key: app.hashKey,
    publicUrl: app.publicUrl,
    profileId: draft.isTest ? '' : person.profile.id,
    messageId: draft.id,
  };
  const message = { ...draft, experience: { id, slug, name }, to: recipientOf(wording) };

  const render = (rendering: Parameters<typeof contentFor>[3]) => {
    const content = contentFor(app, person, candidate, { ...rendering, wording });
    checkContent(provider, content);
    return content;
  };

  if (vehicle.channel === 'email') {
    const unsubscribeUrl = linkUrl(tracking, { kind: 'unsubscribe' });
    const mail = withUnsubscribeLink(render({ extras: { unsubscribeUrl } }), unsubscribeUrl);
    // A provider that reports opens and clicks has links of its own.
    const isTracked = !draft.isTest && !provider.parseFeedback;
    return { ...message, unsubscribeUrl, content: isTracked ? trackMail(mail, tracking) : mail };
  }

  const content = render({ isPublic: subscription?.untrusted });
  const isTracked = subscription && !draft.isTest && app.hasPublicUrl;
  return { ...message, subscription, content: isTracked ? trackPush(content, tracking) : content };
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
