import { Badge, Text, Timeline } from '@mantine/core';
import {
  Circle,
  Clock,
  Flag,
  GitBranch,
  Hourglass,
  LogOut,
  type LucideIcon,
  Pencil,
  Send,
  Shuffle,
  Zap,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { formatDateTime, withLocalTimes } from '../../format/dates.ts';
import { humanize } from '../../format/words.ts';
import { activityTitle } from '../activity.ts';
import { Reasons } from './reasons.tsx';

export const RunCause = graphql(`
  fragment RunCause on RunTrigger { cause at eventType key }
`);

export const RunStory = graphql(
  `
    fragment RunStory on Run {
      id version ending endedAt reason
      trigger { ...RunCause }
      steps {
        stepId name kind at until leftAt pathName why
        send { status reason reply subject }
      }
    }
  `,
  [RunCause],
);

type Run = ResultOf<typeof RunStory>;
type Step = Run['steps'][number];

const ICONS: Readonly<Record<string, LucideIcon>> = {
  send: Send,
  wait: Clock,
  waitFor: Hourglass,
  branch: GitBranch,
  split: Shuffle,
  update: Pencil,
  exit: LogOut,
};

const FATES = {
  WAITING: 'Not sent yet',
  SENDING: 'Being sent',
  SENT: 'Sent',
  UNCONFIRMED: 'Not confirmed by the provider',
  FAILED: 'Refused by the provider',
  SKIPPED: 'Not sent',
};

const CAUSES: Readonly<Record<string, string>> = {
  OPENING: 'They were in its audience when it went live',
  EDIT: 'A change to its audience took them in',
  DELIVERY: 'Getting an experience put them in its audience',
  TIME: 'Its time had come',
  UNDO: 'The undo of an import put them in its audience',
};

export function causeInWords({ cause, eventType: type }: Run['trigger']): string {
  if (cause === 'EVENT' && type) return `The event “${activityTitle({ type, name: type })}”`;
  return CAUSES[cause] ?? humanize(cause);
}

export function RunStatus({ run: { ending } }: { run: Pick<Run, 'ending'> }) {
  if (!ending) return <Badge color="brand">Open</Badge>;
  if (ending === 'GOAL') return <Badge color="green">Reached the goal</Badge>;
  return <Badge color="gray">{ending === 'FINISHED' ? 'Finished' : 'Ended'}</Badge>;
}

const REHEARSED_FATES = {
  ...FATES,
  SENT: 'Would have been sent',
  SKIPPED: 'Would not have been sent',
};

function outcomeOf(
  { kind, until, leftAt, pathName, send }: Step,
  isOpen: boolean,
  fates: typeof FATES,
): string {
  if (send) {
    const detail = send.status === 'SENT' ? send.subject : (send.reason ?? send.reply);
    return [fates[send.status], detail && withLocalTimes(detail)].filter(Boolean).join(': ');
  }
  if (!until) return pathName ?? '';
  if (leftAt)
    return [pathName ?? 'Waited until', formatDateTime(leftAt)].join(pathName ? ', ' : ' ');
  if (!isOpen) return 'The run ended while it waited here.';
  return `${kind === 'waitFor' ? 'Waits for the event' : 'Waits'} until ${formatDateTime(until)}`;
}

function stop(key: string, Icon: LucideIcon, title: string, at: string, children: ReactNode) {
  const heading = (
    <>
      {title}{' '}
      <Text span size="xs" c="dimmed" ml={4} style={{ whiteSpace: 'nowrap' }}>
        {formatDateTime(at)}
      </Text>
    </>
  );
  return (
    <Timeline.Item key={key} bullet={<Icon size={14} />} title={heading}>
      {children}
    </Timeline.Item>
  );
}

interface RunPathProps {
  run: Pick<Run, 'trigger' | 'steps' | 'endedAt' | 'reason'>;
  isRehearsed?: boolean;
}

/** One run from its trigger to where it is now, with why it took each path. */
export function RunPath({ run: { trigger, steps, endedAt, reason }, isRehearsed }: RunPathProps) {
  return (
    <Timeline bulletSize={26} lineWidth={2} style={{ overflowWrap: 'anywhere' }}>
      {stop('start', Zap, 'Started', trigger.at, <Text>{causeInWords(trigger)}</Text>)}
      {steps.map((step) =>
        stop(
          `step ${step.stepId}`,
          ICONS[step.kind] ?? Circle,
          step.name,
          step.at,
          <>
            <Text>{outcomeOf(step, !endedAt, isRehearsed ? REHEARSED_FATES : FATES)}</Text>
            {step.why.length > 0 && <Reasons reasons={step.why} />}
          </>,
        ),
      )}
      {endedAt && stop('end', Flag, 'Ended', endedAt, <Text>{reason}</Text>)}
    </Timeline>
  );
}
