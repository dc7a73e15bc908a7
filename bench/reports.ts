// Reports on a real server: beside hand-written SQL, beside a `did` preview, and what they cost others.
// Arguments: [profiles, with about three events each] [batches a round of ingest]
import { reportStalls } from './audiences/stalls.ts';
import { measureIngest } from './reports/ingest.ts';
import { catchUpTable, DID_PREVIEW, FUNNEL, openPeer, QUESTIONS } from './reports/questions.ts';
import { startBenchServer } from './support/data-folder.ts';
import { describeMachine, percentile, time } from './support/measure.ts';
import { serveFolder } from './support/server.ts';

const [profiles = 1_000_000, batches = 60] = process.argv.slice(2).map(Number);
const ROUNDS = 5;

/** The median time of each, taking turns so that both meet the same load. */
async function medians(...works: (() => Promise<unknown>)[]): Promise<number[]> {
  const times = works.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, work] of works.entries()) times[index]?.push(await time(work));
  }
  return times.map((each) => percentile(each, 0.5));
}

function printPair(title: string, [own = 0, other = 0]: number[]): void {
  const times = `${own.toFixed(0)} ms against ${other.toFixed(0)} ms`;
  console.log(`  ${title}: ${times}, ${(own / other).toFixed(2)}×`);
}

let server = await startBenchServer({ profiles, audiences: 100 });
try {
  console.log(`${profiles} profiles. ${describeMachine()}`);
  console.log('Other requests, median / 99th percentile / worst (target: at most 50 ms)');
  await reportStalls(server, 'while the table is built', () => catchUpTable(server));

  // A stop puts the whole table in files, where the hand-written SQL finds it too.
  await server.end();
  server = await serveFolder(server.dataDir ?? '');
  await reportStalls(server, 'while it opens after a restart', () => catchUpTable(server));
  await reportStalls(server, 'while reports run', async () => {
    for (const question of QUESTIONS) await question.ask(server);
    await server.graphql(DID_PREVIEW);
  });

  const peer = await openPeer(server);
  console.log(`Reports on ${peer.events} events, beside hand-written SQL (target: at most 2×)`);
  for (const { title, ask, sql } of QUESTIONS) {
    const [own, plain] = [await ask(server), await peer.total(sql)];
    if (Math.abs(own - plain) > 0.01) throw new Error(`${title}: ${own}, but SQL gives ${plain}.`);
    printPair(
      title,
      await medians(
        () => ask(server),
        () => peer.total(sql),
      ),
    );
  }
  peer.close();

  console.log('A preview of a rule on events, beside the funnel (target: at most 1×)');
  printPair(
    'Added to the cart, and did not buy',
    await medians(
      () => server.graphql(DID_PREVIEW),
      () => FUNNEL.ask(server),
    ),
  );

  await measureIngest(server, profiles, batches);
  const { peakResidentMb } = await server.usage();
  console.log(`Peak resident memory: ${peakResidentMb.toFixed(0)} MB`);
  console.log(describeMachine());
} finally {
  await server.stop();
}
