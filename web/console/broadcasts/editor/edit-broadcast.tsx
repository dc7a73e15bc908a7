import { useOutletContext } from 'react-router';
import { mutate } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { useEditor } from '../../forms/use-editor.ts';
import { useIntegrations } from '../../integrations/providers.ts';
import { Loaded } from '../../ui/states.tsx';
import { type Broadcast, isStoppable } from '../broadcast.ts';
import { BroadcastEditor } from './broadcast-editor.tsx';
import { BROADCAST_CHECKS, formPath, savedValues, updateInput } from './values.ts';

const UpdateBroadcast = graphql(`
  mutation UpdateBroadcast($id: ID!, $input: UpdateBroadcastInput!, $version: Int!) {
    updateBroadcast(id: $id, input: $input, expectedVersion: $version) { id }
  }
`);

export default function EditBroadcast() {
  const broadcast = useOutletContext<Broadcast>();
  const { id, version } = broadcast;
  const stored = savedValues(broadcast);
  const editor = useEditor({
    values: stored,
    validate: BROADCAST_CHECKS,
    pathOf: formPath,
    save: (values) => mutate(UpdateBroadcast, { id, version, input: updateInput(values, stored) }),
    done: isStoppable(broadcast) ? 'Saved. Whoever has not had it yet gets this version.' : 'Saved',
  });

  return (
    <Loaded query={useIntegrations()}>
      {(integrations) => (
        <BroadcastEditor editor={editor} integrations={integrations} broadcast={broadcast} />
      )}
    </Loaded>
  );
}
