import { graphql, type ResultOf } from '../api/graphql.ts';

export const SettingsQuery = graphql(`
  query Settings {
    settings {
      version timeZone currency optInChannels publicFields sites hasDefaultSites revenueWindowDays
      exchangeRates { currency rate }
      channelCaps { channel count hours }
      quietHours { from until }
      broadcastGuard { bouncePercent complaintPercent minimumMails }
    }
  }
`);

export const UpdateSettings = graphql(`
  mutation UpdateSettings($input: UpdateSettingsInput!, $version: Int!) {
    updateSettings(input: $input, expectedVersion: $version) { version }
  }
`);

export type Settings = ResultOf<typeof SettingsQuery>['settings'];
