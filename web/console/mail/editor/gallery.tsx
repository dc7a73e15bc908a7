import { Stack, Text, ThemeIcon, Title, UnstyledButton } from '@mantine/core';
import { Braces, Code, type LucideIcon, SquarePlus, Type } from 'lucide-react';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import type { Detail } from '../../experiences/editor/values.ts';
import { PreviewFrame } from '../../experiences/preview/preview-frame.tsx';
import { Loaded } from '../../ui/states.tsx';
import classes from './editor.module.css';
import { useRendering } from './use-rendering.ts';

const Starters = graphql(`query MailStarters { mailStarters { slug name description detail } }`);

const FIRST_MJML = `<mjml>
  <mj-body>
    <mj-section>
      <mj-column>
        <mj-text>Hello {{ firstName | default: 'there' }},</mj-text>
      </mj-column>
    </mj-section>
  </mj-body>
</mjml>
`;

const BLANKS: readonly (readonly [name: string, hint: string, LucideIcon, Detail])[] = [
  ['Blank', 'Build it from blocks', SquarePlus, { blocks: [] }],
  ['Your own HTML', 'Paste it, or write it', Code, { html: '' }],
  ['Your own MJML', 'Baton compiles it', Braces, { mjml: FIRST_MJML }],
  ['Plain text', 'It tracks nothing', Type, { text: '' }],
];

/** What a mail can begin from. */
export function Gallery({ onPick }: { onPick(start: Detail): void }) {
  return (
    <div className={classes.gallery}>
      <Stack maw={1080} mx="auto" gap="sm">
        <Title order={3}>Begin from nothing</Title>
        <div className={classes.blanks}>
          {BLANKS.map(([name, hint, Icon, start]) => (
            <UnstyledButton key={name} className={classes.blank} onClick={() => onPick(start)}>
              <ThemeIcon variant="light" size={36}>
                <Icon size={18} />
              </ThemeIcon>
              <Caption name={name} hint={hint} />
            </UnstyledButton>
          ))}
        </div>
        <Title order={3} mt="md">
          Or from a starter, in your brand's colours
        </Title>
        <Loaded query={useData(Starters)}>
          {({ mailStarters }) => (
            <div className={classes.starters}>
              {mailStarters.map(({ slug, name, description, detail }) => (
                <div key={slug} className={classes.starter}>
                  <Thumbnail detail={detail as Detail} />
                  <UnstyledButton onClick={() => onPick(detail as Detail)}>
                    <Caption name={name} hint={description} />
                  </UnstyledButton>
                </div>
              ))}
            </div>
          )}
        </Loaded>
      </Stack>
    </div>
  );
}

function Caption({ name, hint }: { name: string; hint: string }) {
  return (
    <span>
      <Text span display="block" fw={600}>
        {name}
      </Text>{' '}
      <Text span display="block" size="xs" c="dimmed">
        {hint}
      </Text>
    </span>
  );
}

function Thumbnail({ detail }: { detail: Detail }) {
  const { mail, error } = useRendering(detail);
  return (
    <div inert aria-busy={!mail && !error}>
      <PreviewFrame
        screenWidth={680}
        height={300}
        message={{ kind: 'mail', html: mail?.html, isStill: true }}
      />
    </div>
  );
}
