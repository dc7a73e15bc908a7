import { Button, Checkbox, PasswordInput, Select, SimpleGrid, TextInput } from '@mantine/core';
import { mutate, useData } from '../../api/data.ts';
import { graphql, type ResultOf } from '../../api/graphql.ts';
import { EditorModal } from '../../forms/editor-modal.tsx';
import { needed } from '../../forms/fields.ts';
import { ListField } from '../../forms/list-field.tsx';
import { useEditor } from '../../forms/use-editor.ts';
import { ROLE_NAMES } from '../../session/roles.tsx';
import { confirmThen } from '../../ui/confirm.tsx';
import { CopyField } from '../../ui/copy-field.tsx';
import { useDialog } from '../../ui/dialogs.tsx';
import { Facts } from '../../ui/facts.tsx';
import { Section } from '../../ui/section.tsx';
import { Loaded } from '../../ui/states.tsx';

const SetupQuery = graphql(`
  query SingleSignOn { singleSignOnRedirectUri singleSignOn { issuer clientId domains role required } }
`);
const Update = graphql(`
  mutation UpdateSingleSignOn($input: SingleSignOnInput!) { updateSingleSignOn(input: $input) { issuer } }
`);
const Remove = graphql(`mutation RemoveSingleSignOn { removeSingleSignOn }`);

type Data = ResultOf<typeof SetupQuery>;
type Setup = NonNullable<Data['singleSignOn']>;

const UNSET: Setup = { issuer: '', clientId: '', domains: [], role: 'VIEWER', required: false };
const JOINERS = (['VIEWER', 'DRAFTER', 'EDITOR'] as const).map((value) => ({
  value,
  label: ROLE_NAMES[value],
}));

function turnOff() {
  const message =
    'Whoever came through it is signed out. Those without a password need a link from you to get back in.';
  return confirmThen(
    { title: 'Turn single sign-on off?', message, action: 'Turn it off' },
    () => mutate(Remove, {}),
    'Single sign-on is off',
  );
}

function whoMayJoin({ domains, role }: Setup): string {
  if (domains.length === 0) return 'Only those who are invited';
  return `Those who are invited, and anyone at ${domains.join(' or ')} (as ${ROLE_NAMES[role]})`;
}

export function SingleSignOnSection() {
  const openDialog = useDialog();

  return (
    <Loaded query={useData(SetupQuery)}>
      {(data) => {
        const setup = data.singleSignOn;
        const actions = (
          <>
            {setup && (
              <Button variant="default" onClick={turnOff}>
                Turn off
              </Button>
            )}
            <Button
              variant="default"
              onClick={() => openDialog((close) => <SetupDialog data={data} onClose={close} />)}
            >
              {setup ? 'Change' : 'Set up'}
            </Button>
          </>
        );
        return (
          <Section
            title="Single sign-on"
            description="Let colleagues in with their company account, through OpenID Connect."
            actions={actions}
          >
            {setup && (
              <Facts
                facts={[
                  ['Provider', setup.issuer],
                  ['Lets in', whoMayJoin(setup)],
                  ['Passwords', setup.required ? 'Turned off' : 'Work too'],
                ]}
              />
            )}
          </Section>
        );
      }}
    </Loaded>
  );
}

function SetupDialog({ data, onClose }: { data: Data; onClose(): void }) {
  const { singleSignOn: setup, singleSignOnRedirectUri: redirectUri } = data;
  const editor = useEditor({
    values: { ...(setup ?? UNSET), clientSecret: '' },
    validate: {
      issuer: needed("Enter the provider's address."),
      clientId: needed('Enter the id.'),
    },
    save: (input) => mutate(Update, { input }),
    onSaved: onClose,
    done: 'Single sign-on saved',
  });
  const { form } = editor;

  return (
    <EditorModal editor={editor} title="Single sign-on" needs="administer" onClose={onClose}>
      <CopyField
        label="Redirect URI"
        description="Register a web application at your provider with this, and enter what it gives you."
        value={redirectUri}
      />
      <TextInput
        label="Issuer"
        placeholder="https://login.example.com"
        data-autofocus
        {...form.getInputProps('issuer')}
      />
      <SimpleGrid cols={{ base: 1, sm: 2 }}>
        <TextInput label="Client id" {...form.getInputProps('clientId')} />
        <PasswordInput
          label="Client secret"
          placeholder={setup ? 'Unchanged' : undefined}
          autoComplete="off"
          {...form.getInputProps('clientSecret')}
        />
      </SimpleGrid>
      <ListField
        of="words"
        label="Domains that need no invitation"
        description="Anyone with a verified address there can join."
        placeholder="Optional"
        {...form.getInputProps('domains')}
      />
      {form.values.domains.length > 0 && (
        <Select
          label="They join as"
          data={JOINERS}
          allowDeselect={false}
          {...form.getInputProps('role')}
        />
      )}
      <Checkbox
        label="Require single sign-on"
        description="Passwords stop working, and whoever used one is signed out. Keys go on working."
        {...form.getInputProps('required', { type: 'checkbox' })}
      />
    </EditorModal>
  );
}
