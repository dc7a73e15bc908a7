import { Code, List } from '@mantine/core';
import { ROLE_NAMES } from '../session/roles.tsx';
import { Section } from '../ui/section.tsx';
import { Snippet } from '../ui/snippet.tsx';

const inShellQuotes = (text: string) => `'${text.replaceAll("'", "'\\''")}'`;

function curlOf(slug: string, data: object): string {
  const body = { identity: { key: 'email', value: 'customer@example.com' }, data };
  return [
    `curl -X POST ${inShellQuotes(`${location.origin}/transactional/${encodeURIComponent(slug)}`)}`,
    '-H "Authorization: Bearer $BATON_KEY"',
    "-H 'Idempotency-Key: A-1001'",
    "-H 'Content-Type: application/json'",
    `-d ${inShellQuotes(JSON.stringify(body, null, 2))}`,
  ].join(' \\\n  ');
}

export function CallSnippet({ slug, data }: { slug: string; data: object }) {
  return (
    <Section
      title="Send it from your server"
      description="Baton answers 202 once the message is safely queued."
    >
      <Snippet label="The call" code={curlOf(slug, data)} />
      <List size="sm" spacing={4}>
        <List.Item>
          <Code>BATON_KEY</Code> is a key with the role “{ROLE_NAMES.INGEST}” (<Code>INGEST</Code>).
          An administrator makes one under Settings. Keep it out of browsers.
        </List.Item>
        <List.Item>
          Give each message its own <Code>Idempotency-Key</Code>, such as the order's number. A call
          that repeats one sends nothing more.
        </List.Item>
      </List>
    </Section>
  );
}
