import { expect } from 'vitest';
import { createAudience } from '../../src/domain/audience/commands.ts';
import { createCampaign } from '../../src/domain/campaign/commands.ts';
import { runCommand } from '../../src/domain/catalog/command.ts';
import { after } from '../../src/domain/catalog/context.ts';
import { INITIAL_CATALOG } from '../../src/domain/catalog/initial.ts';
import { findAny } from '../../src/domain/catalog/lookup.ts';
import { DEFAULT_LIMITS } from '../../src/domain/common/limits.ts';
import { Refusal } from '../../src/domain/common/refusal.ts';

export const NOON = Date.parse('2027-03-01T12:00:00Z');

const PROVIDERS = [
  { slug: 'web', channel: 'web', modes: ['show'] },
  { slug: 'sendgrid', channel: 'email', modes: ['send', 'sync'] },
];

/** A catalog that commands change, through a log of JSON as in the server. */
export function given(...commands) {
  let ids = 0;
  let context: any = {
    catalog: INITIAL_CATALOG,
    now: NOON,
    actor: 'ana',
    limits: DEFAULT_LIMITS,
    providerSlugs: PROVIDERS.map(({ slug }) => slug),
    newId: () => `id-${++ids}`,
    fieldOf: () => undefined,
    wasDelivered: () => false,
    providerOf: (slug) => PROVIDERS.find((provider) => provider.slug === slug),
  };

  const scenario = {
    get catalog() {
      return context.catalog;
    },
    set(changes) {
      context = { ...context, ...changes };
      return scenario;
    },
    run(command) {
      const events = runCommand(command, context);
      const stored = JSON.parse(JSON.stringify(events));
      expect(stored).toStrictEqual(events);
      context = after(context, stored);
      return stored;
    },
    when: (command) => ({
      emits(...types) {
        expect(scenario.run(command).map(({ type }) => type)).toEqual(types);
        return scenario;
      },
      refuses(facts, message?) {
        const refusal = refusalOf(() => runCommand(command, context));
        expect(refusal.facts).toMatchObject(facts);
        if (message) expect(refusal.message).toContain(message);
      },
    }),
    audience: (id): any => findAny(context.catalog, 'audiences', id),
    campaign: (id): any => findAny(context.catalog, 'campaigns', id),
    stage: (id): any => findAny(context.catalog, 'stages', id),
    experience: (id): any => findAny(context.catalog, 'experiences', id),
  };

  for (const command of commands) scenario.run(command);
  return scenario;
}

function refusalOf(work) {
  try {
    work();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
  throw new Error('The command was not refused.');
}

export const bad = (field) => ({ code: 'BAD_USER_INPUT', field });

export const web = (name, more = {}) => ({ name, vehicle: { provider: 'web' }, ...more });
export const mail = (name, more = {}) => ({ name, vehicle: { provider: 'sendgrid' }, ...more });

export const rulesOf = (...rules) => ({ ruleSets: [{ rules }] });

/** Those who have a field of the audience's name. */
export function flagged(name, more = {}) {
  const rules = rulesOf({ field: name, operator: 'EXISTS' });
  return createAudience({ name, rules, personalization: true, ...more });
}

export function including(name, ...audiences) {
  const rules = rulesOf(...audiences.map((audience) => ({ audience })));
  return createAudience({ name, rules, personalization: true });
}

/** The campaign `spring`: stage `one` with `banner` and `modal`, stage `two` with `coupon`. */
export function spring(campaign = {}, one = {}, two = {}) {
  return createCampaign({
    name: 'Spring',
    audience: 'all',
    stages: [
      { name: 'One', experiences: [web('Banner'), web('Modal')], ...one },
      { name: 'Two', experiences: [web('Coupon')], ...two },
    ],
    ...campaign,
  });
}
