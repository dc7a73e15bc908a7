import { organizationOf } from './domain.ts';
import { type Finding, type LookUp, tagsIn } from './finding.ts';

const POLICIES = new Map([
  [
    'none',
    'The policy is none, which Gmail and Yahoo accept. It stops no forgery: move to quarantine once all your mail passes.',
  ],
  [
    'quarantine',
    'The policy is quarantine: mail that passes neither SPF nor DKIM for this domain goes to spam.',
  ],
  [
    'reject',
    'The policy is reject: mail that passes neither SPF nor DKIM for this domain is refused.',
  ],
]);

/** A subdomain with no record of its own goes by its organization's (RFC 7489). */
export async function checkDmarc(lookUp: LookUp, domain: string): Promise<Finding> {
  for (const holder of new Set([domain, organizationOf(domain)])) {
    const found = (await lookUp(`_dmarc.${holder}`)).filter((each) =>
      /^v\s*=\s*DMARC1\b/.test(each),
    );
    if (found.length > 0) return { ...judge(found, holder !== domain), found };
  }
  return {
    status: 'FAIL',
    advice: `${domain} has no DMARC record, which Gmail and Yahoo require of bulk senders. This one changes nothing for your other mail.`,
    publish: { name: `_dmarc.${domain}`, value: 'v=DMARC1; p=none' },
  };
}

function judge([record = '', another]: readonly string[], isInherited: boolean): Finding {
  if (another) {
    return {
      status: 'FAIL',
      advice: 'There is more than one DMARC record, so none counts. Keep one.',
    };
  }
  const tags = tagsIn(record.toLowerCase());
  const advice = POLICIES.get((isInherited && tags.get('sp')) || (tags.get('p') ?? ''));
  if (advice) return { status: 'PASS', advice };
  return {
    status: 'FAIL',
    advice: 'The record has no policy. Add p=none, p=quarantine or p=reject.',
  };
}
