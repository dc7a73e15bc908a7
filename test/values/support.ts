import { importFile } from '../import/support.ts';

export const SETTINGS = `mutation ($input: UpdateSettingsInput!, $confirm: Boolean! = false) {
  updateSettings(input: $input, confirm: $confirm) { currency exchangeRates { currency rate } }
}`;
export const DEFINE = `mutation ($input: CreateComputedFieldInput!) {
  createComputedField(input: $input) { id }
}`;

export const configure = async (baton, input: object) =>
  (await baton.graphql(SETTINGS, { input })).updateSettings;

export async function define(baton, formulas: Record<string, object>) {
  for (const [name, formula] of Object.entries(formulas))
    await baton.graphql(DEFINE, { input: { name, formula } });
}

export const purchase = (transaction: object, more: object = {}) => ({
  event: 'purchase',
  userId: 'ana',
  transaction,
  ...more,
});
export const refund = (transaction: object, more: object = {}) =>
  purchase(transaction, { event: 'refund', ...more });

export const ana = async (baton) => (await baton.profile('ana')).fields;

export async function leftOut(baton) {
  return (await baton.graphql('{ currenciesLeftOut { currency people amount } }'))
    .currenciesLeftOut;
}

export const importCsv = (baton, ...lines: string[]) =>
  importFile(baton, lines.join('\n'), '--event', 'purchase');

/** A message's text, as the person would get it. */
export async function rendered(baton, who: string, body: string) {
  const { previewContent } = await baton.graphql(
    `query ($vehicle: VehicleInput!, $who: String!) {
      previewContent(vehicle: $vehicle, identity: { key: "userId", value: $who })
    }`,
    { vehicle: { provider: 'smtp', detail: { body } }, who },
  );
  return previewContent.body;
}
