import { addJourneys, draftCampaigns } from '../support/campaigns.ts';
import type { Contents } from '../support/contents.ts';
import { besidePass, percentile, time } from '../support/measure.ts';
import type { BenchServer } from '../support/server.ts';
import { FILTER } from './preview.ts';
import { createAudience } from './stalls.ts';

/** The median of this many stands for the last of them. */
const TIMED_AUDIENCES = 15;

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

/** Those that are timed have one shape. The rest are quick to build, since only their number counts. */
export async function timeManyAudiences(server: BenchServer, count: number) {
  const first = Math.min(50, Math.ceil(count / 2));
  const times: number[] = [];

  for (let made = 0; made < count; made++) {
    const isTimed = [first, count].some((end) => made + TIMED_AUDIENCES >= end && made < end);
    const rule = isTimed ? FILTER : `FILTER totalSpent > ${1_000 + made}`;
    times.push(await time(() => createAudience(server, `Audience ${made}`, rule)));
  }

  const [early = 0, late = 0] = [first, count].map((end) =>
    percentile(times.slice(Math.max(0, end - TIMED_AUDIENCES), end), 0.5),
  );
  console.log(
    `Making audience ${first} took ${early.toFixed(1)} ms, and audience ${count} ${late.toFixed(1)} ms:`,
    `${(late / early).toFixed(2)}× (target: 2×)`,
  );
}
