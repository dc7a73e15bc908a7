import {
  AppWindow,
  Bell,
  type LucideIcon,
  Mail,
  MessageSquareText,
  Target,
  Webhook,
} from 'lucide-react';
import { useData } from '../api/data.ts';
import { graphql, type ResultOf } from '../api/graphql.ts';

const ProviderForm = graphql(`
  fragment ProviderForm on Form {
    fields { name label description kind required secret choices defaultValue }
  }
`);

const Providers = graphql(
  `
    query Providers {
      providers {
        slug name channel modes canImport callbackHelp
        connectionForm { ...ProviderForm }
        exportForm { ...ProviderForm }
        sendForm { ...ProviderForm }
      }
      connections { id name provider version settings secretNames callbackUrl }
    }
  `,
  [ProviderForm],
);

export type Integrations = ResultOf<typeof Providers>;
export type Provider = Integrations['providers'][number];
export type Connection = Integrations['connections'][number];
export type ProviderField = ResultOf<typeof ProviderForm>['fields'][number];

export const useIntegrations = () => useData(Providers);

export function providerOf({ providers }: Integrations, slug?: string | null) {
  return providers.find((provider) => provider.slug === slug);
}

export const sendsMail = (provider: Provider | undefined) =>
  provider?.channel === 'email' && provider.modes.includes('send');

const WEB = { label: 'Website', icon: AppWindow };

export const CHANNELS: Readonly<Record<string, { label: string; icon: LucideIcon }>> = {
  web: WEB,
  email: { label: 'Email', icon: Mail },
  sms: { label: 'SMS', icon: MessageSquareText },
  push: { label: 'Push', icon: Bell },
  ads: { label: 'Ads', icon: Target },
  webhook: { label: 'Webhook', icon: Webhook },
};

export const channelOf = (channel: string) => CHANNELS[channel] ?? WEB;
