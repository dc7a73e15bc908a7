import {
  Alert,
  Anchor,
  Center,
  Group,
  SegmentedControl,
  Text,
  VisuallyHidden,
} from '@mantine/core';
import { type LucideIcon, Monitor, Moon, Smartphone, Sun } from 'lucide-react';
import { useState } from 'react';
import { messageOf } from '../../api/refusal.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import { PersonPicker, type PickedPerson } from '../../experiences/preview/person-picker.tsx';
import { Frame } from '../../experiences/preview/preview-frame.tsx';
import type { MailMeasures } from '../../preview/message.ts';
import { Loading } from '../../ui/states.tsx';
import { bodyKindOf } from '../body.ts';
import { Gap } from './dragging.tsx';
import classes from './editor.module.css';
import { Overlay } from './overlay.tsx';
import { useRendering } from './use-rendering.ts';
import { useWorkbench } from './workbench.ts';

const WIDTHS: Readonly<Record<string, number>> = { Computer: 760, Phone: 375 };
/** A block that is as tall as its window would otherwise grow without end. */
const HEIGHT_MAX = 30_000;

const iconChoices = (icons: Readonly<Record<string, LucideIcon>>) =>
  Object.entries(icons).map(([value, Icon]) => ({
    value,
    label: (
      <Center h={18} title={value}>
        <Icon size={15} />
        <VisuallyHidden>{value}</VisuallyHidden>
      </Center>
    ),
  }));

const DEVICES = iconChoices({ Computer: Monitor, Phone: Smartphone });
const SCHEMES = iconChoices({ Light: Sun, Dark: Moon });

/** The mail as one person would get it. */
export function Stage({ detail }: { detail: Detail }) {
  const { part, blocks, select } = useWorkbench();
  const [person, setPerson] = useState<PickedPerson | null>(null);
  const [view, setView] = useState('Mail');
  const [device, setDevice] = useState('Computer');
  const [scheme, setScheme] = useState('Light');
  const [measures, setMeasures] = useState<MailMeasures>();
  const { mail, error } = useRendering(detail, person);
  const showsBlocks = bodyKindOf(detail) === 'blocks' && view === 'Mail';

  return (
    <section className={classes.stage} aria-label="Preview">
      <Group gap="xs" className={classes.stageBar}>
        <PersonPicker person={person} placeholder="Preview as a person" onChange={setPerson} />
        <SegmentedControl
          size="xs"
          ml="auto"
          aria-label="Part"
          data={['Mail', 'Text part']}
          value={view}
          onChange={setView}
        />
        <SegmentedControl
          size="xs"
          aria-label="Device"
          visibleFrom="xs"
          data={DEVICES}
          value={device}
          onChange={setDevice}
        />
        <SegmentedControl
          size="xs"
          aria-label="Colours"
          data={SCHEMES}
          value={scheme}
          onChange={setScheme}
        />
      </Group>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it. */}
      <div className={classes.scroller} tabIndex={0} data-takes-blocks>
        <div
          className={classes.sheet}
          style={{ maxWidth: WIDTHS[device] }}
          data-fills={!showsBlocks || undefined}
        >
          {!part && (
            <button
              type="button"
              className={classes.envelope}
              title="Change the subject"
              onClick={() => select(undefined)}
            >
              <Text span fw={600} truncate>
                {mail?.subject || 'No subject yet'}
              </Text>
              <Text span size="xs" c="dimmed" truncate>
                {mail?.preheader || 'No preview text'}
              </Text>
            </button>
          )}
          {showsBlocks && blocks.length === 0 && (
            <Gap
              view="preview"
              place={{ index: 0 }}
              className={classes.vacancy}
              style={{ margin: 16, padding: 40 }}
            >
              Drag a block here, or click one to add it.
            </Gap>
          )}
          {!mail && !error && <Loading />}
          {mail && (
            <div className={classes.paper}>
              <Frame
                width="100%"
                height={showsBlocks ? Math.min(measures?.height ?? 600, HEIGHT_MAX) : '100%'}
                inert={showsBlocks}
                message={{
                  kind: 'mail',
                  html: view === 'Mail' ? mail.html : null,
                  text: mail.text,
                  isDark: scheme === 'Dark',
                }}
                onMeasure={setMeasures}
              />
              {showsBlocks && measures && <Overlay boxes={measures.boxes} />}
            </div>
          )}
        </div>
      </div>
      {error && <Fault error={error} />}
    </section>
  );
}

function Fault({ error }: { error: Error }) {
  const { checks, blocks, selected, select } = useWorkbench();
  // The checks name the block, where the preview speaks of a line in the compiled mail.
  const check = checks.find(({ code }) => code === 'CANNOT_RENDER');
  const isOfCompiled =
    blocks.length > 0 && /^The template in \S*\bdetail\.html /.test(error.message);
  const block = check?.blockId;

  return (
    <Alert
      color="yellow"
      role="status"
      p="sm"
      title="The preview is out of date"
      className={classes.fault}
    >
      {check?.message ?? (isOfCompiled ? 'Some Liquid is unfinished or wrong.' : messageOf(error))}{' '}
      {block && block !== selected?.id && (
        <Anchor component="button" underline="always" onClick={() => select(block)}>
          Show me
        </Anchor>
      )}
    </Alert>
  );
}
