import { Button, SimpleGrid, Text } from '@mantine/core';
import { ArrowRight, Upload } from 'lucide-react';
import { Link } from 'react-router';
import { useData } from '../api/data.ts';
import { graphql } from '../api/graphql.ts';
import { formatPeople } from '../format/numbers.ts';
import { Can } from '../session/roles.tsx';
import { CurrenciesLeftOut } from '../settings/currencies-left-out.tsx';
import { UnknownConsentKeys } from '../settings/topics/unknown-keys.tsx';
import { Page } from '../ui/page.tsx';
import { Section } from '../ui/section.tsx';
import { Arrivals } from './arrivals.tsx';
import { FirstSettings } from './first-settings.tsx';
import { PassedOver } from './passed-over.tsx';
import { PastImports } from './past-imports.tsx';
import { RefusedEvents } from './refused-events.tsx';
import { TagSnippet } from './tag-snippet.tsx';

const Everyone = graphql(`query Everyone { audience(id: "all") { size } }`);

export default function StartScreen() {
  const known = useData(Everyone, {}, { live: true }).data?.audience?.size;
  const next = (
    <Button
      component={Link}
      to="/audiences"
      variant="default"
      rightSection={<ArrowRight size={16} />}
    >
      Go on to audiences
    </Button>
  );

  return (
    <Page
      title="Bring in your data"
      description={
        known
          ? `Baton knows ${formatPeople(known)}. Every event updates a profile, and its audiences, at once.`
          : 'Baton turns what people do into profiles. Start with a file, or with your website.'
      }
      actions={
        <>
          <Button component={Link} to="/start/sources" variant="default">
            Databases
          </Button>
          <Button component={Link} to="/start/products" variant="default">
            Products
          </Button>
          <Button component={Link} to="/start/coupons" variant="default">
            Coupons
          </Button>
          {known ? next : undefined}
        </>
      }
    >
      <FirstSettings />
      <CurrenciesLeftOut linksToSettings />
      <SimpleGrid cols={{ base: 1, md: 2 }}>
        <Section title="Import a file" description="Customers, contacts or past orders.">
          <Text>
            CSV, Excel or JSON, as you have it. Order exports from Shopify and audience exports from
            Mailchimp are recognised. You see how each column is read before anything is stored, and
            importing a file twice adds nothing.
          </Text>
          <Can>
            <Button
              component={Link}
              to="/start/import"
              leftSection={<Upload size={16} />}
              w="fit-content"
            >
              Import a file
            </Button>
          </Can>
        </Section>
        <TagSnippet />
      </SimpleGrid>
      <Can to="seePeople">
        <Arrivals />
        <RefusedEvents />
        <PassedOver />
      </Can>
      <UnknownConsentKeys />
      <PastImports />
    </Page>
  );
}
