// What can be told of an SPF record (RFC 7208) without the address that mail leaves from.
import type { Finding, LookUp } from './finding.ts';

const LOOKUPS_MAX = 10;
const NEEDS_LOOKUP = /^(a|mx|ptr|exists|include|redirect)\b/;
const TERM =
  /^(all|(a|mx|ptr)([:/].+)?|(exists|include):.+|ip4:[\d./]+|ip6:[\da-f:./]+|[a-z][\w.-]*=.*)$/;

const fail = (advice: string): Finding => ({ status: 'FAIL', advice });

/** `isEnvelope`: the from address is also the mail's return path, whose domain SPF is about. */
export async function checkSpf(
  lookUp: LookUp,
  domain: string,
  isEnvelope: boolean,
): Promise<Finding> {
  const found = await recordsOf(lookUp, domain);
  const [record] = found;
  if (!record && isEnvelope) {
    return fail(
      `${domain} has no SPF record. Publish the one that your mail server's operator gives you.`,
    );
  }
  if (!record) {
    const advice = `${domain} has no SPF record. Your provider's own return path passes SPF, but does not count for DMARC, which then rests on DKIM. Set up a return path on your domain at the provider.`;
    return { status: 'WARN', advice };
  }

  const problem = await problemIn(lookUp, domain, found, { lookups: 0 });
  if (problem) return { ...fail(problem), found };
  return { ...judgeEnding(record, isEnvelope), found };
}

function judgeEnding(record: string, isEnvelope: boolean): Finding {
  const terms = termsOf(record);
  const ending = terms.find((term) => /^[+?~-]?all$/.test(term));
  if (ending === 'all' || ending === '+all') {
    return fail('The record lets anyone send as this domain. End it with ~all.');
  }
  if (isEnvelope && ending && terms[0] === ending) {
    return fail('The record lets no server send as this domain. Add your mail server to it.');
  }
  if (ending === '?all' || !(ending ?? terms.find((term) => term.startsWith('redirect=')))) {
    return {
      status: 'WARN',
      advice: 'The record says nothing of other servers. End it with ~all.',
    };
  }
  const advice =
    'The record is valid. Baton cannot tell whether it lists the server that your mail leaves from.';
  return { status: 'PASS', advice };
}

/** What would make receivers give up on the record, in it or in one that it includes. */
async function problemIn(
  lookUp: LookUp,
  domain: string,
  [record, another]: readonly string[],
  spent: { lookups: number },
): Promise<string | undefined> {
  if (!record) return `The record includes ${domain}, which has no SPF record. Take it out.`;
  if (another) return `${domain} has more than one SPF record, so none counts. Join them into one.`;

  for (const term of termsOf(record).map((each) => each.replace(/^[+?~-]/, ''))) {
    if (!TERM.test(term))
      return `The record of ${domain} has "${term}", which is no part of SPF. Correct it.`;
    if (NEEDS_LOOKUP.test(term) && ++spent.lookups > LOOKUPS_MAX) {
      return `The record takes more than ${LOOKUPS_MAX} DNS lookups, so receivers give up on it. Take out the includes that you no longer use.`;
    }
    // A name with a macro differs for each mail.
    const included = /^(?:include:|redirect=)([^%]+)$/.exec(term)?.[1];
    const problem =
      included && (await problemIn(lookUp, included, await recordsOf(lookUp, included), spent));
    if (problem) return problem;
  }
  return undefined;
}

async function recordsOf(lookUp: LookUp, domain: string): Promise<string[]> {
  return (await lookUp(domain)).filter((record) => /^v=spf1( |$)/i.test(record));
}

function termsOf(record: string): string[] {
  return record.toLowerCase().trim().split(/\s+/).slice(1);
}
