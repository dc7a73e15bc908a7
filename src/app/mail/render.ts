// One person's mail: the one path for a send, a test, a preview and the page in a browser.

import type { Catalog } from '../../domain/catalog/catalog.ts';
import { memoized } from '../../domain/catalog/memo.ts';
import type { JsonObject } from '../../domain/common/json.ts';
import { mayReadIn } from '../../domain/content/detail.ts';
import type { Scope } from '../../domain/content/scope.ts';
import { linkUrl, type Tracking, withPixel } from '../../domain/content/tracking.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { effectiveDetail, type Vehicle } from '../../domain/experience/vehicle.ts';
import { bodyKindOf } from '../../domain/mail/body.ts';
import { finishLinks, type LinkRules } from '../../domain/mail/links.ts';
import { brandFor, sourceDetail, sourceForEditing } from '../../domain/mail/source.ts';
import { utmOf } from '../../domain/mail/utm.ts';
import { withUnsubscribeLink } from '../../domain/message/unsubscribe-link.ts';
import { sitesOf } from '../../domain/settings/sites.ts';
import { paced } from '../../store/pacing.ts';
import { type ContentDeps, contentFor } from '../decisions/content.ts';
import type { Reader } from '../outbox/wording.ts';
import { mailTemplate } from './template.ts';
import { textPartOf } from './text-part.ts';
import { batonVariable } from './variables.ts';

type Mail = Pick<Experience, 'id' | 'slug' | 'stageId' | 'origin' | 'vehicle'>;

export interface MailRequest {
  readonly variables?: Scope;
  /** What signs the links of a marketing mail. A transactional one has none. */
  readonly links?: Tracking;
  readonly counts?: 'clicks' | 'opens and clicks';
  /** Blocks that would be empty show placeholders and samples. */
  readonly isEditing?: boolean;
  /** Whatever audience a block is for. */
  readonly showsEveryBlock?: boolean;
}

export interface RenderedMail {
  readonly content: JsonObject;
  readonly unsubscribeUrl?: string;
}

/** What is the same for everyone who gets a mail. */
const settingOf = memoized((catalog: Catalog) =>
  memoized((experience: Mail) => {
    const detail = effectiveDetail(experience.vehicle);
    const kind = bodyKindOf(detail);
    const { url } = brandFor(catalog, experience.vehicle);
    const siteUrl = kind === 'blocks' ? url : undefined;
    return { kind, siteUrl, utm: utmOf(catalog, experience, detail), ownHost: hostOf(url) };
  }),
);

function hostOf(url: string | null): string[] {
  return url ? [new URL(url).hostname.replace(/^www\./, '')] : [];
}

/** For a mail that is no experience yet. */
export function unsaved(vehicle: Vehicle): Mail {
  return { id: '', slug: 'preview', stageId: null, origin: 'AUDIENCE', vehicle };
}

export async function renderMail(
  app: ContentDeps,
  { person, wording }: Pick<Reader, 'person' | 'wording'>,
  experience: Mail,
  { variables = {}, links, counts, isEditing, showsEveryBlock }: MailRequest,
): Promise<RenderedMail> {
  const { catalog } = person.plan;
  const { publicUrl } = app;
  const { vehicle } = experience;
  const { kind, siteUrl, utm, ownHost } = settingOf(catalog)(experience);
  const source = (isEditing ? sourceForEditing : sourceDetail)(catalog, vehicle);
  const attributes = await mailTemplate(source, kind, publicUrl);

  const unsubscribeUrl = links && linkUrl(links, { kind: 'unsubscribe' });
  const isViewable = links && mayReadIn(attributes)('viewInBrowserUrl');
  const extras = {
    ...variables,
    ...(unsubscribeUrl && { unsubscribeUrl, preferencesUrl: `${unsubscribeUrl}#topics` }),
    viewInBrowserUrl: isViewable ? linkUrl(links, { kind: 'view' }) : undefined,
    baton: batonVariable(app, person, vehicle, variables, showsEveryBlock),
  };
  // The link is often all that such a message is for, and its caller can be told.
  const rendering = { wording, extras, needsItsLinks: experience.origin === 'CALL' };
  const { derivedText, ...filled } = await paced(() =>
    contentFor(app, person, { experience, attributes }, rendering),
  );

  const rules: LinkRules = {
    publicUrl,
    siteUrl,
    utm:
      links && utm
        ? { query: utm, sites: [...sitesOf(catalog, publicUrl), ...ownHost] }
        : undefined,
    tracking: counts && links,
  };
  const mail = withFinishedLinks(filled, derivedText, rules);
  const content = unsubscribeUrl ? withUnsubscribeLink(mail, unsubscribeUrl) : mail;
  const hasPixel = links && kind && counts === 'opens and clicks' && String(content.html).trim();
  return {
    content: hasPixel ? { ...content, html: withPixel(String(content.html), links) } : content,
    unsubscribeUrl,
  };
}

/** A text part that was made from the HTML has the HTML's links. One that someone wrote stays. */
function withFinishedLinks(mail: JsonObject, derivedText: unknown, rules: LinkRules): JsonObject {
  if (typeof mail.html !== 'string') return mail;
  const { html, links } = finishLinks(mail.html, rules);
  if (typeof derivedText !== 'string') return { ...mail, html };
  return { ...mail, html, text: textPartOf(derivedText, html, links) };
}
