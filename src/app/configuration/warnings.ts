import type { Campaign } from '../../domain/campaign/campaign.ts';
import type { Catalog } from '../../domain/catalog/catalog.ts';
import { patched } from '../../domain/catalog/input.ts';
import type { Experience } from '../../domain/experience/experience.ts';
import { applyRemedy, campaignWarnings, experienceWarnings } from '../../domain/warnings/check.ts';
import type { Outlook, WarningCode } from '../../domain/warnings/warning.ts';
import type { Caller } from '../access/permissions.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { Viewed } from './changes.ts';

type Deps = Basics & Uses<'change'> & Reads<'decisions' | 'membership'>;

export type PlannedPublish = Partial<Pick<Experience, 'startDate' | 'endDate'>> & {
  readonly recipients?: Experience['recipients'] | null;
};

export function warningsOfCampaign(app: Deps, caller: Caller, campaign: Viewed<Campaign>) {
  app.authorize(caller, 'read');
  return campaignWarnings(outlookOf(app, campaign.catalog), campaign);
}

export function warningsOfExperience(
  app: Deps,
  caller: Caller,
  experience: Viewed<Experience>,
  planned: PlannedPublish,
) {
  app.authorize(caller, 'read');
  return experienceWarnings(outlookOf(app, experience.catalog), {
    ...experience,
    startDate: patched(experience.startDate, planned.startDate),
    endDate: patched(experience.endDate, planned.endDate),
    recipients: planned.recipients ?? experience.recipients,
  });
}

/** Answers whether anything changed. */
export async function carryOutRemedy(
  app: Deps,
  caller: Caller,
  subject: string,
  code: WarningCode,
) {
  const command = applyRemedy(outlookOf(app, app.catalog), subject, code);
  return (await app.change(caller, command)).events.length > 0;
}

function outlookOf({ clock, models }: Deps, catalog: Catalog): Outlook {
  return {
    catalog,
    now: clock.now(),
    wasDelivered: (id) => models.decisions.tallies.of(id).trials > 0,
    hasConverted: (id) => models.decisions.tallies.of(id).wins > 0,
    sizeOf: (id) => models.membership.knownSize(id),
  };
}
