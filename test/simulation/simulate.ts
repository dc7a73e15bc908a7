import { expect } from 'vitest';
import { MINUTE } from '../sends/shop.ts';
import { identityOf } from '../support/client.ts';
import { THEMES } from './actions.ts';
import { checkAll } from './checks.ts';
import { World } from './world.ts';

const SENDS = `query ($who: IdentityInput!) {
  profile(identity: $who) { sends { nodes { experience { slug } status reason } } }
}`;

/** Nobody has been dropped: a last mail to everyone reaches all whom the model would contact. */
async function checkLastMail(world: World) {
  const { slug } = await world.launch('all');
  for (let round = 0; round < 3; round++) await world.runJobs(10 * MINUTE);
  await checkAll(world);

  for (const { email, isReachable, mailsReceived } of world.model.customers) {
    if (!isReachable || mailsReceived.has(slug)) continue;
    const { profile } = await world.baton.graphql(SENDS, { who: identityOf(email) });
    const record = profile.sends.nodes.filter(({ experience }) => experience.slug === slug);
    expect.fail(`Dropped: the last mail missed ${email}: ${JSON.stringify(record)}`);
  }
}

/** Runs one story. A failure says what was wrong, and then tells the story up to there. */
export async function simulate(seed: number, steps: number, { nodes = 1, theme = 'shop' } = {}) {
  const { opening, actions } = THEMES[theme];
  const world = new World(seed, nodes);
  const story: string[] = [];
  try {
    await world.open();
    while (world.step < steps) {
      world.baton.clock.jump(1_000);
      const action = opening[world.step] ?? world.pick(actions);
      const done = await action(world);
      if (!done) continue;
      story.push(`${world.step++}. ${done}`);
      await checkAll(world);
    }

    await world.keepingCounts(() => world.baton.rebuild());
    await checkLastMail(world);
  } catch (error) {
    error.message += `\nSeed ${seed}:\n${story.join('\n')}`;
    throw error;
  } finally {
    await world.close();
  }
}
