// A real SMTP server that every test shares, so each test mails an address of its own.
import { randomUUID } from 'node:crypto';

const { BATON_TEST_MAILPIT_SMTP: SMTP, BATON_TEST_MAILPIT_URL: API } = process.env;

export const hasMailpit = Boolean(SMTP && API);
export const NEEDS_MAILPIT =
  'needs BATON_TEST_MAILPIT_SMTP and BATON_TEST_MAILPIT_URL, which .ci/run sets';

/** Settings for an `smtp` connection. */
export function mailpitSettings() {
  const { hostname, port } = new URL(SMTP ?? '');
  return { host: hostname, port: Number(port), from: 'shop@example.com' };
}

export function freshAddress(name = 'ana'): string {
  return `${name}-${randomUUID()}@example.com`;
}

/** Oldest first, as Mailpit's API gives them (`Subject`, `HTML`, `Text`, …), with `headers`. */
export async function mailsTo(address: string): Promise<any[]> {
  const { messages } = await get(`search?query=${encodeURIComponent(`addressed:${address}`)}`);
  // The search also matches senders, and parts of an address.
  const isRecipient = ({ To, Cc, Bcc }) =>
    [To, Cc, Bcc].flat().some((to) => to?.Address === address);
  const mails = messages
    .filter(isRecipient)
    .reverse()
    .map(async ({ ID }) => ({
      ...(await get(`message/${ID}`)),
      headers: await get(`message/${ID}/headers`),
    }));
  return Promise.all(mails);
}

/** The mail as it arrived. */
export async function sourceOf({ ID }: { ID: string }): Promise<Buffer> {
  return Buffer.from(await (await fetch(`${API}/api/v1/message/${ID}/raw`)).arrayBuffer());
}

/** How well the mail programs that Mailpit knows support a mail's HTML, in percent. */
export function htmlCheckOf({ ID }: { ID: string }) {
  return get(`message/${ID}/html-check`);
}

async function get(path: string): Promise<any> {
  const response = await fetch(`${API}/api/v1/${path}`);
  if (!response.ok) throw new Error(`Mailpit answered ${response.status} to ${path}.`);
  return response.json();
}
