import { Divider, Fieldset, Group, Stack, Switch, Title } from '@mantine/core';
import { Mail } from 'lucide-react';
import { use, useState } from 'react';
import type { Detail } from '../../experiences/editor/values.ts';
import { MessageScope } from '../../forms/personal/scope.ts';
import { PersonalText } from '../../forms/personal-text.tsx';
import { BODY_NAMES, type BodyKind } from '../body.ts';
import { PartSelect } from '../parts/part-select.tsx';
import { BrandLink, Hint } from './block-fields.tsx';
import classes from './editor.module.css';
import { type Update, useWorkbench } from './workbench.ts';

interface MailPanelProps {
  kind: BodyKind;
  detail: Detail;
  update: Update;
}

/** What belongs to the whole mail, and a body that is written as code or text. */
export function MailPanel({ kind, detail, update }: MailPanelProps) {
  const { edits } = useWorkbench();
  const { transactional } = use(MessageScope);
  const [wantsOwnText, setWantsOwnText] = useState(Boolean(detail.text));
  const set = (key: string, value: unknown) => update((last) => ({ ...last, [key]: value }));
  const bind = (key: string) => ({
    value: String(detail[key] ?? ''),
    onChange: (value: string) => set(key, value),
  });
  const hasOwnText = wantsOwnText || Boolean(detail.text);

  function chooseOwnText(isOwn: boolean): void {
    setWantsOwnText(isOwn);
    if (!isOwn) set('text', undefined);
  }

  return (
    <>
      <Group gap="xs" className={classes.panelHead}>
        <Mail size={18} />
        <Title order={3}>The whole mail</Title>
      </Group>
      <Fieldset variant="unstyled" disabled={!edits} miw={0}>
        <Stack p="md">
          <PersonalText label="Subject" {...bind('subject')} />
          {kind !== 'text' && (
            <PersonalText
              label="Preview text"
              description="An inbox shows it after the subject."
              {...bind('preheader')}
            />
          )}
          {kind === 'blocks' ? (
            <PartSelect
              kind="LAYOUT"
              label="Layout"
              placeholder="Your logo and a footer"
              description="It goes around the mail's own blocks."
              clearable
              clearButtonProps={{ 'aria-label': 'Use no layout' }}
              value={(detail.layout as string | undefined) ?? null}
              onChange={(layout) => set('layout', layout ?? undefined)}
            />
          ) : (
            <PersonalText
              label={BODY_NAMES[kind]}
              rows={20}
              isCode={kind !== 'text'}
              {...bind(kind)}
            />
          )}
          {kind !== 'text' && (
            <>
              <Divider />
              {!transactional && (
                <Switch
                  label="Add UTM tags"
                  description="To links to your own sites, so that your analytics knows this mail."
                  checked={Boolean(detail.utm ?? kind === 'blocks')}
                  onChange={({ target }) => set('utm', target.checked)}
                />
              )}
              <Switch
                label="Write the text part myself"
                description="Otherwise it is made from the mail."
                checked={hasOwnText}
                onChange={({ target }) => chooseOwnText(target.checked)}
              />
              {hasOwnText && <PersonalText label="Text part" rows={8} {...bind('text')} />}
            </>
          )}
          {kind === 'blocks' && (
            <Hint>
              Click a block in the preview to change it. The logo, colours and font are those of{' '}
              <BrandLink />.
            </Hint>
          )}
        </Stack>
      </Fieldset>
    </>
  );
}
