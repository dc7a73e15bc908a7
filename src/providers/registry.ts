import { unknownProvider } from '../domain/experience/vehicle-input.ts';
import { mailchimp } from './mailchimp/mailchimp.ts';
import { meta } from './meta/meta.ts';
import { postmark } from './postmark/postmark.ts';
import type { Provider } from './provider.ts';
import { sendgrid } from './sendgrid/sendgrid.ts';
import { ses } from './ses/ses.ts';
import { smtp } from './smtp/smtp.ts';
import { twilio } from './twilio/twilio.ts';
import { web } from './web/web.ts';
import { webhook } from './webhook/webhook.ts';
import { webpush } from './webpush/webpush.ts';

export const PROVIDERS: readonly Provider[] = [
  web,
  mailchimp,
  sendgrid,
  meta,
  smtp,
  ses,
  postmark,
  webpush,
  twilio,
  webhook,
];

export const PROVIDER_SLUGS = PROVIDERS.map(({ slug }) => slug);

export function providerOf(slug: string): Provider | undefined {
  return PROVIDERS.find((provider) => provider.slug === slug);
}

export function getProvider(slug: string): Provider {
  const provider = providerOf(slug);
  if (provider) return provider;
  throw unknownProvider(slug, PROVIDER_SLUGS);
}
