import { createAudience } from '../../domain/audience/commands.ts';
import { createCampaign } from '../../domain/campaign/commands.ts';
import type { CampaignInput } from '../../domain/campaign/input.ts';
import type { Command } from '../../domain/catalog/context.ts';
import { updateExperience } from '../../domain/experience/commands.ts';
import type { ExperienceInput } from '../../domain/experience/input.ts';
import { publishExperience } from '../../domain/experience/lifecycle.ts';
import { createJourneyFromStarter } from '../../domain/journey/starters/starters.ts';
import { setPriority } from '../../domain/prioritization/commands.ts';
import { createReport } from '../../domain/saved-report/commands.ts';
import { adoptCurrency, updateSettings } from '../../domain/settings/commands.ts';

const description = 'Made up for the demo.';

const AUDIENCES = {
  Buyers: 'purchaseCount >= 1',
  'Big spenders': 'netSpent >= 300',
  'Lapsed buyers': 'lastPurchase < "now-60d"',
  'Camping fans': 'affinities.Camping >= 0.4',
  'Shoppers in Germany': 'country = "DE"',
};

function widget(name: string, tactic: string, detail: object): ExperienceInput {
  return { name, description, vehicle: { provider: 'web', tactic, detail } };
}

function signUpForm(name: string, headline: string, body: string): ExperienceInput {
  return widget(name, 'CAPTURE_LEADS', {
    layout: 'slideout',
    headline,
    body,
    buttonLabel: 'Sign up',
    fields: [{ name: 'email', label: 'Email', type: 'email', required: true }],
    consent: { label: 'Send me news by email' },
    thanks: 'Thank you for signing up.',
  });
}

const CAMPAIGNS: readonly CampaignInput[] = [
  {
    name: 'First order',
    description,
    audience: 'all',
    goal: 'baton_repeat_buyers',
    progression: 'FUNNEL',
    holdoutPercent: 20,
    stages: [
      {
        name: 'Get an address',
        conversionAudience: 'ly_known_email',
        experiences: [
          signUpForm('Ten percent off', 'Take 10% off', 'Sign up, and save on your first order.'),
          signUpForm('Trail guide', 'A free trail guide', 'Sign up for twelve weekend routes.'),
        ],
      },
      {
        name: 'Make the sale',
        conversionAudience: 'buyers',
        experiences: [
          widget('Free shipping', 'PRESENT_MESSAGE', {
            layout: 'bar',
            headline: 'Free shipping for new customers',
          }),
        ],
      },
    ],
  },
  {
    name: 'Keep customers',
    description,
    audience: 'buyers',
    stages: [
      {
        name: 'Recommend',
        conversionAudience: 'big_spenders',
        experiences: [
          widget('Picked for you', 'RECOMMEND_CONTENT', {
            layout: 'slideout',
            headline: 'Picked for you',
          }),
        ],
      },
      {
        name: 'Win back',
        audience: 'lapsed_buyers',
        experiences: [
          widget('Welcome back', 'PRESENT_MESSAGE', {
            layout: 'modal',
            headline: 'Good to see you again',
            body: 'The code BACK15 takes 15% off your next order.',
            buttonLabel: 'Keep shopping',
          }),
        ],
      },
    ],
  },
];

const PUBLISHED = [
  'ten_percent_off',
  'trail_guide',
  'free_shipping',
  'picked_for_you',
  'welcome_back',
];

export const DEMO_CONFIGURATION: readonly Command[] = [
  adoptCurrency('EUR'),
  ...Object.entries(AUDIENCES).map(([name, filter]) =>
    createAudience({
      name,
      description,
      personalization: true,
      rules: { filter: `FILTER ${filter}` },
    }),
  ),
  ...CAMPAIGNS.map(createCampaign),
  ...PUBLISHED.map((slug) => publishExperience(slug)),
  setPriority(null, [{ id: 'first_order', weight: 10 }]),
];

/** Gives the history a change to show and to revert. */
export const LATER_EDIT = updateExperience('free_shipping', {
  vehicle: { detail: { layout: 'bar', headline: 'Your first order ships free' } },
});

export function demoBrand(publicUrl: string): Command {
  const brand = { name: 'Demo shop', url: `${publicUrl}/demo`, postalAddress: '1 Example Street' };
  return updateSettings({ brand });
}

/** They stay drafts, to be previewed and rehearsed: the demo has no mail server, and no real people. */
export const DEMO_JOURNEYS: readonly Command[] = ['welcome', 'abandoned_cart', 'order'].map((id) =>
  createJourneyFromStarter(id, {}),
);

const purchase = { event: 'purchase' };

export const DEMO_REPORTS: readonly Command[] = [
  createReport({
    name: 'Revenue by source',
    description,
    range: { last: 12, unit: 'WEEK' },
    question: {
      trend: {
        match: purchase,
        measure: 'REVENUE',
        interval: 'WEEK',
        breakdown: 'campaign.source',
      },
    },
  }),
  createReport({
    name: 'Do camping fans buy?',
    description,
    range: { last: 90, unit: 'DAY' },
    audience: 'camping_fans',
    question: {
      funnel: { steps: [{ event: 'view' }, { event: 'cart-add' }, purchase], windowDays: 7 },
    },
  }),
];
