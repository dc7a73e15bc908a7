import { describe, expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';
import type { Client } from '../support/client.ts';
import { updateAudience } from './support.ts';

const UNDO = 'mutation ($cursor: String!) { undoChange(cursor: $cursor) }';

async function changesOf(client: Client, type: string) {
  const query = `{ history(types: ["${type}"]) { nodes { cursor name undo } } }`;
  return (await client.graphql(query)).history.nodes;
}

const offers = async (client: Client, type: string) =>
  (await changesOf(client, type)).map(({ undo }) => undo);

const run = (client: Client, field: string) => client.graphql(`mutation { ${field} }`);

describe('undoing a change', () => {
  test.each(['gold', 'all'])('takes the audience %s out of a group again', async (audience) => {
    const baton = await startBaton();
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    await run(baton, 'createAudienceGroup(input: { name: "Tiers" }) { id }');
    await run(baton, `addAudiencesToGroups(audiences: ["${audience}"], groups: ["tiers"]) { id }`);
    const groups = async () =>
      (await baton.graphql(`{ audience(id: "${audience}") { groups { slug } } }`)).audience.groups;
    expect(await groups()).toContainEqual({ slug: 'tiers' });

    const [{ cursor, undo }] = await changesOf(baton, 'AudienceUpdated');
    expect(undo).toBe('REVERT');
    expect(await (await baton.as('VIEWER')).refusal(UNDO, { cursor })).toMatchObject({
      code: 'FORBIDDEN',
    });
    await baton.graphql(UNDO, { cursor });
    expect(await groups()).not.toContainEqual({ slug: 'tiers' });
    expect(await offers(baton, 'AudienceUpdated')).toEqual([null, 'REVERT']);

    await run(baton, 'deleteAudienceGroup(id: "tiers") { id }');
    expect(await offers(baton, 'AudienceUpdated')).toEqual([null, null]);
  });

  test("restores a deleted audience, whose edits can't be reverted until then", async () => {
    const baton = await startBaton();
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    await updateAudience(baton, 'gold', { name: 'Best' });
    await run(baton, 'deleteAudiences(ids: ["gold"])');
    expect(await offers(baton, 'AudienceUpdated')).toEqual([null]);

    const [{ cursor, undo }] = await changesOf(baton, 'AudienceDeleted');
    expect(undo).toBe('RESTORE');
    await baton.graphql(UNDO, { cursor });
    expect(await baton.size('gold')).toBe(0);
    expect(await offers(baton, 'AudienceDeleted')).toEqual([null]);
    expect(await offers(baton, 'AudienceUpdated')).toEqual(['REVERT']);
  });

  test('restores a stage and a campaign, and never their segments alone', async () => {
    const baton = await startBaton();
    await baton.createCampaign({ name: 'Spring', audience: 'all', stages: [{ name: 'One' }] });
    await baton.createExperience({ name: 'Hello', stage: 'one' });

    for (const [kind, slug] of [
      ['Stage', 'one'],
      ['Campaign', 'spring'],
    ]) {
      await run(baton, `delete${kind}(id: "${slug}") { id }`);
      expect(await offers(baton, 'AudienceDeleted')).not.toContain('RESTORE');
      const [{ cursor, undo }] = await changesOf(baton, `${kind}Deleted`);
      expect(undo).toBe('RESTORE');
      await baton.graphql(UNDO, { cursor });
      const { campaign } = await baton.graphql('{ campaign(id: "spring") { stages { name } } }');
      expect(campaign.stages).toEqual([{ name: 'One' }]);
    }
  });

  test("is not offered against today's rules, nor for a change with no way back", async () => {
    const baton = await startBaton();
    await baton.createAudience('gold', 'FILTER plan = "gold"');
    await updateAudience(baton, 'gold', { slug: 'best' });
    await baton.createAudience('gold', 'FILTER plan = "new"');
    expect(await offers(baton, 'AudienceUpdated')).toEqual([null]);

    const [{ cursor, undo }] = await changesOf(baton, 'KeyCreated');
    expect(undo).toBeNull();
    expect(await baton.refusal(UNDO, { cursor })).toMatchObject({ code: 'BAD_USER_INPUT' });
    expect(await baton.refusal(UNDO, { cursor: '999' })).toMatchObject({ code: 'NOT_FOUND' });
  });
});
