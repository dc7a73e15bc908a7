import { SYSTEM } from '../../src/app/access/permissions.ts';
import type { App } from '../../src/app/app.ts';
import { createCampaign } from '../../src/domain/campaign/commands.ts';
import { inSequence } from '../../src/domain/catalog/command.ts';
import { publishExperience } from '../../src/domain/experience/lifecycle.ts';
import { audienceSlug } from './audiences.ts';

const VARIANTS = 5;

/** Each campaign has an audience of its own and two stages of five variants. The last takes all. */
export async function addCampaigns(app: App, count: number): Promise<void> {
  if (count === 0) return;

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
    const campaign = {
      name: `Campaign ${index}`,
      audience: index === count - 1 ? 'all' : audienceSlug(index),
      holdoutPercent: 5,
      stages: [stageOf('Known', 'ly_known_email'), stageOf('Others')],
    };
    await app.change(SYSTEM, createCampaign(campaign));
  }
  const ids = [...app.catalog.experiences.keys()];
  await app.change(SYSTEM, inSequence(ids.map((id) => publishExperience(id))));
}
