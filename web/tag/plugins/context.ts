import type { Values } from '../kit/config.ts';

const TAG_VERSION = '1';

const CAMPAIGN_PARAMETERS = {
  utm_id: 'campaignId',
  utm_source: 'source',
  utm_medium: 'medium',
  utm_campaign: 'name',
  utm_term: 'term',
  utm_content: 'content',
};

function device(): string {
  const agent = navigator.userAgent;
  if (/Mobi/.test(agent) && !/iPad/.test(agent)) return 'mobile';
  return /iPad|Android/.test(agent) ? 'tablet' : 'desktop';
}

/** Where an event happens, in the standard schema. `extras` names URL parameters to add. */
export function pageContext(extras: string[]): Values {
  const query = new URLSearchParams(location.search);
  const pick = (names: string[][]) =>
    names.flatMap(([parameter = '', key = parameter]) =>
      query.get(parameter) ? [[key, query.get(parameter)]] : [],
    );

  const campaign = pick(Object.entries(CAMPAIGN_PARAMETERS));
  const referrer = document.referrer.split(/[/:]+/)[1];
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();

  return {
    ...Object.fromEntries(pick(extras.map((name) => [name]))),
    channel: 'web',
    // The server refuses an event in a zone that does not exist.
    timezone: timeZone === 'Etc/Unknown' ? undefined : timeZone,
    campaign: campaign.length > 0 ? Object.fromEntries(campaign) : undefined,
    site: {
      url: location.href,
      referralDomain: referrer === location.hostname ? undefined : referrer,
      language: navigator.language,
      device: device(),
      tagVersion: TAG_VERSION,
    },
  };
}
