// Amazon SES's v2 API, and the SNS topic that it publishes to. Amazon's own signer checks each call.
import { createHash, createHmac, generateKeyPairSync, randomUUID, sign } from 'node:crypto';
import { SignatureV4 } from '@smithy/signature-v4';
import PostalMime from 'postal-mime';
import { type Call, ok, type Reply, route, startMockServer } from './mock-server.ts';

const REGION = 'eu-west-1';
const CREDENTIALS = { accessKeyId: 'AKIDEXAMPLE', secretAccessKey: 'ses/secret+key' };
const TOPIC = `arn:aws:sns:${REGION}:123456789012:mail`;
const CERTIFICATE = '/SimpleNotificationService-0a1b2c.pem';
const TAG = /^[\w-]{1,256}$/;
const SNS_KEYS = generateKeyPairSync('rsa', { modulusLength: 2048 });

export function sesError(name: string, message: string, status = 400): Reply {
  const type = `${name}:http://internal.amazon.com/coral/com.amazonaws.sesv2/`;
  return { status, headers: { 'x-amzn-errortype': type }, body: { message } };
}

export async function startSes() {
  /** As parsed from their source, with the request's `tags` and the `id` that each was given. */
  const mails: any[] = [];
  const confirmed: string[] = [];
  const account = {
    SendingEnabled: true,
    ProductionAccessEnabled: true,
    SendQuota: { Max24HourSend: 50_000, MaxSendRate: 14, SentLast24Hours: 0 },
  };

  async function send({ body }: Call): Promise<Reply> {
    const { Destination, Content, EmailTags = [], ConfigurationSetName = 'baton' } = body;
    const source = Buffer.from(Content.Raw.Data, 'base64');
    const mail = await PostalMime.parse(source);
    const invalid = (message: string) => sesError('BadRequestException', message);

    if (ConfigurationSetName !== 'baton') {
      return sesError('NotFoundException', 'Configuration set does not exist.', 404);
    }
    if (!EmailTags.every(({ Name, Value }) => TAG.test(Name) && TAG.test(Value))) {
      return invalid('Invalid tag value.');
    }
    if (Destination.ToAddresses.some((to) => /[^!-~]/.test(to))) {
      return invalid('Local address contains control or whitespace');
    }
    if (source.length > 40 * 2 ** 20 || /[^\n]{1000}/.test(source.toString())) {
      return invalid('Message or line too long.');
    }
    if (!mail.from?.address?.endsWith('@example.com')) {
      const words = `Email address is not verified. The following identities failed the check in region EU-WEST-1: ${mail.from?.address}`;
      return sesError('MessageRejected', words);
    }
    if (mails.length >= account.SendQuota.Max24HourSend) {
      return sesError('TooManyRequestsException', 'Daily message quota exceeded.', 429);
    }

    const tags = Object.fromEntries(EmailTags.map(({ Name, Value }) => [Name, [Value]]));
    const id = randomUUID();
    mails.push({ ...mail, id, tags, destination: Destination.ToAddresses });
    return ok({ MessageId: id });
  }

  const api = await startMockServer(async (call) => {
    if (!(await isSigned(call))) {
      return sesError('InvalidSignatureException', 'The request signature does not match.', 403);
    }
    if (call.path === '/v2/email/outbound-emails' && call.method === 'POST') return send(call);
    return route({ 'GET /email/account': () => ok(account) }, call, '/v2');
  });

  const sns = await startMockServer(({ path, query }) => {
    if (path === CERTIFICATE) return ok(certificate());
    if (query.Action !== 'ConfirmSubscription' || query.TopicArn !== TOPIC) return { status: 404 };
    confirmed.push(query.Token);
    return ok('<ConfirmSubscriptionResponse/>');
  });

  return {
    ...api,
    sns,
    mails,
    account,
    confirmed,
    settings: {
      ...CREDENTIALS,
      region: REGION,
      from: 'shop@example.com',
      configurationSet: 'baton',
      topicArn: TOPIC,
      baseUrl: api.url,
      snsUrl: sns.url,
    },
    close: () => Promise.all([api.close(), sns.close()]),
  };
}

/** What SNS posts, signed after `changes`. */
export function snsMessage(message: unknown, changes: object = {}) {
  const envelope: any = {
    Type: 'Notification',
    MessageId: randomUUID(),
    TopicArn: TOPIC,
    Message: typeof message === 'string' ? message : JSON.stringify(message),
    Timestamp: '2027-03-01T12:00:00.000Z',
    SignatureVersion: '2',
    SigningCertURL: `https://sns.${REGION}.amazonaws.com${CERTIFICATE}`,
    ...changes,
  };
  const names =
    envelope.Type === 'Notification'
      ? 'Message MessageId Subject Timestamp TopicArn Type'
      : 'Message MessageId SubscribeURL Timestamp Token TopicArn Type';
  const text = names
    .split(' ')
    .filter((name) => envelope[name])
    .map((name) => `${name}\n${envelope[name]}\n`)
    .join('');
  const digest = envelope.SignatureVersion === '1' ? 'RSA-SHA1' : 'RSA-SHA256';
  const Signature = sign(digest, Buffer.from(text), SNS_KEYS.privateKey).toString('base64');
  return { ...envelope, Signature };
}

class Sha256 {
  readonly #hash;
  constructor(secret?: string | Uint8Array) {
    this.#hash = secret ? createHmac('sha256', secret) : createHash('sha256');
  }
  update(data: Uint8Array) {
    this.#hash.update(data);
  }
  async digest() {
    return this.#hash.digest();
  }
}

async function isSigned({ method, path, query, headers, raw }: Call): Promise<boolean> {
  const names = /SignedHeaders=([^,]+)/.exec(headers.authorization ?? '')?.[1].split(';') ?? [];
  if (!names.includes('host') || !names.includes('x-amz-date')) return false;

  const date = String(headers['x-amz-date']).replace(/(....)(..)(..T..)(..)/, '$1-$2-$3:$4:');
  const signer = new SignatureV4({
    service: 'ses',
    region: REGION,
    credentials: CREDENTIALS,
    sha256: Sha256 as any,
    applyChecksum: false,
  });
  const signed = Object.fromEntries(names.map((name) => [name, String(headers[name])]));
  const expected = await signer.sign(
    { method, protocol: 'http:', hostname: '', path, query, headers: signed, body: raw },
    { signingDate: new Date(date), signableHeaders: new Set(names) },
  );
  return expected.headers.authorization === headers.authorization;
}

/** The least that X.509 asks for. Node can read a certificate, but not write one. */
function certificate(): string {
  const der = (tag: number, ...parts: Buffer[]) => {
    const body = Buffer.concat(parts);
    const length = body.length < 128 ? [body.length] : [0x82, body.length >> 8, body.length & 255];
    return Buffer.concat([Buffer.from([tag, ...length]), body]);
  };
  const sha256WithRsa = Buffer.from('300d06092a864886f70d01010b0500', 'hex');
  const time = (text: string) => der(0x17, Buffer.from(text));
  const body = der(
    0x30,
    der(0x02, Buffer.from([1])),
    sha256WithRsa,
    der(0x30),
    der(0x30, time('270101000000Z'), time('280101000000Z')),
    der(0x30),
    SNS_KEYS.publicKey.export({ type: 'spki', format: 'der' }),
  );
  const signature = der(0x03, Buffer.from([0]), sign('sha256', body, SNS_KEYS.privateKey));
  const lines = der(0x30, body, sha256WithRsa, signature)
    .toString('base64')
    .match(/.{1,64}/g);
  return `-----BEGIN CERTIFICATE-----\n${lines.join('\n')}\n-----END CERTIFICATE-----\n`;
}
