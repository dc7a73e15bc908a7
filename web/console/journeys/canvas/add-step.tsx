import { Menu, Text, UnstyledButton } from '@mantine/core';
import { Plus } from 'lucide-react';
import { channelOf, type Integrations, useIntegrations } from '../../integrations/providers.ts';
import { type Draft, placedSteps } from '../draft/draft.ts';
import type { Place } from '../draft/edits.ts';
import { type StepInput, type StepKind, stepValues } from '../draft/step.ts';
import classes from './canvas.module.css';
import { useScene } from './scene.ts';
import { KINDS } from './step-words.ts';

const DAY_SECONDS = 86_400;
const CHANNELS = ['email', 'sms', 'push', 'webhook'];

type Blank = Omit<StepInput, 'id'>;

const OTHERS: readonly [StepKind, string, Blank][] = [
  ['wait', 'For a while, or until a time of day', { wait: { seconds: DAY_SECONDS } }],
  [
    'waitFor',
    'Such as an open, a click or an order',
    { waitFor: { match: { event: '' }, seconds: 2 * DAY_SECONDS } },
  ],
  ['branch', 'By who they are, or what started it', { branch: { cases: [{ steps: [] }] } }],
  [
    'split',
    'To test one way against another',
    { split: [50, 50].map((percent) => ({ percent, steps: [] })) },
  ],
  ['update', 'Set their fields, or opt them out', { update: {} }],
  ['exit', 'End the run', { exit: true }],
];

/** It goes the way that the journey's other messages do, or else through the account's connection. */
function blankMessage(
  channel: string,
  draft: Draft,
  { providers, connections }: Integrations,
): Blank {
  const slugs = providers
    .filter((each) => each.channel === channel && each.modes.includes('send'))
    .map(({ slug }) => slug);
  const others = placedSteps(draft).flatMap(({ step }) =>
    step.kind === 'send' && slugs.includes(step.provider) ? step : [],
  );
  const usable = connections.find(({ provider }) => slugs.includes(provider));
  const { provider = slugs[0] ?? channel, connection } = others.at(-1) ?? {
    provider: usable?.provider,
    connection: usable?.id,
  };

  const { from, fromName, replyTo } = others.at(-1)?.detail ?? {};
  const detail = JSON.parse(JSON.stringify({ from, fromName, replyTo }));
  const name = `${channelOf(channel).label} ${others.length + 1}`;
  return { name, send: { vehicle: { provider, connection, providerChannel: 'send', detail } } };
}

export function AddStep({ place, label }: { place: Place; label: string }) {
  const { draft, edits } = useScene();
  const integrations = useIntegrations().data;
  const add = (blank: Blank) =>
    edits?.add(
      place,
      stepValues(blank, () => []),
    );

  return (
    <Menu
      position="right"
      returnFocus={false}
      middlewares={{ flip: true, shift: { crossAxis: true, padding: 8 } }}
    >
      <Menu.Target>
        <UnstyledButton className={classes.plus} aria-label={label}>
          <Plus size={14} />
        </UnstyledButton>
      </Menu.Target>
      <Menu.Dropdown>
        {integrations &&
          CHANNELS.map((channel) => {
            const { label: name, icon: Icon } = channelOf(channel);
            return (
              <Menu.Item
                key={channel}
                leftSection={<Icon size={16} />}
                onClick={() => add(blankMessage(channel, draft, integrations))}
              >
                {name}
              </Menu.Item>
            );
          })}
        <Menu.Divider />
        {OTHERS.map(([kind, hint, blank]) => {
          const { label: name, icon: Icon } = KINDS[kind];
          return (
            <Menu.Item
              key={kind}
              aria-label={name}
              leftSection={<Icon size={16} />}
              onClick={() => add({ name, ...blank })}
            >
              {name}
              <Text size="xs" c="dimmed">
                {hint}
              </Text>
            </Menu.Item>
          );
        })}
      </Menu.Dropdown>
    </Menu>
  );
}
