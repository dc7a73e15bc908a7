import { variedAudiences } from './audiences.ts';
import { addJourneys, draftCampaigns } from './campaigns.ts';
import { historyOf } from './people.ts';
import type { BenchServer } from './server.ts';
import { postBatch } from './traffic.ts';

export interface Contents {
  readonly profiles: number;
  /** How many of `variedAudiences` it has, beside the managed ones. */
  readonly audiences: number;
  /** How many of those have a published campaign, of ten experiences. */
  readonly campaigns?: number;
  readonly journeys?: number;
}

/** An account in full use. Small runs have fewer campaigns, so that they end soon. */
export function inFullUse(profiles: number): Required<Contents> {
  const campaigns = Math.min(50, Math.ceil(profiles / 200));
  return { profiles, audiences: 100, campaigns, journeys: 2 };
}

const BATCH_PEOPLE = 250;
const BATCHES_IN_FLIGHT = 3;

export async function fill(server: BenchServer, contents: Contents): Promise<void> {
  await addPeople(server, contents.profiles);
  await configure(server, contents);
}

export async function addPeople(server: BenchServer, count: number): Promise<void> {
  let next = 0;
  async function send(): Promise<void> {
    while (next < count) {
      const [first, length] = [next, Math.min(BATCH_PEOPLE, count - next)];
      next += length;
      const histories = Array.from({ length }, (_, offset) => historyOf(first + offset));
      await postBatch(server, histories.flat());
      if (process.stderr.isTTY) process.stderr.write(`Filling: ${next} of ${count}\r`);
    }
  }
  await Promise.all(Array.from({ length: BATCHES_IN_FLIGHT }, send));
  await server.catchUp();
}

export async function configure(server: BenchServer, contents: Contents): Promise<void> {
  const { audiences, campaigns = 0, journeys = 0 } = contents;
  for (const { slug, filter } of variedAudiences(audiences)) {
    await server.graphql(
      'mutation ($input: CreateAudienceInput!) { createAudience(input: $input) { id } }',
      { input: { name: slug, slug, rules: { filter }, personalization: true } },
    );
  }
  await addJourneys(server, journeys);
  await draftCampaigns(server, campaigns);
  if (campaigns > 0) await server.publishDrafts();
  await server.catchUp();
}
