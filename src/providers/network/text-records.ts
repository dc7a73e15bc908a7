import { NODATA, NOTFOUND } from 'node:dns';
import { Resolver } from 'node:dns/promises';
import { domainToASCII } from 'node:url';
import { SECOND_MS } from '../../domain/common/time.ts';
import { passingFailure } from '../provider-error.ts';

/** A name's TXT records. There are none for a name that does not exist, and no answer is a failure. */
export async function textRecordsOf(name: string, server: string | undefined): Promise<string[]> {
  const resolver = new Resolver({ timeout: 2 * SECOND_MS, tries: 2 });
  if (server) resolver.setServers([server]);
  try {
    const records = await resolver.resolveTxt(domainToASCII(name));
    return records.map((pieces) => pieces.join(''));
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === NODATA || code === NOTFOUND) return [];
    throw passingFailure(`The DNS lookup of ${name} failed (${code}).`);
  }
}
