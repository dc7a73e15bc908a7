import { graphql } from './graphql.ts';
import { request } from './request.ts';

const Now = graphql(`query Now { now }`);

/** By the server's clock, which is the one that acts on the time. */
export const serverTime = async () => Date.parse((await request(Now)).now);

export async function hasPassed(time: string, graceMs = 0): Promise<boolean> {
  return Date.parse(time) + graceMs <= (await serverTime());
}
