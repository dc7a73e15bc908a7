import { Navigate, useParams } from 'react-router';
import { mutate, useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { isSame } from '../../forms/merge.ts';
import { LockedIfLive } from '../../session/in-effect.tsx';
import { useCan } from '../../session/roles.tsx';
import { Page } from '../../ui/page.tsx';
import { Loaded, NotFound } from '../../ui/states.tsx';
import { AUDIENCES_CRUMB, type Audience, AudienceQuery, isEditable } from '../audience.ts';
import { DeletedNotice } from '../deleted-audiences.tsx';
import { rulesInput } from '../rules/definition.ts';
import { Builder, type BuilderValues, definitionOf } from './builder.tsx';
import { detailsInput } from './details-fields.tsx';

const UpdateAudience = graphql(`
  mutation UpdateAudience($id: ID!, $version: Int!, $input: UpdateAudienceInput!) {
    updateAudience(id: $id, expectedVersion: $version, input: $input) { id }
  }
`);

async function update(audience: Audience, values: BuilderValues): Promise<string> {
  // A filter that is shown as rule sets would otherwise be stored anew by a change of name.
  const isRedefined = !isSame(values.rules, definitionOf(audience));
  const input = {
    ...detailsInput(values),
    rules: isRedefined ? rulesInput(values.rules) : undefined,
  };
  await mutate(UpdateAudience, { id: audience.id, version: audience.version, input });
  return audience.id;
}

export default function EditAudienceScreen() {
  const { id = '' } = useParams();
  const query = useData(AudienceQuery, { id });
  return <Loaded query={query}>{({ audience }) => <Edit key={id} audience={audience} />}</Loaded>;
}

function Edit({ audience }: { audience: Audience | null }) {
  const canEdit = useCan('draft');
  if (!audience) return <NotFound what="audience" />;

  const summary = { label: audience.name, to: `/audiences/${audience.id}` };
  if (!canEdit || !isEditable(audience)) return <Navigate to={summary.to} replace />;

  return (
    <Page title="Edit audience" crumbs={[AUDIENCES_CRUMB, summary]}>
      {audience.deletedAt && <DeletedNotice id={audience.id} />}
      <LockedIfLive id={audience.id}>
        <Builder audience={audience} save={(values) => update(audience, values)} />
      </LockedIfLive>
    </Page>
  );
}
