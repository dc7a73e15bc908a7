import { Menu, Text, ThemeIcon, UnstyledButton, VisuallyHidden } from '@mantine/core';
import { ArrowDown, ArrowUp, CircleAlert, Copy, TriangleAlert, Zap } from 'lucide-react';
import type { ReactNode } from 'react';
import { formatNumber, formatPercent } from '../../format/numbers.ts';
import { useAudienceNames } from '../../forms/audience-select.tsx';
import { channelOf, providerOf, useIntegrations } from '../../integrations/providers.ts';
import { ActionsMenu, DeleteItem } from '../../ui/actions-menu.tsx';
import { type Limb, START } from '../draft/draft.ts';
import { find } from '../draft/edits.ts';
import type { Step } from '../draft/step.ts';
import { triggerInWords } from '../words.ts';
import classes from './canvas.module.css';
import { useScene } from './scene.ts';
import { KINDS, summaryOf, termsOf, titleOf } from './step-words.ts';
import { usePathWords } from './use-path-words.ts';

/** The trigger's, if there is no step. */
export function StepIcon({ step }: { step?: Step }) {
  const integrations = useIntegrations().data;
  const provider = step?.kind === 'send' && integrations && providerOf(integrations, step.provider);
  const { icon, color } = step ? KINDS[step.kind] : { icon: Zap, color: 'green' };
  const Icon = provider ? channelOf(provider.channel).icon : icon;

  return (
    <ThemeIcon variant="light" color={color} size={32} flex="none">
      <Icon size={16} />
    </ThemeIcon>
  );
}

interface CardProps {
  id: string;
  step?: Step;
  title: string;
  summary: string;
  lines?: readonly string[];
  figures?: ReactNode;
  menu?: ReactNode;
}

function Card({ id, step, title, summary, lines = [], figures, menu }: CardProps) {
  const { selected, select, counts, flagsOf, noteOf } = useScene();
  // That one only tells how a message works, and no edit would make it go away.
  const flag = flagsOf?.(id).find(({ code }) => code !== 'UNTRUSTED');
  const FlagIcon = flag?.severity === 'ERROR' ? CircleAlert : TriangleAlert;

  return (
    <div
      className={classes.card}
      data-selected={selected === id || undefined}
      data-flag={flag?.severity}
    >
      <UnstyledButton
        className={classes.face}
        data-card={id}
        aria-expanded={selected === id}
        onClick={() => select(id)}
      >
        <span className={classes.head}>
          <StepIcon step={step} />
          <span className={classes.words}>
            <Text span fw={600} truncate display="block" pr={menu ? 20 : 0}>
              {title}
            </Text>{' '}
            <Text span size="xs" c="dimmed" lineClamp={2} title={summary}>
              {summary}
            </Text>
          </span>
        </span>
        {lines.length > 0 && (
          <span className={classes.terms}>
            {[...new Set(lines)].map((line) => (
              <Text key={line} span size="xs" lh="18px" truncate display="block" title={line}>
                {line}
              </Text>
            ))}
          </span>
        )}
        {counts && (
          <span className={classes.foot}>
            {figures}
            <span className={classes.note}>{noteOf?.(id)}</span>
          </span>
        )}
        {flag && (
          <span className={classes.flag} title={flag.message}>
            <FlagIcon size={12} />
            {flag.severity === 'ERROR' ? 'Needs fixing' : 'Have a look'}
            <VisuallyHidden>: {flag.message}</VisuallyHidden>
          </span>
        )}
      </UnstyledButton>
      {menu && <div className={classes.menu}>{menu}</div>}
    </div>
  );
}

function Figure({ count, children }: { count: number; children: string }) {
  return (
    <span>
      <b>{formatNumber(count)}</b> {children}
    </span>
  );
}

export function StartCard() {
  const { draft, counts } = useScene();
  const nameOf = useAudienceNames();
  const figures = counts && (
    <>
      <Figure count={counts.started}>started</Figure>
      <Figure count={counts.open}>in progress</Figure>
    </>
  );
  return (
    <Card
      id={START}
      title="Trigger"
      summary={triggerInWords(draft.trigger, nameOf)}
      lines={termsOf(draft, nameOf)}
      figures={figures}
    />
  );
}

export function StepCard({ limb: { id, step } }: { limb: Limb }) {
  const { draft, counts, edits } = useScene();
  const { entered = 0, waiting = 0 } = counts?.steps.find((each) => each.id === id) ?? {};
  const { place, row } = find(draft, id);

  const figures = (
    <>
      <Figure count={entered}>entered</Figure>
      {waiting > 0 && <Figure count={waiting}>waiting</Figure>}
    </>
  );
  const menu = edits && (
    <ActionsMenu of={titleOf(step)}>
      <Menu.Item
        leftSection={<ArrowUp size={16} />}
        disabled={place.index === 0}
        onClick={() => edits.move(id, -1)}
      >
        Move up
      </Menu.Item>
      <Menu.Item
        leftSection={<ArrowDown size={16} />}
        disabled={place.index === row.length - 1}
        onClick={() => edits.move(id, 1)}
      >
        Move down
      </Menu.Item>
      <Menu.Item leftSection={<Copy size={16} />} onClick={() => edits.duplicate(id)}>
        Duplicate
      </Menu.Item>
      <DeleteItem onClick={() => edits.remove(id)} />
    </ActionsMenu>
  );
  return (
    <Card
      id={id}
      step={step}
      title={titleOf(step)}
      summary={summaryOf(step, draft)}
      figures={figures}
      menu={menu}
    />
  );
}

export function PathLabel({ limb: { id, step }, path }: { limb: Limb; path: number }) {
  const { counts } = useScene();
  const words = usePathWords(step, path);
  const taken = counts?.steps.find((each) => each.id === id)?.paths ?? [];
  const total = taken.reduce((sum, count) => sum + count, 0);
  const count = taken[path] ?? 0;

  return (
    <div className={classes.path} title={words}>
      <Text size="xs" fw={500} lineClamp={total > 0 ? 1 : 2}>
        {words}
      </Text>
      {total > 0 && (
        <Text size="xs" c="dimmed">
          {formatNumber(count)} · {formatPercent(count / total)}
        </Text>
      )}
    </div>
  );
}
