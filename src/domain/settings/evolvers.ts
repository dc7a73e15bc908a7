import type { Evolver, Evolvers } from '../catalog/evolvers.ts';
import type { SettingsEvent } from './settings.ts';

const changeSettings: Evolver<SettingsEvent['data']> = (catalog, { data }) => ({
  ...catalog,
  settings: { ...catalog.settings, ...data, version: catalog.settings.version + 1 },
});

export const SETTINGS_EVOLVERS: Evolvers<SettingsEvent> = {
  SettingsUpdated: changeSettings,
  SendingResumed: changeSettings,
  IdentitySecretRotated: changeSettings,
};
