import { expect, test } from 'vitest';
import { startBaton } from '../support/baton.ts';

test('the demo fills an empty store once', async () => {
  const baton = await startBaton({ env: { BATON_DEMO: '1' } });
  expect(baton.running.demo).toBe('filled');

  const { campaigns, audiences } = await baton.graphql(`{
    campaigns { nodes { description stages { targetSegment { size } } } }
    audiences(kinds: [CUSTOM]) { nodes { size } }
  }`);
  expect(campaigns.nodes).toHaveLength(2);
  for (const { description, stages } of campaigns.nodes) {
    expect(description).toMatch(/Made up/);
    for (const { targetSegment } of stages) expect(targetSegment.size).toBeGreaterThan(20);
  }
  for (const { size } of audiences.nodes) expect(size).toBeGreaterThan(20);

  await baton.restart();
  expect(baton.running.demo).toBe('present');
  expect(await baton.size('all')).toBe(2_000);
});

test('the demo leaves a store with real data alone', async () => {
  const baton = await startBaton();
  await baton.track({ event: 'view', userId: '1' });

  baton.env = { BATON_DEMO: '1' };
  await baton.restart();
  expect(baton.running.demo).toBe('refused');
  expect(await baton.size('all')).toBe(1);
});
