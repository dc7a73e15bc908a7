import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';

test('the demo fills an empty store once', async () => {
  const baton = await startBaton({ env: { BATON_DEMO: '1' } });
  expect(baton.running.demo).toBe('filled');

  const { campaigns, audiences } = await baton.graphql(`{
    campaigns { nodes { description warnings { message } stages { targetSegment { size } } } }
    audiences(kinds: [CUSTOM]) { nodes { size } }
  }`);
  expect(campaigns.nodes).toHaveLength(2);
  for (const { description, warnings, stages } of campaigns.nodes) {
    expect(warnings).toEqual([]);
    expect(description).toMatch(/Made up/);
    for (const { targetSegment } of stages) expect(targetSegment.size).toBeGreaterThan(20);
  }
  for (const { size } of audiences.nodes) expect(size).toBeGreaterThan(20);

  await baton.restart();
  expect(baton.running.demo).toBe('present');
  expect(await baton.size('all')).toBe(1_200);

  for (const rule of ['DID "open"', 'anniversary(birthDate, 0, 30)', 'INCLUDE baton_rfm_lapsed']) {
    const { previewAudience } = await baton.graphql(
      'query ($filter: String) { previewAudience(rules: { filter: $filter }) { size } }',
      { filter: `FILTER ${rule}` },
    );
    expect(previewAudience.size, rule).toBeGreaterThan(20);
  }
});

test('the demo has weeks of results, which a rebuild gives again', async () => {
  const baton = await startBaton({ env: { BATON_DEMO: '1' } });
  const query = `{
    home { revenue { messageShare } attention { title } }
    broadcasts { nodes { status } }
    campaigns { nodes {
      funnel { reached converted }
      series: resultsSeries(interval: DAY) { reached }
      lift { served { people } holdout { people } difference { value } }
    } }
  }`;
  const results = await baton.graphql(query);

  for (const { funnel, series } of results.campaigns.nodes) {
    for (const { reached } of funnel) expect(reached).toBeGreaterThan(0);
    expect(funnel[0].converted).toBeGreaterThan(0);
    expect(series.filter(({ reached }) => reached > 0).length).toBeGreaterThan(25);
  }
  const { lift } = results.campaigns.nodes.find(({ lift }) => lift.holdout.people > 0);
  expect(lift.difference.value).toBeGreaterThan(0);

  expect(results.home.revenue.messageShare).toBeGreaterThan(0.1);
  expect(results.home.attention).toEqual([]);
  expect(results.broadcasts.nodes).toEqual(Array(3).fill({ status: 'SENT' }));

  await baton.rebuild();
  expect(await baton.graphql(query)).toEqual(results);
});

test('the demo leaves a store with real data alone', async () => {
  const baton = await startBaton();
  await baton.track({ event: 'view', userId: '1' });

  baton.env = { BATON_DEMO: '1' };
  await baton.restart();
  expect(baton.running.demo).toBe('refused');
  expect(await baton.size('all')).toBe(1);
});

test("the demo's journeys are drafts that its history rehearses, with its products", async () => {
  const baton = await startBaton({ env: { BATON_DEMO: '1' } });
  const { journeys, connections, products } = await baton.graphql(`{
    journeys { nodes { slug status counts { started } } }
    connections { id }
    products { totalCount }
  }`);
  const draft = (slug: string) => ({ slug, status: 'DRAFT', counts: { started: 0 } });
  const slugs = ['welcome_series', 'abandoned_cart', 'order_confirmation_and_review'];
  expect(journeys.nodes).toEqual(slugs.map(draft));
  expect([connections, products.totalCount]).toEqual([[], 12]);

  const { previewJourneyStep } = await baton.graphql(`{
    previewJourneyStep(
      journey: "${slugs[2]}", step: "confirmation", identity: { key: "userId", value: "demo-4" }
    ) { subject }
  }`);
  expect(previewJourneyStep.subject).toMatch(/^We have your order demo-order-4-/);

  for (const slug of slugs) {
    const { rehearseJourney } = await baton.graphql(`mutation {
      rehearseJourney(id: "${slug}", from: "2027-01-30T12:00:00Z", to: "2027-03-01T12:00:00Z") { id }
    }`);
    const query = `{ rehearsal(id: "${rehearseJourney.id}") {
      status messages counts { started endings { code count } } outcomes { stepId outcome code count }
      samples { steps { message { content } } }
    } }`;
    const read = async () => (await baton.graphql(query)).rehearsal;
    await expect.poll(async () => (await read()).status, { timeout: 30_000 }).toBe('DONE');

    const { messages, counts, outcomes, samples } = await read();
    expect(messages, slug).toBeGreaterThan(30);
    expect(counts.endings.find(({ code }) => code === 'EXIT_EVENT').count).toBeGreaterThan(5);
    expect(outcomes.map(({ code }) => code)).not.toContain('UNRENDERABLE');
    if (slug !== 'welcome_series') {
      expect(JSON.stringify(samples)).toContain(`${baton.url}/demo/pictures/`);
      expect(outcomes.map(({ code }) => code)).toContain('NO_CONSENT');
    }
  }
});
