import { audienceSlug } from './audiences.ts';
import { CATEGORIES } from './people.ts';
import type { BenchServer } from './server.ts';

const VARIANTS = 5;
const DAY_SECONDS = 86_400;

const CREATE_CAMPAIGN = `mutation ($input: CreateCampaignInput!) {
  createCampaign(input: $input) { id stages { id experiences { id } } }
}`;

export interface BenchCampaign {
  readonly id: string;
  readonly stages: { readonly id: string; readonly experiences: { readonly id: string }[] }[];
}

/** Each has an audience of its own, a holdout, and two stages of five variants. The last takes all. */
export async function draftCampaigns(server: BenchServer, count: number): Promise<BenchCampaign[]> {
  const campaigns: BenchCampaign[] = [];
  for (let index = 0; index < count; index++) {
    const stageOf = (name: string, audience?: string) => ({
      name: `${name} ${index}`,
      audience,
      conversionAudience: 'baton_repeat_buyers',
      experiences: Array.from({ length: VARIANTS }, (_, variant) => ({
        name: `${name} ${index} ${variant}`,
        cap: { count: 3, hours: 24 },
        vehicle: { provider: 'web', detail: { headline: 'Hello {{ firstName }}', url: '/sale' } },
      })),
    });
    const input = {
      name: `Campaign ${index}`,
      audience: index === count - 1 ? 'all' : audienceSlug(index),
      holdoutPercent: 5,
      stages: [stageOf('Known', 'ly_known_email'), stageOf('Others')],
    };
    const made = await server.graphql<{ createCampaign: BenchCampaign }>(CREATE_CAMPAIGN, {
      input,
    });
    campaigns.push(made.createCampaign);
  }
  return campaigns;
}

/** Each starts a run when something of one category goes into a cart, and the run waits a day. */
export async function addJourneys(server: BenchServer, count: number): Promise<void> {
  for (const [index, category] of CATEGORIES.slice(0, count).entries()) {
    const input = {
      name: `journey_${index}`,
      trigger: { event: { event: 'cart-add', filter: `FILTER item.category = "${category}"` } },
      steps: [
        { id: 'wait', wait: { seconds: DAY_SECONDS } },
        { id: 'note', update: { leftInCart: category } },
      ],
    };
    await server.graphql(
      'mutation ($input: CreateJourneyInput!) { createJourney(input: $input) { id } }',
      { input },
    );
    await server.graphql(`mutation { publishJourney(id: "${input.name}") { id } }`);
  }
}
