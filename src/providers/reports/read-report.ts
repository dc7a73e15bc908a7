// Reads a mail that came back: a delivery report (RFC 3464) or a complaint (RFC 5965).
import PostalMime, { type Email } from 'postal-mime';
import { badInput } from '../../domain/common/refusal.ts';
import { REPORT_HEADER } from '../mail.ts';
import type { Report } from '../provider.ts';
import { complaintOf } from './complaint.ts';
import { fateInNotice, fateInStatus } from './delivery.ts';
import { fieldGroupsIn } from './fields.ts';

const DELIVERY_STATUS = /^message\/(global-)?delivery-status$/;
const FEEDBACK_REPORT = /^message\/feedback-report$/;
const RETURNED_MAIL = /^(message|text)\/(rfc822|global)(-headers?)?$/;

/** Anyone can post here. All that matters comes before the body of the returned mail. */
const BYTES_READ = 256 * 1024;
const PARSING = { forceRfc822Attachments: true, maxPartCount: 100 };

/** Nothing for any other mail, such as an out-of-office reply or a read receipt. */
export async function readReport(source: Buffer): Promise<Report | undefined> {
  const mail = await parse(source.subarray(0, BYTES_READ));
  const notice = mail.text ?? '';
  const [returned] = fieldGroupsIn(partOf(mail, RETURNED_MAIL) ?? '');
  const token = returned?.get(REPORT_HEADER.toLowerCase()) ?? tokenQuotedIn(notice);

  const status = partOf(mail, DELIVERY_STATUS);
  if (status !== undefined) {
    return { token, fateAt: (address) => fateInStatus(fieldGroupsIn(status), notice, address) };
  }

  // A complaint's addresses are often blanked out, and its mail had only one recipient.
  const feedback = partOf(mail, FEEDBACK_REPORT);
  if (feedback !== undefined) {
    return { token, fateAt: () => complaintOf(fieldGroupsIn(feedback)[0]?.get('feedback-type')) };
  }
  // Microsoft's junk mail reports can be just the mail, attached with this header added.
  if (returned?.has('x-hmxmroriginalrecipient')) return { token, fateAt: () => complaintOf() };

  const failed = mail.headers.find(({ key }) => key === 'x-failed-recipients')?.value;
  if (failed === undefined) return undefined;
  return { token, fateAt: (address) => fateInNotice(failed, notice, address) };
}

async function parse(source: Buffer): Promise<Email> {
  const mail = await PostalMime.parse(source, PARSING).catch((error: Error) => {
    throw badInput('body', `The mail cannot be read: ${error.message}`);
  });
  if (source.includes('\n') && mail.headers.some(({ key }) => key === 'from')) return mail;
  throw badInput(
    'body',
    'The body must be one mail as it was received, with its headers and its line feeds.',
  );
}

function partOf({ attachments }: Email, type: RegExp): string | undefined {
  const content = attachments.find(({ mimeType }) => type.test(mimeType))?.content;
  return typeof content === 'object' ? new TextDecoder().decode(content) : content;
}

/** Some servers return the mail's headers within their own text. */
function tokenQuotedIn(notice: string): string | undefined {
  return new RegExp(`^${REPORT_HEADER}:\\s*([\\w-]+)`, 'im').exec(notice)?.[1];
}
