const AREAS = [
  ['AFFINITY', /^(affinities|categories)$/],
  ['CAMPAIGNS', /^(deliveries|lastDelivery|campaign\..+)$/],
  ['WEB', /^(visitCount|pageviewCount|domains|paths|eventsBy(Hour|Device)|sessionId|site\..+)$/],
  [
    'COMMERCE',
    /^(purchase(Count|dSkus)|total(Spent|Refunded)|(first|last)Purchase|cart(Value|Updated|Url|Items))$/,
  ],
  ['COMMERCE', /^(item|cart|transaction|subscription)\./],
  [
    'BEHAVIOR',
    /^(score(Quantity|Frequency|Recency|Intensity|Momentum)|eventCount|events|lastEvent|(first|last)Seen|channels?)$/,
  ],
] as const;

export type Area = (typeof AREAS)[number][0] | 'PROFILE';

/** The heading under which a field's characteristics are shown. */
export function areaOf(field: string): Area {
  return AREAS.find(([, names]) => names.test(field))?.[0] ?? 'PROFILE';
}
