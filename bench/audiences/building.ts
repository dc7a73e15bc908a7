import { variedAudiences } from '../support/audiences.ts';
import { addJourneys, draftCampaigns } from '../support/campaigns.ts';
import type { Contents } from '../support/contents.ts';
import { besidePass, percentile, time } from '../support/measure.ts';
import { historyOf } from '../support/people.ts';
import type { BenchServer } from '../support/server.ts';
import { postBatch } from '../support/traffic.ts';
import { createAudience } from './stalls.ts';

/** The median of this many stands for the last of them. */
const TIMED_AUDIENCES = 15;
const NEWCOMERS = 1_000;

/** Publishes the campaigns in one change, and asks for the size of each of their segments. */
export async function timeSegments(server: BenchServer, contents: Contents, passMs: number) {
  await addJourneys(server, contents.journeys ?? 0);
  const campaigns = await draftCampaigns(server, contents.campaigns ?? 0);
  const stages = campaigns.flatMap(({ stages }) => stages);
  const experiences = stages.flatMap(({ experiences }) => experiences);
  const ids = [
    ...[...campaigns, ...stages].map(({ id }) => `${id}_fixed`),
    ...[...stages, ...experiences].map(({ id }) => `${id}_target`),
    ...experiences.map(({ id }) => `${id}_decision`),
  ];

  const publishMs = await time(() => server.publishDrafts());
  const sizesMs = await time(() => server.countMembers(ids));
  const holdoutsMs = await time(() => server.catchUp());
  console.log(`Segments of ${campaigns.length} campaigns and ${experiences.length} experiences`);
  console.log(`  publishing them: ${besidePass(publishMs, passMs)}`);
  console.log(`  then the sizes of ${ids.length} (target: 2 s): ${besidePass(sizesMs, passMs)}`);
  console.log(`  then the holdouts, in the background: ${besidePass(holdoutsMs, passMs)}`);
}

/** Makes audiences up to `count`, and sends a batch of newcomers at a tenth and at half of them. */
export async function timeManyAudiences(server: BenchServer, count: number, profiles: number) {
  const first = Math.min(50, Math.ceil(count / 2));
  const times: number[] = [];
  let people = profiles;

  for (const { slug, filter } of variedAudiences(count)) {
    // Ten shapes differ in cost, so each timed one has the same.
    const isTimed = [first, count].some(
      (end) => times.length + TIMED_AUDIENCES >= end && times.length < end,
    );
    const rule = isTimed ? `FILTER totalSpent > ${100 + (times.length % TIMED_AUDIENCES)}` : filter;
    const made = times.push(await time(() => createAudience(server, slug, rule)));
    if (made !== Math.ceil(count / 10) && made !== Math.ceil(count / 2)) continue;

    const events = Array.from({ length: NEWCOMERS }, () => historyOf(people++)[0] as object);
    await server.settle();
    const ms = await time(() => postBatch(server, events));
    const { longestTurnMs = Number.NaN } = await server.settle();
    console.log(
      `${NEWCOMERS} new people with ${made} audiences: ${ms.toFixed(0)} ms,`,
      `at most ${longestTurnMs.toFixed(0)} ms of CPU at a time (target: 50 ms)`,
    );
  }

  const [early = 0, late = 0] = [first, count].map((end) =>
    percentile(times.slice(Math.max(0, end - TIMED_AUDIENCES), end), 0.5),
  );
  console.log(
    `Making audience ${first} took ${early.toFixed(1)} ms, and audience ${count} ${late.toFixed(1)} ms:`,
    `${(late / early).toFixed(2)}× (target: 2×)`,
  );
}
