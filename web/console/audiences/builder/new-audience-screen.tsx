import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useCan } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { Empty } from '../../ui/states.tsx';
import { AUDIENCES_CRUMB } from '../audience.ts';
import { rulesInput } from '../rules/definition.ts';
import { Builder, type BuilderValues } from './builder.tsx';
import { detailsInput } from './details-fields.tsx';

const CreateAudience = graphql(`
  mutation CreateAudience($input: CreateAudienceInput!) { createAudience(input: $input) { id } }
`);

async function create(values: BuilderValues): Promise<string> {
  const input = { ...detailsInput(values), rules: rulesInput(values.rules) };
  return (await mutate(CreateAudience, { input })).createAudience.id;
}

export default function NewAudienceScreen() {
  const canEdit = useCan('draft');

  return (
    <Page title="New audience" crumbs={[AUDIENCES_CRUMB]}>
      {canEdit ? <Builder save={create} /> : <Empty title="A viewer cannot build audiences" />}
    </Page>
  );
}
