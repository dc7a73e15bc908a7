// Postmark's API for one server, with the limits and error codes of its documentation.
import { randomUUID } from 'node:crypto';
import addressparser from 'nodemailer/lib/addressparser';
import { type Call, ok, type Reply, route, startMockServer } from './mock-server.ts';

const TOKEN = 'postmark-server-token';
const MAILBOX = /^[a-z0-9.!#$%&'`*+\-/=^_{}|~]+@[a-z0-9.-]+$/i;
const MEGABYTE = 2 ** 20;

export function postmarkError(ErrorCode: number, Message: string, status = 422): Reply {
  return { status, body: { ErrorCode, Message } };
}

export async function startPostmark() {
  const mails: any[] = [];
  const inactive = new Set<string>();
  const stream = (ID: string, MessageStreamType: string, UnsubscribeHandlingType: string) => ({
    ID,
    MessageStreamType,
    SubscriptionManagementConfiguration: { UnsubscribeHandlingType },
  });
  const streams = [
    stream('outbound', 'Transactional', 'None'),
    stream('broadcast', 'Broadcasts', 'Postmark'),
  ];

  function send({ body, raw }: Call): Reply {
    const { From, To, Subject, TextBody = '', HtmlBody = '', Metadata = {} } = body;
    const [from, ...others] = addressparser(From, { flatten: true });
    const isWithinLimits =
      From.length <= 255 &&
      Subject.length <= 2_000 &&
      Math.max(TextBody.length, HtmlBody.length) <= 5 * MEGABYTE &&
      Object.entries<string>(Metadata).every(([k, v]) => k.length <= 20 && v.length <= 80);

    if (raw.length > 10 * MEGABYTE) return { status: 413 };
    if (!isWithinLimits || others.length > 0 || !(TextBody || HtmlBody)) {
      return postmarkError(300, 'Invalid email request');
    }
    if (!MAILBOX.test(To))
      return postmarkError(300, `Error parsing 'To': Illegal email address '${To}'.`);
    if (!from.address.endsWith('@example.com')) {
      return postmarkError(
        400,
        `The 'From' address you supplied (${from.address}) is not a Sender Signature on your account.`,
      );
    }
    if (!streams.some(({ ID }) => ID === body.MessageStream)) {
      return postmarkError(1235, 'The stream provided does not exist on this server.');
    }
    if (inactive.has(To)) {
      return postmarkError(
        406,
        `You tried to send to recipient(s) that have been marked as inactive. Found inactive addresses: ${To}.`,
      );
    }

    const MessageID = randomUUID();
    mails.push({ ...body, MessageID, from });
    return ok({ To, MessageID, ErrorCode: 0, Message: 'OK' });
  }

  const server = await startMockServer((call) => {
    if (call.headers['x-postmark-server-token'] !== TOKEN) {
      return postmarkError(10, 'Request does not contain a valid Server token.', 401);
    }
    if (call.headers.accept !== 'application/json') return postmarkError(409, 'JSON required');
    const listStreams = () => ok({ MessageStreams: streams, TotalCount: streams.length });
    return route({ 'POST /email': send, 'GET /message-streams': listStreams }, call, '');
  });

  const settings = {
    serverToken: TOKEN,
    baseUrl: server.url,
    from: 'shop@example.com',
    webhookPassword: 'a:long-webhook-password',
  };
  return { ...server, settings, mails, inactive, streams };
}
