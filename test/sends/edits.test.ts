import { describe, expect, test } from 'vitest';
import { ANA, BEN, HOUR, MINUTE, mail, openShop, plan } from './shop.ts';

const update = (id: string, input: string) =>
  `mutation { updateExperience(id: "${id}", input: { ${input} }) { id } }`;

describe('someone who was turned away', () => {
  const separations = {
    'another wait': update('b', 'waitMinutes: 5'),
    'another weight':
      'mutation { setPriority(parent: "stage", entries: [{ id: "b", weight: 5 }]) { id } }',
    'the deletion of the first': 'mutation { deleteExperience(id: "a") { id } }',
  };

  /** Ana has had `a`, and so does not get its later variant `b`. */
  async function addVariant() {
    const shop = await openShop();
    await shop.baton.track(plan(ANA, 'gold'));
    await shop.launchStage([mail('a')]);
    await shop.baton.runJobs();
    await shop.baton.createExperience(mail('b', { stage: 'stage' }));
    await shop.publish('b', { variant: true });
    await shop.baton.runJobs(HOUR);
    return shop;
  }

  test.each(Object.entries(separations))(
    'by a variant stays so after %s and a rebuild, until a new publish',
    async (_name, edit) => {
      const { baton, subjectsTo, publish, unpublish } = await addVariant();
      await baton.graphql(edit);
      await baton.track(plan(BEN, 'gold'));
      await baton.rebuild();
      await baton.runJobs(HOUR);
      expect(subjectsTo(ANA)).toEqual(['a']);
      expect(subjectsTo(BEN)).toContain('b');

      await unpublish('b');
      await publish('b');
      await baton.runJobs(HOUR);
      expect(subjectsTo(ANA)).toEqual(['a', 'b']);
    },
  );

  test('by a variant gets it once it is made to follow the first', async () => {
    const { baton, subjectsTo } = await addVariant();
    await baton.graphql(update('b', 'after: "a"'));
    await baton.runJobs();
    expect(subjectsTo(ANA)).toEqual(['a', 'b']);
  });

  test('by the cap stays so when that is raised, until they enter again', async () => {
    const { baton, launch, subjectsTo } = await openShop();
    const enter = async () => {
      await baton.track(plan(ANA, null), plan(ANA, 'gold'));
      await baton.runJobs(MINUTE);
    };
    await launch('welcome');
    await enter();
    await enter();

    await baton.graphql(update('welcome', 'cap: { count: 3 }'));
    await baton.rebuild();
    await baton.runJobs(HOUR);
    expect(subjectsTo(ANA)).toHaveLength(1);
    await enter();
    expect(subjectsTo(ANA)).toHaveLength(2);
  });
});

test('a mail that is made to follow another does so for those who are waiting', async () => {
  const { baton, launch, subjectsTo, sendsOf } = await openShop();
  await launch('a', { waitMinutes: 120 });
  await launch('b', { waitMinutes: 60 });
  await baton.track(plan(ANA, 'gold'));
  await baton.runJobs();

  await baton.graphql(update('b', 'after: "a"'));
  await baton.runJobs(2 * HOUR);
  expect(subjectsTo(ANA)).toEqual(['a']);
  await baton.runJobs(HOUR);
  expect(subjectsTo(ANA)).toEqual(['a', 'b']);
  expect((await sendsOf(ANA)).map(({ code }) => code)).toEqual([null, 'REORDERED', null]);
});

test('publishing again reaches those whose mail was refused, and nobody twice', async () => {
  const { baton, sendgrid, launch, publish, unpublish, recipients } = await openShop();
  await baton.track(plan(ANA, 'gold'), plan(BEN, 'gold'));
  sendgrid.failCall(1, { status: 400 });
  await launch('news');
  await baton.runJobs();
  sendgrid.recover();
  await baton.rebuild();
  await baton.runJobs(HOUR);
  expect(recipients()).toHaveLength(1);

  await unpublish('news');
  await publish('news');
  await baton.runJobs();
  expect(recipients()).toEqual([ANA, BEN]);
});
