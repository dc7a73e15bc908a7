import { describe, expect, test } from 'vitest';
import { DAY_MS } from '../../src/domain/common/time.ts';
import { createExport, person, settle, startWithGold } from '../support/syncing.ts';

const news = (provider, more = {}) => ({
  name: 'News',
  audience: 'gold',
  vehicle: { provider, providerChannel: 'sync', ...more },
});
const act = (baton, mutation) => baton.graphql(`mutation { ${mutation}(id: "news") { id } }`);

async function newsOf(baton) {
  const query =
    '{ experience(id: "news") { export { id status } targetSegment { id } decisionSegment { size } } }';
  return (await baton.graphql(query)).experience;
}

describe('an experience that syncs', () => {
  test('those whom the provider accepts are delivered to, once, and fill the decision segment', async () => {
    const { baton, mock, listed } = await startWithGold('sendgrid', ['ana', 'ben', 'cy']);
    await baton.track(person('ben', { consent: { email: false } }));
    mock.refuse('cy@example.com');
    await baton.createExperience(news('sendgrid'));
    await baton.runJobs();
    expect(mock.calls).toEqual([]);

    await baton.publish('news');
    await baton.runJobs();
    expect((await newsOf(baton)).decisionSegment.size).toBe(0);
    await settle(baton);
    const { export: exported, decisionSegment } = await newsOf(baton);
    expect([listed(), decisionSegment.size]).toEqual([['ana'], 1]);

    await baton.graphql('mutation ($id: ID!) { resyncExport(id: $id) { id } }', exported);
    await settle(baton);
    expect((await baton.profile('ana@example.com')).fields.deliveries).toEqual({ news: 1 });
  });

  test('unpublishing stops it, and publishing again sends only the difference', async () => {
    const { baton, mock, listed } = await startWithGold('webhook', ['ana']);
    await baton.publish(await baton.createExperience(news('webhook')));
    await baton.runJobs();
    await act(baton, 'unpublishExperience');
    await baton.track(person('ben'));
    await baton.runJobs();
    expect([listed('ana', 'ben'), (await newsOf(baton)).export.status]).toEqual([
      ['ana'],
      'STOPPED',
    ]);

    await act(baton, 'deleteExperience');
    expect(await baton.graphql('{ exports { id } }')).toEqual({ exports: [] });
    const { experiences } = await baton.graphql(
      '{ experiences(includeDeleted: true) { nodes { id } } }',
    );
    await baton.graphql(
      'mutation ($id: ID!) { restoreExperience(id: $id) { id } }',
      experiences.nodes[0],
    );
    await baton.publish('news');
    await baton.runJobs();
    expect([listed('ana', 'ben'), mock.events.length]).toEqual([['ana', 'ben'], 2]);
  });

  test('it runs between its dates', async () => {
    const { baton, listed } = await startWithGold('meta', ['ana']);
    await baton.createExperience(news('meta'));
    await baton.graphql(`mutation {
      publishExperience(id: "news", startDate: "2027-03-02T12:00:00Z", endDate: "2027-03-03T12:00:00Z") { id }
    }`);
    const stateAfter = async (ms) => {
      await baton.runJobs(ms);
      return [(await newsOf(baton)).export.status, listed('ana', 'ben')];
    };

    expect(await stateAfter(0)).toEqual(['SCHEDULED', []]);
    expect(await stateAfter(DAY_MS)).toEqual(['ACTIVE', ['ana']]);
    await baton.track(person('ben'));
    expect(await stateAfter(DAY_MS)).toEqual(['STOPPED', ['ana']]);
  });

  test("it leaves out its campaign's holdout, also one that grows", async () => {
    const names = Array.from({ length: 60 }, (_, index) => `p${index}`);
    const { baton, listed } = await startWithGold('mailchimp', names);
    const stages = [{ name: 'One', experiences: [news('mailchimp')] }];
    await baton.createCampaign({ name: 'Spring', audience: 'gold', holdoutPercent: 30, stages });
    await baton.publish('news');

    const expectAllButHoldout = async () => {
      await baton.runJobs();
      const { campaign } = await baton.graphql(
        '{ campaign(id: "spring") { holdoutSegment { members { nodes { fields } } } } }',
      );
      const heldOut = campaign.holdoutSegment.members.nodes.map(
        ({ fields }) => fields.email.split('@')[0],
      );
      expect(heldOut).not.toEqual([]);
      expect(listed()).toEqual(names.filter((name) => !heldOut.includes(name)));
    };
    await expectAllButHoldout();
    await baton.graphql(
      'mutation { updateCampaign(id: "spring", input: { holdoutPercent: 50 }) { id } }',
    );
    await baton.restart();
    await expectAllButHoldout();
  });

  test('pointing it at another list fills that one, and a bad list is refused', async () => {
    const { baton, mock } = await startWithGold('mailchimp', ['ana']);
    await baton.publish(
      await baton.createExperience(news('mailchimp', { detail: { segmentName: 'First' } })),
    );
    await baton.runJobs();

    const update =
      'mutation ($detail: JSON) { updateExperience(id: "news", input: { vehicle: { detail: $detail } }) { id } }';
    expect(await baton.refusal(update, { detail: { listId: 'a/b' } })).toMatchObject({
      field: 'vehicle.detail.listId',
    });
    await baton.graphql(update, { detail: { segmentName: 'Second' } });
    await baton.track(person('ben'));
    await baton.runJobs();
    expect(mock.segments.map(({ name, members }) => [name, members.size])).toEqual([
      ['First', 1],
      ['Second', 2],
    ]);
  });

  test('it cannot be deleted while another export uses its segment', async () => {
    const { baton } = await startWithGold('mailchimp', []);
    await baton.publish(await baton.createExperience(news('mailchimp')));
    const { targetSegment, export: own } = await newsOf(baton);
    const id = await createExport(baton, 'mailchimp', {
      audience: targetSegment.id,
      purpose: 'SUPPRESS',
    });

    const refusal = await baton.refusal('mutation { deleteExperience(id: "news") { id } }');
    expect(refusal).toMatchObject({ code: 'IN_USE', dependents: [{ id }] });
    const remove = 'mutation ($id: ID!) { deleteExport(id: $id) { id } }';
    expect(await baton.refusal(remove, own)).toMatchObject({ code: 'IN_USE' });
  });
});
