// A worker that takes one ticket and never finishes it, for a test to kill.
import { openQueue } from './queues.ts';

const queue = openQueue(JSON.parse(process.argv[2]), console.error);
await queue.add({ id: 'job-held' });
queue.work(() => new Promise(() => setInterval(console.log, 50, 'holding')), 1);
