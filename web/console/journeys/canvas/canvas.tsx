import { Alert, CloseButton, Fieldset, Group, Stack, Title } from '@mantine/core';
import { useForm } from '@mantine/form';
import { type KeyboardEvent, type ReactNode, useEffect, useRef, useState } from 'react';
import type { AnyForm } from '../../forms/fields.ts';
import { type Draft, START } from '../draft/draft.ts';
import { StartFields } from '../fields/start-fields.tsx';
import { StepFields } from '../fields/step-fields.tsx';
import classes from './canvas.module.css';
import { StepIcon } from './cards.tsx';
import { Flow } from './flow.tsx';
import { focusCard, type Scene, SceneContext, useScene } from './scene.ts';
import { titleOf } from './step-words.ts';

interface CanvasProps {
  scene: Scene;
  form: AnyForm;
  toolbar?: ReactNode;
  /** It is one of several parts of its page, and does not fill the window. */
  isInPage?: boolean;
  /** What a node's panel shows above its fields. */
  aboutNode?(id: string): ReactNode;
}

/** A journey's drawing, with a panel beside it for the node that is chosen. */
export function Canvas({ scene, form, toolbar, isInPage, aboutNode }: CanvasProps) {
  const { selected, draft } = scene;
  const isOpen = selected !== null && (selected === START || draft.steps[selected] !== undefined);

  return (
    <SceneContext value={scene}>
      <div className={classes.frame} data-in-page={isInPage}>
        {toolbar && <div className={classes.toolbar}>{toolbar}</div>}
        <div className={classes.body}>
          <Flow isInPage={isInPage} />
          {isOpen && (
            <SidePanel key={selected} id={selected} form={form}>
              {aboutNode?.(selected)}
            </SidePanel>
          )}
        </div>
      </div>
    </SceneContext>
  );
}

function SidePanel({ id, form, children }: { id: string; form: AnyForm; children: ReactNode }) {
  const { draft, edits, select, flagsOf } = useScene();
  const step = draft.steps[id];
  const title = step ? titleOf(step) : 'Trigger';
  const panel = useRef<HTMLElement>(null);
  useEffect(() => panel.current?.focus({ preventScroll: true }), []);

  function close(): void {
    select(null);
    focusCard(id);
  }

  function onKeyDown({ key, target, currentTarget }: KeyboardEvent): void {
    const field = target as HTMLElement;
    // The key closes an open list or a dialog first.
    const isOwn = currentTarget.contains(field) && field.ariaExpanded !== 'true';
    if (key === 'Escape' && isOwn) close();
  }

  return (
    <section
      ref={panel}
      className={classes.panel}
      aria-label={`Settings of ${title}`}
      tabIndex={-1}
      onKeyDown={onKeyDown}
    >
      <Group gap="sm" wrap="nowrap" className={classes.panelHead}>
        <StepIcon step={step} />
        <Title order={2} flex={1} lineClamp={1}>
          {title}
        </Title>
        <CloseButton aria-label="Close the panel" onClick={close} />
      </Group>
      <Stack p="md">
        {flagsOf?.(id)
          .filter(({ code }) => code !== 'GAP')
          .map(({ severity, message }) => (
            <Alert key={message} role="note" p="xs" color={severity === 'ERROR' ? 'red' : 'yellow'}>
              {message}
            </Alert>
          ))}
        {children}
        <Fieldset variant="unstyled" disabled={!edits} miw={0}>
          <Stack>{step ? <StepFields id={id} form={form} /> : <StartFields form={form} />}</Stack>
        </Fieldset>
      </Stack>
    </section>
  );
}

type FixedCanvasProps = Pick<Scene, 'counts' | 'noteOf'> &
  Pick<CanvasProps, 'toolbar' | 'isInPage'> & { draft: Draft };

/** One that can only be looked at. Give it a new `key` with another draft. */
export function FixedCanvas({ draft, counts, noteOf, ...rest }: FixedCanvasProps) {
  const form = useForm({ initialValues: draft });
  const [selected, select] = useState<string | null>(null);
  return <Canvas scene={{ draft, counts, noteOf, selected, select }} form={form} {...rest} />;
}
