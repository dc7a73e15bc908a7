import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MINUTE_MS } from '../../src/domain/common/time.ts';
import { createExport, person, settle, startWithGold } from '../support/syncing.ts';

const NAMES = ['ana', 'ben', 'cy', 'di'];
const name = fc.constantFrom(...NAMES);
const identity = (who) => `identity: { key: "email", value: "${who}@example.com" }`;

const step = fc.oneof(
  { weight: 4, arbitrary: fc.record({ who: name, plan: fc.constantFrom('gold', 'gold', 'free') }) },
  { weight: 2, arbitrary: fc.record({ who: name, userId: fc.constantFrom('1', '2') }) },
  { weight: 2, arbitrary: fc.record({ who: name, consent: fc.boolean() }) },
  {
    weight: 2,
    arbitrary: fc.record({ who: name, mutation: fc.constantFrom('eraseProfile', 'splitProfile') }),
  },
  {
    weight: 1,
    arbitrary: fc.record({
      control: fc.constantFrom('pauseExport', 'resumeExport', 'resyncExport'),
    }),
  },
  { weight: 1, arbitrary: fc.record({ failCall: fc.integer({ min: 1, max: 3 }) }) },
  { weight: 4, arbitrary: fc.constant({ runJobs: true }) },
);

async function take(
  baton,
  mock,
  id,
  { who, plan, userId, consent, mutation, control, failCall, runJobs }: any,
) {
  const timestamp = new Date(baton.clock.now()).toISOString();
  const identify = { event: 'identify', email: `${who}@example.com`, timestamp };

  if (plan) await baton.track({ ...person(who, { plan }), timestamp });
  if (userId) await baton.track({ ...identify, userId });
  if (consent !== undefined)
    await baton.track({ ...identify, profile: { consent: { email: consent } } });
  if (mutation) await baton.request(`mutation { ${mutation}(${identity(who)}) { id } }`);
  if (control) await baton.graphql(`mutation { ${control}(id: "${id}") { id } }`);
  if (failCall) mock.failCall(failCall);
  if (runJobs) await baton.runJobs(MINUTE_MS);
}

const ROUNDS = 6;

test.each(['mailchimp', 'sendgrid'])(
  'whatever happens, the list at %s comes to equal the audience',
  async (provider) => {
    const { baton, mock, listed } = await startWithGold(provider, NAMES);
    const id = await createExport(baton, provider);
    const rounds = fc.sample(fc.array(step, { minLength: 8, maxLength: 16 }), {
      seed: 7,
      numRuns: ROUNDS,
    });

    for (const [index, steps] of rounds.entries()) {
      for (const each of steps) await take(baton, mock, id, each);
      if (index % 6 === 2) await baton.restart();
      if (index % 6 === 5) await baton.rebuild();

      mock.recover();
      await take(baton, mock, id, { control: 'resumeExport', runJobs: true });
      await settle(baton);

      const { audience } = await baton.graphql(
        '{ audience(id: "gold") { members { nodes { fields } } } }',
      );
      const reachable = audience.members.nodes
        .filter(({ fields }) => fields.email && fields['consent.email'] !== false)
        .map(({ fields }) => fields.email.split('@')[0]);
      expect(listed(), `round ${index}: ${JSON.stringify(steps)}`).toEqual(reachable.sort());
    }
  },
);
