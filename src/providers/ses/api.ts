import aws4 from 'aws4';
import { z } from 'zod';
import { type Instant, toIso } from '../../domain/common/time.ts';
import { senderFields } from '../mail.ts';
import { Api, type ApiDialect } from '../network/api.ts';
import type { HttpReply, HttpRequest } from '../network/network.ts';
import { parseJson } from '../network/replies.ts';
import type { ProviderContext } from '../provider.ts';
import { baseUrlField, idField, secret, textField, tokenField } from '../setting-fields.ts';
import { readAs } from '../settings.ts';

const REGION = /^[a-z]{2}(-[a-z]+)+-\d+$/;
const TOPIC = /^arn:aws[a-z-]*:sns:([a-z\d-]+):\d{12}:[\w-]{1,256}$/;

const proxyField = (title: string) =>
  baseUrlField.meta({ title, description: 'Only for a proxy.', format: 'uri' }).optional();

export const connectionSettings = z
  .strictObject({
    region: textField('Region', 'Such as eu-west-1.').refine(
      (region) => REGION.test(region),
      'This must be the code of a region, such as eu-west-1.',
    ),
    accessKeyId: tokenField('Access key ID'),
    secretAccessKey: secret(tokenField('Secret access key')),
    ...senderFields,
    configurationSet: idField(
      'Configuration set',
      'One that publishes bounces and complaints to the topic below.',
    ).optional(),
    topicArn: textField('SNS topic ARN', 'Needed to take in bounces and complaints.')
      .refine(
        (arn) => TOPIC.test(arn),
        'This must be like arn:aws:sns:eu-west-1:123456789012:mail.',
      )
      .optional(),
    baseUrl: proxyField('API URL'),
    snsUrl: proxyField('SNS URL'),
  })
  .refine(({ region, topicArn = '' }) => (TOPIC.exec(topicArn)?.[1] ?? region) === region, {
    path: ['topicArn'],
    message: 'SES publishes only to a topic in its own region.',
  });

export type Settings = z.infer<typeof connectionSettings>;

export function originOf(service: 'email' | 'sns', region: string): string {
  return `https://${service}.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
}

export function sesApi(context: ProviderContext): Api {
  const settings = readAs(connectionSettings, context.settings, 'connection');
  return new Api(context, {
    name: 'Amazon SES',
    baseUrl: settings.baseUrl ?? originOf('email', settings.region),
    version: 'v2',
    sign: (request) => signedHeaders(request, settings, context.now()),
    secrets: [settings.secretAccessKey, settings.accessKeyId],
    explain,
  });
}

function signedHeaders({ method, url, headers, body }: HttpRequest, keys: Settings, now: Instant) {
  const { region, accessKeyId, secretAccessKey } = keys;
  const dated = { ...headers, 'X-Amz-Date': toIso(now).replace(/[:-]|\.\d+/g, '') };
  const target = { service: 'ses', region, host: url.host, path: url.pathname + url.search };
  const signed = aws4.sign(
    { ...target, method, body, headers: dated },
    { accessKeyId, secretAccessKey },
  );
  const { Authorization, 'X-Amz-Date': date } = signed.headers ?? {};
  return { authorization: String(Authorization), 'x-amz-date': String(date) };
}

const problem = z.object({ message: z.string().optional(), Message: z.string().optional() });

/** Nearly every error is a 400, and these two alone can be about one mail. */
const OF_ONE_MAIL = ['BadRequestException', 'MessageRejected'];
const OF_THE_ACCOUNT = /not verified|configuration set|paused|suspended|quota|sending rate/i;

export function errorNameOf({ headers }: HttpReply): string {
  return /^\w*/.exec(String(headers['x-amzn-errortype'] ?? ''))?.[0] ?? '';
}

function explain(reply: HttpReply): ReturnType<ApiDialect['explain']> {
  const name = errorNameOf(reply);
  const body = parseJson(problem, reply.text);
  const message = body?.message ?? body?.Message ?? '';
  const words = message || name;
  if (reply.status !== 400) return { words };

  const ofMessage = OF_ONE_MAIL.includes(name) && !OF_THE_ACCOUNT.test(message);
  return { words, ofMessage, retryable: !ofMessage, codes: `400 ${name}` };
}
