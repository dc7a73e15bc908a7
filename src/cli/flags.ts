import { Option } from 'commander';
import { type ProcessSettings, readSettings } from './settings.ts';

export function dataOption(): Option {
  return new Option('--data <folder>', 'the data folder (BATON_DATA, default ./data)');
}

/** Every flag has a variable, and wins over it: `--port` is `BATON_PORT`. */
export function settingsFrom(flags: Readonly<Record<string, unknown>>): ProcessSettings {
  const variables = Object.entries(flags).map(([flag, value]) => [
    `BATON_${flag.replace(/[A-Z]/g, '_$&').toUpperCase()}`,
    String(value),
  ]);
  return readSettings({ ...process.env, ...Object.fromEntries(variables) });
}
