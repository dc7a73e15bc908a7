import { Button, Code, Grid, JsonInput, Stack, Text } from '@mantine/core';
import { useSessionStorage } from '@mantine/hooks';
import { useQuery } from '@tanstack/react-query';
import {
  buildClientSchema,
  type GraphQLSchema,
  getIntrospectionQuery,
  type IntrospectionQuery,
} from 'graphql';
import { Play, Square } from 'lucide-react';
import { useState } from 'react';
import { send } from '../../api/request.ts';
import { useAction } from '../../ui/action.ts';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';
import { SettingsPage } from '../settings-page.tsx';
import { CodeEditor } from './code-editor.tsx';
import { SchemaBrowser } from './schema-browser.tsx';
import { useRun } from './use-run.ts';

const EXAMPLE = `# Ctrl+Space suggests, and Ctrl+Enter runs.
{
  audiences(first: 3) {
    nodes {
      name
      size
    }
  }
}
`;

async function fetchSchema(): Promise<GraphQLSchema> {
  return buildClientSchema((await send(getIntrospectionQuery())).data as IntrospectionQuery);
}

export default function ExplorerScreen() {
  const query = useQuery({ queryKey: ['schema'], queryFn: fetchSchema, staleTime: 'static' });

  return (
    <SettingsPage
      title="API explorer"
      description="For engineers: the GraphQL API that this console runs on, with your own key's rights."
    >
      <Loaded query={query}>{(schema) => <Explorer schema={schema} />}</Loaded>
    </SettingsPage>
  );
}

function useDraft(key: string, defaultValue: string) {
  return useSessionStorage({
    key: `baton-explorer-${key}`,
    defaultValue,
    getInitialValueInEffect: false,
  });
}

function Explorer({ schema }: { schema: GraphQLSchema }) {
  const [query, setQuery] = useDraft('query', EXAMPLE);
  const [variables, setVariables] = useDraft('variables', '');
  const [problem, setProblem] = useState<string>();
  const { results, isListening, run, stop } = useRun();

  const start = useAction(async () => {
    let parsed: Record<string, unknown> | undefined;
    try {
      parsed = variables.trim() ? JSON.parse(variables) : undefined;
    } catch {
      return setProblem('This is not valid JSON.');
    }
    setProblem(undefined);
    await run(query, parsed);
  });

  const button = isListening ? (
    <Button size="xs" variant="default" leftSection={<Square size={14} />} onClick={stop}>
      Stop
    </Button>
  ) : (
    <Button
      size="xs"
      leftSection={<Play size={14} />}
      loading={start.isBusy}
      onClick={() => start.run()}
    >
      Run query
    </Button>
  );

  return (
    <Grid gap="lg">
      <Grid.Col span={{ base: 12, lg: 8 }}>
        <Stack gap="lg">
          <Section title="Query" actions={button}>
            <CodeEditor schema={schema} initialText={query} onChange={setQuery} onRun={start.run} />
            <JsonInput
              label="Variables"
              placeholder="{}"
              rows={2}
              resize="vertical"
              value={variables}
              onChange={setVariables}
              error={problem}
            />
          </Section>
          <Section title="Answer">
            {results.length === 0 ? (
              <Text c="dimmed">
                {isListening ? 'Listening…' : 'Run the query to see its answer.'}
              </Text>
            ) : (
              <Code block mah={560} tabIndex={0}>
                {results.map((result) => JSON.stringify(result, null, 2)).join('\n\n')}
              </Code>
            )}
          </Section>
        </Stack>
      </Grid.Col>
      <Grid.Col span={{ base: 12, lg: 4 }}>
        <SchemaBrowser schema={schema} />
      </Grid.Col>
    </Grid>
  );
}
