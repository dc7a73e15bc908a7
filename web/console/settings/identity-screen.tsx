import { Button, Group, Stack, Text } from '@mantine/core';
import { useState } from 'react';
import { mutate, useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { useCan } from '../session/roles.tsx';
import { confirmThen } from '../ui/confirm.tsx';
import { CopyField } from '../ui/copy-field.tsx';
import { Section } from '../ui/section.tsx';
import { Snippet } from '../ui/snippet.tsx';
import { Loaded } from '../ui/states.tsx';
import { SettingsPage } from './settings-page.tsx';

const IdentitySecret = graphql(`
  query IdentitySecret { identitySecret { value isFixed } }
`);

const RotateIdentitySecret = graphql(`
  mutation RotateIdentitySecret { rotateIdentitySecret { isFixed } }
`);

const SERVER_SNIPPET = `import { SignJWT } from 'jose';

const secret = new TextEncoder().encode(process.env.BATON_IDENTITY_SECRET);

export function identityToken(user) {
  const email = user.emailVerified ? user.email : undefined;
  return new SignJWT({ sub: String(user.id), email })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('12h')
    .sign(secret);
}`;

const pageSnippet =
  () => `jstag.init({ src: '${location.origin}/tag.js', identityToken: 'THE TOKEN' });
jstag.pageView();`;

export default function IdentityScreen() {
  const isAdmin = useCan('administer');

  return (
    <SettingsPage
      title="Signed-in visitors"
      description="Anyone can type a customer's email into a page. A browser sees or changes what Baton knows of a person only with a token from your site's own server."
    >
      <Stack maw={800}>
        <Section
          title="1. Give your server the secret"
          description="Whoever has it can act as any customer, so keep it out of your pages."
        >
          {isAdmin ? <Secret /> : <Text>Only an admin can see the secret.</Text>}
        </Section>
        <Section
          title="2. Sign a token for whoever is signed in"
          description="Any JWT library will do. This is Node.js. Sign an email only after you have verified it."
        >
          <Snippet label="Server snippet" code={SERVER_SNIPPET} />
        </Section>
        <Section
          title="3. Pass it to the tag on every page"
          description="The tag never stores it. Call jstag.reset() when the visitor signs out."
        >
          <Snippet label="Page snippet" code={pageSnippet()} />
        </Section>
      </Stack>
    </SettingsPage>
  );
}

function Secret() {
  const [isShown, setShown] = useState(false);
  if (isShown) return <ShownSecret />;

  return (
    <Button variant="default" w="fit-content" onClick={() => setShown(true)}>
      Show the secret
    </Button>
  );
}

function ShownSecret() {
  const rotate = () =>
    confirmThen(
      {
        title: 'Replace the secret?',
        message:
          'Tokens signed with the old one stop working at once. Until your server has the new one, signed-in visitors are treated as strangers.',
        action: 'Replace',
      },
      () => mutate(RotateIdentitySecret, {}),
      'Secret replaced',
    );

  return (
    <Loaded query={useData(IdentitySecret)}>
      {({ identitySecret: { value, isFixed } }) => (
        <>
          <Group wrap="nowrap">
            <CopyField aria-label="Identity secret" value={value} flex={1} />
            {!isFixed && (
              <Button variant="default" onClick={rotate}>
                Replace…
              </Button>
            )}
          </Group>
          {isFixed && <Text c="dimmed">BATON_IDENTITY_SECRET gives it. Change it there.</Text>}
        </>
      )}
    </Loaded>
  );
}
