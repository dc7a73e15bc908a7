import { graphql } from './graphql.ts';
import { request } from './request.ts';

const Now = graphql(`query Now { now }`);

/** By the server's clock, which is the one that acts on the time. */
export async function hasPassed(time: string): Promise<boolean> {
  const { now } = await request(Now);
  return Date.parse(time) <= Date.parse(now);
}
