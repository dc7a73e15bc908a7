// A process for tests to kill. It holds the data folder and prints how many events are on disk.
import { lockDataFolder, openStore } from '../../src/store/open.ts';

const [dataDir] = process.argv.slice(2);
lockDataFolder(dataDir);
const store = await openStore({ dataDir });

function batchFrom(first: number) {
  return Array.from({ length: 500 }, (_, offset) => ({
    stream: `s${(first + offset) % 1000}`,
    events: [{ type: 'Noted', data: { n: first + offset }, metadata: {} }],
  }));
}

for (let count = 0; ; count += 500) {
  try {
    await store.appendMany(batchFrom(count));
    console.log(count + 500);
  } catch (error) {
    const readable = (await store.readStream('s0')).length;
    console.log(JSON.stringify({ code: error.facts?.code, count, readable }));
    break;
  }
}
