import { Alert, Anchor, Badge, Button, Card, Checkbox, Switch } from '@mantine/core';
import { useState } from 'react';
import { Link, useParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { countOf } from '../../format/numbers.ts';
import { humanize } from '../../format/words.ts';
import { Can } from '../../session/roles.tsx';
import { notify, useAction } from '../../ui/action.ts';
import { DataTable } from '../../ui/data-table.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty, Loaded } from '../../ui/states.tsx';
import { useIntegrations } from '../providers.ts';
import { CONNECTIONS_TAB } from '../tabs.tsx';

const Importable = graphql(`
  query Importable($connection: ID!, $includeEnded: Boolean!) {
    importableExperiences(connection: $connection, includeEnded: $includeEnded, includeExisting: true) {
      externalId name status experience { id }
    }
  }
`);

const ImportExperiences = graphql(`
  mutation ImportExperiences($connection: ID!, $externalIds: [String!]!) {
    importExperiences(connection: $connection, externalIds: $externalIds) { externalId status reason }
  }
`);

/** Mailchimp calls a draft "save". */
const statusInWords = (status: string) => (status === 'save' ? 'Draft' : humanize(status));

export default function ImportScreen() {
  const { id: connection = '' } = useParams();
  const name = useIntegrations().data?.connections.find(({ id }) => id === connection)?.name;
  const [includeEnded, setIncludeEnded] = useState(true);
  const [chosen, setChosen] = useState<string[]>([]);
  const [refusals, setRefusals] = useState<string[]>([]);
  const query = useData(Importable, { connection, includeEnded }, { keepPrevious: true });
  const campaigns = query.data?.importableExperiences ?? [];
  const externalIds = campaigns
    .map(({ externalId }) => externalId)
    .filter((id) => chosen.includes(id));

  const start = useAction(async () => {
    const results = (await mutate(ImportExperiences, { connection, externalIds }))
      .importExperiences;
    const failed = results.filter(({ status }) => status === 'FAILED');
    const nameOf = (id: string) => campaigns.find(({ externalId }) => externalId === id)?.name;
    setChosen(failed.map(({ externalId }) => externalId));
    setRefusals(failed.map(({ externalId, reason }) => `“${nameOf(externalId)}”: ${reason}`));
    const imported = results.filter(({ status }) => status === 'IMPORTED');
    if (imported.length > 0) notify(`Imported ${countOf(imported.length, 'campaign')}`);
    else if (failed.length === 0) notify('Nothing changed: they were already imported.', 'gray');
  });

  const toggle = (id: string) =>
    setChosen(chosen.includes(id) ? chosen.filter((each) => each !== id) : [...chosen, id]);

  return (
    <Page
      title={name ? `Import from ${name}` : 'Import campaigns'}
      crumbs={[CONNECTIONS_TAB]}
      description="Each campaign becomes a draft experience, which you can then place in a stage and publish."
      actions={
        <Can>
          <Button
            disabled={externalIds.length === 0}
            loading={start.isBusy}
            onClick={() => start.run()}
          >
            Import {externalIds.length > 0 && countOf(externalIds.length, 'campaign')}
          </Button>
        </Can>
      }
    >
      <Switch
        label="Include campaigns that have ended"
        checked={includeEnded}
        onChange={({ target }) => setIncludeEnded(target.checked)}
      />
      {refusals.map((refusal) => (
        <Alert key={refusal} color="red" title="Not imported">
          {refusal}
        </Alert>
      ))}
      <Card padding={0}>
        <Loaded query={query}>
          {() => (
            <DataTable
              label="Campaigns to import"
              rows={campaigns}
              rowKey={({ externalId }) => externalId}
              empty={<Empty title="No campaigns were found there" />}
              columns={[
                {
                  title: 'Campaign',
                  cell: ({ externalId, name: label, experience }) => (
                    <Checkbox
                      label={label}
                      disabled={experience !== null}
                      checked={experience !== null || chosen.includes(externalId)}
                      onChange={() => toggle(externalId)}
                    />
                  ),
                },
                {
                  title: 'Status there',
                  cell: ({ status }) => <Badge color="gray">{statusInWords(status)}</Badge>,
                },
                {
                  title: 'In Baton',
                  cell: ({ experience }) =>
                    experience && (
                      <Anchor component={Link} to={`/experiences/${experience.id}`}>
                        Open the experience
                      </Anchor>
                    ),
                },
              ]}
            />
          )}
        </Loaded>
      </Card>
    </Page>
  );
}
