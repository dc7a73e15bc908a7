import { Agent, request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { ADMIN_KEY } from './node.ts';

/** Sends one request, and rejects unless it succeeds. */
export type Call = () => Promise<unknown>;

const agent = new Agent({ keepAlive: true, maxSockets: 256 });

/** With `node:http`, which leaves more of the machine to the server than `fetch` does. */
export function postJson(url: string, body: object): Promise<string> {
  return send('POST', url, JSON.stringify(body));
}

export function getJson(url: string): Promise<string> {
  return send('GET', url);
}

function send(method: string, url: string, body?: string): Promise<string> {
  const headers = { authorization: `Bearer ${ADMIN_KEY}`, 'content-type': 'application/json' };

  return new Promise((resolve, reject) => {
    const sent = request(url, { method, agent, headers }, (response) => {
      let text = '';
      response.setEncoding('utf8').on('data', (chunk) => {
        text += chunk;
      });
      response.on('end', () => {
        const isGood = response.statusCode === 200 && !text.startsWith('{"errors"');
        return isGood ? resolve(text) : reject(new Error(text));
      });
    });
    sent.on('error', reject).end(body);
  });
}

/** Keeps a number of calls in flight for a time. Answers with how many were finished. */
export async function saturate(call: Call, inFlight: number, ms: number): Promise<number> {
  const end = performance.now() + ms;
  let finished = 0;
  const callers = Array.from({ length: inFlight }, async () => {
    for (; performance.now() < end; finished++) await call();
  });
  await Promise.all(callers);
  return finished;
}

/** Calls on a fixed schedule. Each latency runs from when its call was due, so no stall is hidden. */
export async function atRate(call: Call, perSecond: number, ms: number): Promise<number[]> {
  const start = performance.now();
  const latencies: Promise<number>[] = [];

  for (let due = start; due < start + ms; due += 1_000 / perSecond) {
    if (due > performance.now()) await sleep(due - performance.now());
    const from = Math.min(due, performance.now());
    latencies.push(call().then(() => performance.now() - from));
  }
  return Promise.all(latencies);
}
