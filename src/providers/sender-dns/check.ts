// Whether a sender's domain is set up as mailbox providers ask.
import type { Provider, ProviderContext } from '../provider.ts';
import { ProviderError } from '../provider-error.ts';
import { checkOthersKey, checkOwnKey, recordOf } from './dkim.ts';
import { checkDmarc } from './dmarc.ts';
import type { Finding, TextRecord } from './finding.ts';
import { checkSpf } from './spf.ts';

export interface SenderCheck {
  readonly domain: string;
  readonly spf: Finding;
  readonly dkim: Finding;
  readonly dmarc: Finding;
}

/** `selector` names a key that is not Baton's. DNS has no way to list a domain's keys. */
export async function checkDomain(
  { name, connection }: Provider,
  context: ProviderContext,
  domain: string,
  selector?: string,
): Promise<SenderCheck> {
  const lookUp = (each: string) => context.network.textRecords(each);
  const isDirect = connection?.dkim !== undefined;
  const own = connection?.dkim?.(context.settings);

  const checkDkim = async (): Promise<Finding> => {
    if (selector) return checkOthersKey(lookUp, domain, selector);
    if (own) return checkOwnKey(lookUp, domain, own).catch(unknown(recordOf(own)));
    const advice = isDirect
      ? 'Baton does not sign. Give the connection a DKIM domain. If your mail server signs, enter its selector to check that key.'
      : `${name} signs with a key of its own. Enter its selector, the part of the DKIM record's name before "._domainkey", to check it.`;
    return { status: 'UNKNOWN', advice };
  };

  const [spf, dkim, dmarc] = await Promise.all([
    checkSpf(lookUp, domain, isDirect).catch(unknown()),
    checkDkim().catch(unknown()),
    checkDmarc(lookUp, domain).catch(unknown()),
  ]);
  return { domain, spf, dkim, dmarc };
}

/** A failed lookup says nothing of the record. */
function unknown(publish?: TextRecord) {
  return (error: unknown): Finding => {
    if (!(error instanceof ProviderError)) throw error;
    return { status: 'UNKNOWN', advice: `${error.message} Try again.`, publish };
  };
}
