import {
  Anchor,
  Button,
  Group,
  Input,
  Paper,
  SimpleGrid,
  Text,
  TextInput,
  ThemeIcon,
} from '@mantine/core';
import { LayoutTemplate } from 'lucide-react';
import { lazy, Suspense, use, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import { useLocation } from 'react-router';
import type { Detail } from '../experiences/editor/values.ts';
import { countOf } from '../format/numbers.ts';
import type { AnyForm } from '../forms/fields.ts';
import { partOf } from '../forms/part.ts';
import { MessageScope } from '../forms/personal/scope.ts';
import { PersonalText } from '../forms/personal-text.tsx';
import { useCan } from '../session/roles.tsx';
import { BODY_NAMES, bodyKindOf } from './body.ts';
import type { MailLink } from './checks.tsx';

const MailEditor = lazy(() => import('./editor/mail-editor.tsx'));

interface MailFieldsProps {
  form: AnyForm;
  path: string;
}

/** A mail in a form: what an inbox shows of it, and the way to its editor. */
export function MailFields({ form, path }: MailFieldsProps) {
  const input = (name: string) => form.getInputProps(`${path}.${name}`);
  const optional = (name: string) => ({
    placeholder: 'Optional',
    autoComplete: 'off',
    ...input(name),
  });

  return (
    <>
      <PersonalText label="Subject" {...input('subject')} />
      <Design form={form} path={path} />
      <SimpleGrid type="container" cols={{ base: 1, '440px': 2 }}>
        <TextInput label="From name" {...optional('fromName')} />
        <TextInput label="From address" {...optional('from')} />
      </SimpleGrid>
      <TextInput label="Reply-to address" {...optional('replyTo')} />
    </>
  );
}

function summaryOf(detail: Detail): string {
  const kind = bodyKindOf(detail);
  if (!kind) return 'Begin with a starter, or from nothing';
  if (kind === 'text') return 'Plain text, which tracks nothing';
  return Array.isArray(detail.blocks)
    ? countOf(detail.blocks.length, 'block')
    : `Your own ${BODY_NAMES[kind]}`;
}

function Design({ form, path }: MailFieldsProps) {
  const { values: detail, getValues } = partOf(form, path);
  const { isFixed } = use(MessageScope);
  const mayEdit = useCan('draft') && !isFixed;
  const { error, 'data-path': dataPath } = form.getInputProps(path) as {
    error?: string;
    'data-path'?: string;
  };
  const opener = useRef<HTMLButtonElement>(null);
  const link = (useLocation().state as Partial<MailLink> | null)?.mail;
  const [opened, setOpened] = useState<{ block?: string | null }>();
  const [followed, setFollowed] = useState<typeof link>();
  if (link !== followed) {
    setFollowed(link);
    if (link?.path === path) setOpened(link);
  }

  const close = () => setOpened(undefined);

  function saveAndClose(): void {
    // Whatever keeps the form from being saved is shown in it, behind the editor.
    flushSync(close);
    opener.current?.form?.requestSubmit();
  }

  const actions = (
    <>
      <Button variant="default" onClick={close}>
        {mayEdit ? 'Back to the form' : 'Close'}
      </Button>
      {mayEdit && <Button onClick={saveAndClose}>Save and close</Button>}
    </>
  );
  return (
    <div>
      <Paper withBorder p="sm" bg="var(--baton-canvas)">
        <Group gap="sm">
          <ThemeIcon variant="light" size={40}>
            <LayoutTemplate size={20} />
          </ThemeIcon>
          <div style={{ flex: '1 1 120px' }}>
            <Text fw={500}>Design</Text>
            <Text size="xs" c="dimmed">
              {summaryOf(detail)}
            </Text>
          </div>
          {mayEdit ? (
            <Button
              ref={opener}
              variant={bodyKindOf(detail) ? 'default' : 'filled'}
              data-path={dataPath}
              onClick={() => setOpened({})}
            >
              {bodyKindOf(detail) ? 'Edit the design' : 'Design the mail'}
            </Button>
          ) : (
            // A form that cannot be changed has all its buttons turned off.
            <Anchor
              href="#design"
              onClick={(event) => {
                event.preventDefault();
                setOpened({});
              }}
            >
              View the design
            </Anchor>
          )}
        </Group>
      </Paper>
      {error && <Input.Error mt={5}>{error}</Input.Error>}
      {opened && (
        <Suspense fallback={<Input.Description mt={5}>Opening the editor…</Input.Description>}>
          <MailEditor
            title="Mail editor"
            detail={detail}
            update={(change) => form.setFieldValue(path, change(getValues()))}
            mayEdit={mayEdit}
            firstBlock={opened.block}
            actions={actions}
          />
        </Suspense>
      )}
    </div>
  );
}
