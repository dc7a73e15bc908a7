import { Button, Group, ThemeIcon } from '@mantine/core';
import { Check } from 'lucide-react';
import { Link } from 'react-router';
import { graphql, type ResultOf } from '../api/graphql.ts';
import { Can } from '../session/roles.tsx';
import { Section } from '../ui/section.tsx';
import { Row } from './row.tsx';

export const StepsDone = graphql(`
  fragment StepsDone on FirstSteps { hasPeople hasAudience hasConnection hasLaunched }
`);

const STEPS = [
  {
    fact: 'hasPeople',
    title: 'Bring in your data',
    detail: 'Import customers or past orders, or collect events from your website.',
    links: { 'Import a file': '/start/import', 'Add the tag': '/start' },
  },
  {
    fact: 'hasAudience',
    title: 'Build an audience',
    detail: 'Pick people by who they are and what they did. It stays up to date by itself.',
    links: { 'Open the builder': '/audiences/new' },
  },
  {
    fact: 'hasConnection',
    title: 'Connect a provider',
    detail: 'Mail, texts and ads go through your own account. Widgets on your site need none.',
    links: { 'Choose a provider': '/integrations' },
  },
  {
    fact: 'hasLaunched',
    title: 'Reach someone',
    detail: 'Start from a ready-made journey, write to an audience, or show a widget.',
    links: {
      'Pick a journey': '/journeys',
      'Write a broadcast': '/broadcasts/new',
      'Plan a campaign': '/campaigns/new',
    },
  },
] as const;

export function FirstSteps({ done }: { done: ResultOf<typeof StepsDone> }) {
  const next = STEPS.find(({ fact }) => !done[fact]);

  return (
    <Section
      title="First steps"
      description={`${STEPS.filter(({ fact }) => done[fact]).length} of ${STEPS.length} done`}
    >
      {STEPS.map((step, index) => (
        <Row
          key={step.fact}
          icon={
            <ThemeIcon
              variant="light"
              radius="xl"
              fz="sm"
              color={done[step.fact] ? 'green' : 'gray'}
            >
              {done[step.fact] ? <Check size={16} role="img" aria-label="Done" /> : index + 1}
            </ThemeIcon>
          }
          title={step.title}
          detail={step.detail}
          action={!done[step.fact] && <Links links={step.links} isNext={step === next} />}
        />
      ))}
    </Section>
  );
}

function Links({ links, isNext }: { links: Readonly<Record<string, string>>; isNext: boolean }) {
  return (
    <Can>
      <Group gap="xs">
        {Object.entries(links).map(([label, to], index) => (
          <Button
            key={to}
            component={Link}
            to={to}
            size="xs"
            variant={isNext && index === 0 ? 'filled' : 'default'}
          >
            {label}
          </Button>
        ))}
      </Group>
    </Can>
  );
}
