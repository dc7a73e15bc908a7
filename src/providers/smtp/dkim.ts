// Signs mail, but only while its key is published: some receivers hold a signature that they cannot
// verify against the mail.
import { buffer } from 'node:stream/consumers';
import DKIM from 'nodemailer/lib/dkim';
import { type Instant, MINUTE_MS } from '../../domain/common/time.ts';
import type { ProviderContext } from '../provider.ts';
import { publishes, recordOf } from '../sender-dns/dkim.ts';
import type { DkimKey } from './dkim-key.ts';
import type { MimeMail } from './mime.ts';

/** RFC 8058 allows one-click unsubscribes only where both of its headers are signed. */
const SIGNED_HEADERS = [
  'From:To:Reply-To:Subject:Date:Message-ID',
  'MIME-Version:Content-Type:Content-Transfer-Encoding',
  'List-Unsubscribe:List-Unsubscribe-Post',
].join(':');

const lookups = new WeakMap<DkimKey, { at: Instant; isPublished: Promise<boolean> }>();

export async function signed(
  context: ProviderContext,
  key: DkimKey,
  mail: MimeMail,
): Promise<MimeMail> {
  if (!(await isPublished(context, key))) return mail;

  const signer = new DKIM({
    domainName: key.domain,
    keySelector: key.selector,
    privateKey: key.privateKey,
    headerFieldNames: SIGNED_HEADERS,
  });
  return { ...mail, source: await buffer(signer.sign(mail.source)) };
}

function isPublished({ network, now }: ProviderContext, key: DkimKey): Promise<boolean> {
  const last = lookups.get(key);
  if (last && Math.abs(now() - last.at) < MINUTE_MS) return last.isPublished;

  const answer = network.textRecords(recordOf(key).name).then(
    (records) => publishes(records, key),
    // Under a DMARC policy, a missing signature costs more than one that cannot be verified.
    () => last?.isPublished ?? true,
  );
  lookups.set(key, { at: now(), isPublished: answer });
  return answer;
}
