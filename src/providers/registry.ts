import { badInput } from '../domain/common/refusal.ts';
import { mailchimp } from './mailchimp/mailchimp.ts';
import { meta } from './meta/meta.ts';
import type { Provider } from './provider.ts';
import { sendgrid } from './sendgrid/sendgrid.ts';
import { smtp } from './smtp/smtp.ts';
import { web } from './web/web.ts';
import { webhook } from './webhook/webhook.ts';
import { webpush } from './webpush/webpush.ts';

export const PROVIDERS: readonly Provider[] = [
  web,
  mailchimp,
  sendgrid,
  meta,
  smtp,
  webpush,
  webhook,
];

export function providerOf(slug: string): Provider | undefined {
  return PROVIDERS.find((provider) => provider.slug === slug);
}

export function getProvider(slug: string): Provider {
  const provider = providerOf(slug);
  if (provider) return provider;
  const slugs = PROVIDERS.map((each) => each.slug).join(', ');
  throw badInput('provider', `There is no provider "${slug}". The providers are ${slugs}.`);
}
