import { Outlet, useParams } from 'react-router';
import { useData } from '../../api/data.ts';
import { graphql } from '../../api/graphql.ts';
import { LinkTabs } from '../../ui/link-tabs.tsx';
import { Page } from '../../ui/page.tsx';
import { NamedPerson, nameOf } from '../../ui/person-cell.tsx';
import { Loaded, NotFound } from '../../ui/states.tsx';
import { EditPersonButton } from '../edit/edit-buttons.tsx';
import { PrivacyMenu } from './privacy-menu.tsx';

const Person = graphql(
  `
    query Person($identity: IdentityInput!) {
      profile(identity: $identity) { ...NamedPerson }
    }
  `,
  [NamedPerson],
);

export default function ProfileLayout() {
  const { id = '' } = useParams();
  const query = useData(Person, { identity: { key: 'id', value: id } });
  const path = `/people/${id}`;
  const tabs = [
    { label: 'Profile', to: path },
    { label: 'Timeline', to: `${path}/timeline` },
    { label: 'Journeys', to: `${path}/journeys` },
    { label: 'Identity', to: `${path}/identity` },
    { label: 'What they would get', to: `${path}/next` },
  ];

  return (
    <Loaded query={query}>
      {({ profile }) =>
        profile ? (
          <Page
            key={id}
            title={nameOf(profile)}
            crumbs={[{ label: 'People', to: '/people' }]}
            actions={
              <>
                <EditPersonButton identity={{ key: 'id', value: profile.id }} />
                <PrivacyMenu id={profile.id} name={nameOf(profile)} />
              </>
            }
          >
            <LinkTabs label={nameOf(profile)} tabs={tabs} />
            <Outlet context={profile.id} />
          </Page>
        ) : (
          <NotFound what="person" />
        )
      }
    </Loaded>
  );
}
