import { organizationOf } from './domain.ts';
import { type Finding, type LookUp, type TextRecord, tagsIn } from './finding.ts';

/** The public half of a key that Baton signs with. */
export interface DkimIdentity {
  readonly domain: string;
  readonly selector: string;
  /** Base64 of its DER form. */
  readonly publicKey: string;
}

export function recordOf({ domain, selector, publicKey }: DkimIdentity): TextRecord {
  return { name: nameOf(selector, domain), value: `v=DKIM1; k=rsa; p=${publicKey}` };
}

/** With a second record, a receiver may pick the wrong one. */
export function publishes(records: readonly string[], { publicKey }: DkimIdentity): boolean {
  return records.length === 1 && keyIn(records[0] ?? '') === publicKey;
}

export async function checkOwnKey(
  lookUp: LookUp,
  domain: string,
  own: DkimIdentity,
): Promise<Finding> {
  const publish = recordOf(own);
  const found = await lookUp(publish.name);
  if (!publishes(found, own)) {
    const cause =
      found.length === 0
        ? 'The key is not published yet'
        : 'This name holds something other than the one key';
    const advice = `${cause}, so Baton does not sign. Publish this TXT record, alone under its name. Signing starts by itself, within a minute of Baton seeing it.`;
    return { status: 'FAIL', advice, found, publish };
  }
  if (organizationOf(own.domain) !== organizationOf(domain)) {
    const advice = `Baton signs as ${own.domain}, which does not count for the DMARC of ${domain}. Make the DKIM domain that of the from address.`;
    return { status: 'WARN', advice, found };
  }
  return {
    status: 'PASS',
    advice: `The key is published, so Baton signs as ${own.domain}.`,
    found,
  };
}

/** For a key that the provider or the mail server holds. */
export async function checkOthersKey(
  lookUp: LookUp,
  domain: string,
  selector: string,
): Promise<Finding> {
  const name = nameOf(selector, domain);
  const found = await lookUp(name);
  if (found.some(keyIn)) {
    const advice = `A key is published at ${name}. Baton cannot tell whether your mail is signed with it.`;
    return { status: 'PASS', advice, found };
  }
  const advice = `No key is published at ${name}. Publish the record that your provider gives you.`;
  return { status: 'FAIL', advice, found };
}

function nameOf(selector: string, domain: string): string {
  return `${selector}._domainkey.${domain}`;
}

function keyIn(record: string): string | undefined {
  return tagsIn(record).get('p');
}
