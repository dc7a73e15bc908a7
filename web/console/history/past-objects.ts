import { graphql, type ResultOf } from '../api/graphql.ts';
import { scheduleInWords, testInWords } from '../broadcasts/words.ts';
import { formatValue, leavesOf } from '../format/values.ts';
import { humanize } from '../format/words.ts';
import type { Fact } from '../ui/facts.tsx';
import { stepLines } from './journey-words.ts';
import { isBlocks } from './mail-words.ts';
import { constantName, fieldName, valueInWords } from './wording.ts';

/** An id names one object, so at most one of these answers. */
export const PastObject = graphql(`
  query PastObject($id: ID!, $asOf: DateTime) {
    audience(id: $id, asOf: $asOf) {
      name version updatedAt updatedBy description filter personalization expiresAt
    }
    broadcast(id: $id, asOf: $asOf) {
      name version updatedAt updatedBy description deletedAt
      audience { name }
      experiences { name }
      schedule { at cron localTime }
      test { percent seconds by }
    }
    campaign(id: $id, asOf: $asOf) {
      name version updatedAt updatedBy description progression holdoutPercent deletedAt
      audience { name }
      goal { name }
      stages { name experiences { name status } }
    }
    experience(id: $id, asOf: $asOf) {
      name version updatedAt updatedBy description origin status startDate endDate deletedAt
      stage { name }
      audience { name }
      cap { count hours }
      vehicle { providerSlug tactic detail detailOverride }
    }
    journey(id: $id, asOf: $asOf) {
      name version updatedAt updatedBy description deletedAt status publishedVersion key steps
      holdoutPercent
      trigger { event { event filter } audience date { field } product { change } }
      audience { name }
      goal { name }
      exitOn { event filter sameKey }
    }
    prioritization(id: $id, asOf: $asOf) {
      name version updatedAt updatedBy entries { id weight }
    }
  }
`);

type Past = ResultOf<typeof PastObject>;

function audienceFacts(audience: NonNullable<Past['audience']>): Fact[] {
  return [
    ['Description', audience.description],
    ['Definition', valueInWords('filter', audience.filter, String)],
    ['Websites may use it', formatValue(audience.personalization)],
    ['Expires', formatValue(audience.expiresAt)],
  ];
}

function broadcastFacts(broadcast: NonNullable<Past['broadcast']>): Fact[] {
  return [
    ['Description', broadcast.description],
    ['Deleted', formatValue(broadcast.deletedAt)],
    ['Audience', broadcast.audience.name],
    ['Variants', broadcast.experiences.map(({ name }) => name).join('\n')],
    ['When', scheduleInWords(broadcast.schedule)],
    ['Test', broadcast.test && testInWords(broadcast.test)],
  ];
}

function campaignFacts(campaign: NonNullable<Past['campaign']>): Fact[] {
  return [
    ['Description', campaign.description],
    ['Deleted', formatValue(campaign.deletedAt)],
    ['Audience', campaign.audience?.name],
    ['Goal', campaign.goal?.name],
    [fieldName('progression'), constantName(campaign.progression)],
    ['Holdout', `${campaign.holdoutPercent}%`],
    ...campaign.stages.map(({ name, experiences }, index): Fact => {
      const lines = experiences.map((each) => `${each.name} (${each.status.toLowerCase()})`);
      return [`Stage ${index + 1}: ${name}`, lines.join('\n') || 'No experiences'];
    }),
  ];
}

function experienceFacts(
  experience: NonNullable<Past['experience']>,
  nameOf: (id: string) => string,
): Fact[] {
  const { providerSlug, tactic, detail, detailOverride } = experience.vehicle;
  const content = new Map([...leavesOf(detail ?? {}), ...leavesOf(detailOverride ?? {})]);

  return [
    ['Description', experience.description],
    ['Deleted', formatValue(experience.deletedAt)],
    ['Status', humanize(experience.status)],
    ['Stage', experience.stage?.name],
    ['Audience', experience.audience?.name],
    ['Starts', formatValue(experience.startDate)],
    ['Ends', formatValue(experience.endDate)],
    ['Cap', formatValue(experience.cap)],
    ['Provider', humanize(providerSlug)],
    ['Tactic', constantName(tactic)],
    ...[...content].map(
      ([path, value]): Fact => [
        fieldName(path),
        isBlocks(path) || path === 'layout'
          ? valueInWords(path, value, nameOf)
          : formatValue(value),
      ],
    ),
  ];
}

function journeyFacts(
  journey: NonNullable<Past['journey']>,
  nameOf: (id: string) => string,
): Fact[] {
  const { event, audience, date, product } = journey.trigger;
  return [
    ['Description', journey.description],
    ['Deleted', formatValue(journey.deletedAt)],
    ['Status', humanize(journey.status)],
    ['Published version', journey.publishedVersion],
    [fieldName('trigger.event.event'), event?.event],
    [fieldName('trigger.event.filter'), event?.filter],
    [fieldName('trigger.audience'), audience && nameOf(audience)],
    [fieldName('trigger.date.field'), date?.field],
    [fieldName('trigger.product.change'), product && humanize(product.change)],
    [fieldName('key'), journey.key],
    ['Audience', journey.audience?.name],
    [fieldName('exitOn'), valueInWords('exitOn', journey.exitOn, String)],
    ['Goal', journey.goal?.name],
    ['Holdout', `${journey.holdoutPercent}%`],
    ['Steps of the draft', stepLines(journey.steps).join('\n')],
  ];
}

export function describePast(past: Past, kind: string, nameOf: (id: string) => string) {
  const { audience, broadcast, campaign, experience, journey, prioritization } = past;
  if (kind === 'audience' && audience) return { ...audience, facts: audienceFacts(audience) };
  if (kind === 'broadcast' && broadcast) return { ...broadcast, facts: broadcastFacts(broadcast) };
  if (kind === 'campaign' && campaign) return { ...campaign, facts: campaignFacts(campaign) };
  if (kind === 'experience' && experience)
    return { ...experience, facts: experienceFacts(experience, nameOf) };
  if (kind === 'journey' && journey) return { ...journey, facts: journeyFacts(journey, nameOf) };
  if (kind !== 'prioritization' || !prioritization) return undefined;

  const facts = prioritization.entries.map(({ id, weight }): Fact => [nameOf(id), weight]);
  return { ...prioritization, facts };
}
