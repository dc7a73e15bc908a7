import { expect, test } from 'vitest';
import { PROVIDERS, providerOf } from '../../src/providers/registry.ts';
import {
  checkConnectionSettings,
  checkDetail,
  checkExportSettings,
  detailSchemaOf,
  formOf,
  publicSettings,
} from '../../src/providers/settings.ts';
import { contextFor } from './harness.ts';

const provider = (slug): any => providerOf(slug);

function connect(slug, settings) {
  const { network } = contextFor({}, { allowPrivate: false, resolve: async () => [] });
  return checkConnectionSettings(provider(slug), settings, network);
}

test.each(PROVIDERS)('every form of $slug has titled fields', (subject) => {
  const details = subject.modes.map((mode) => detailSchemaOf(subject, mode));
  const schemas: any[] = subject.connection ? [...details, subject.connection.settings] : details;

  const fields = schemas.flatMap((schema) => Object.entries<any>(formOf(schema).properties as any));
  expect(fields.filter(([, { title }]) => !title)).toEqual([]);
});

test.each([
  ['mailchimp', ['apiKey']],
  ['sendgrid', ['apiKey']],
  ['meta', ['accessToken', 'appSecret']],
  ['smtp', ['password', 'dkimPrivateKey']],
  ['ses', ['secretAccessKey']],
  ['postmark', ['serverToken', 'webhookPassword']],
  ['webpush', ['privateKey']],
  ['webhook', ['url', 'secret']],
])('%s marks and withholds %j', (slug, secrets) => {
  const fields: any = formOf(provider(slug).connection.settings).properties;
  const names = Object.keys(fields);
  const shown = publicSettings(
    provider(slug),
    Object.fromEntries(names.map((name) => [name, 'x'])),
  );

  expect(names.filter((name) => fields[name].writeOnly)).toEqual(secrets);
  expect(names.filter((name) => !(name in shown))).toEqual(secrets);
});

test.each([
  ['web', {}, 'provider'],
  ['mailchimp', { apiKey: 'key-evil.example/us1' }, 'settings.apiKey'],
  ['mailchimp', { apiKey: 'k', baseUrl: 'http://127.0.0.1' }, 'settings.baseUrl'],
  ['sendgrid', {}, 'settings.apiKey'],
  ['sendgrid', { apiKey: 'two\r\nlines' }, 'settings.apiKey'],
  ['sendgrid', { apiKey: 'k', baseUrl: 'https://a:b@example.com' }, 'settings.baseUrl'],
  ['sendgrid', { apiKey: 'k', webhookKey: 'AAAA' }, 'settings.webhookKey'],
  ['sendgrid', { apiKey: 'k', baseURL: 'https://example.com' }, 'settings'],
  ['meta', { accessToken: 't', adAccountId: '../me' }, 'settings.adAccountId'],
  ['smtp', { host: '127.0.0.1' }, 'settings.host'],
  ['smtp', { host: 'mail.test', user: 'shop' }, 'settings.password'],
  ['smtp', { host: 'mail.test', ratePerSecond: 0 }, 'settings.ratePerSecond'],
  ['sendgrid', { apiKey: 'k', dailyLimit: 1.5 }, 'settings.dailyLimit'],
  ['webhook', { url: 'ftp://example.com', secret: 's' }, 'settings.url'],
  ['webhook', { url: 'https://example.com', secret: 'whsec_!' }, 'settings.secret'],
])('%s refuses %j', async (slug, settings, field) => {
  await expect(connect(slug, settings)).rejects.toMatchObject({
    facts: { code: 'BAD_USER_INPUT', field },
  });
});

test('fills in defaults, and an export needs no settings', async () => {
  expect(await connect('smtp', { host: 'mail.test' })).toEqual({
    host: 'mail.test',
    port: 587,
    security: 'auto',
  });
  expect(checkExportSettings(provider('mailchimp'), null)).toEqual({});
  expect(() => checkExportSettings(provider('smtp'))).toThrow(/cannot be exported/);
});

test('a detail is checked for its mode', () => {
  const check = (mode, detail) => () => checkDetail(provider('sendgrid'), mode, detail);

  expect(check('sync', {})).not.toThrow();
  expect(check('send', { subject: 'Hi', text: '{{ firstName }}' })).not.toThrow();
  expect(check('send', {})).toThrow('subject: This is required.');
  expect(check('send', { subject: 'Hi' })).toThrow(/needs an HTML or a text body/);
  expect(check('send', { subject: 'Hi', text: '{% if %}' })).toThrow(/detail\.text/);
  expect(check('show', {})).toThrow(/no "show" mode/);
});
