import { useState } from 'react';
import { useNavigate } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { firstRoute } from '../../experiences/editor/channel-fields.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { type Integrations, useIntegrations } from '../../integrations/providers.ts';
import { Page } from '../../ui/page.tsx';
import { Loaded } from '../../ui/states.tsx';
import { BROADCASTS_CRUMB } from '../broadcast.ts';
import { BroadcastEditor } from './broadcast-editor.tsx';
import { BROADCAST_CHECKS, createInput, formPath, newValues } from './values.ts';

const CreateBroadcast = graphql(`
  mutation CreateBroadcast($input: CreateBroadcastInput!) { createBroadcast(input: $input) { id } }
`);

export default function NewBroadcastScreen() {
  return (
    <Page
      title="New broadcast"
      crumbs={[BROADCASTS_CRUMB]}
      description="It starts as a draft. You can test it, and see who will get it, before it goes."
    >
      <Loaded query={useIntegrations()}>
        {(integrations) => <NewBroadcast integrations={integrations} />}
      </Loaded>
    </Page>
  );
}

function NewBroadcast({ integrations }: { integrations: Integrations }) {
  const navigate = useNavigate();
  const [values] = useState(newValues(firstRoute(integrations)));
  const editor = useEditor({
    values,
    validate: BROADCAST_CHECKS,
    pathOf: formPath,
    save: (typed) => mutate(CreateBroadcast, { input: createInput(typed) }),
    onSaved: ({ createBroadcast }) =>
      navigate(`/broadcasts/${createBroadcast.id}/edit`, { replace: true }),
    done: 'Draft saved',
  });

  return <BroadcastEditor editor={editor} integrations={integrations} />;
}
