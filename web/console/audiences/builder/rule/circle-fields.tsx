import { Radio, Select, SimpleGrid, Stack } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState } from 'react';
import { useData } from '../../../api/data.ts';
import { graphql, type ResultOf } from '../../../api/graphql.ts';
import { badInput } from '../../../api/refusal.ts';
import { request } from '../../../api/request.ts';
import { formatPeople } from '../../../format/numbers.ts';
import { NumberField } from '../../../forms/number-field.tsx';
import { attempt } from '../../../ui/action.ts';
import { literalWords } from '../../rules/words.ts';
import { TopValues } from './distribution.tsx';
import type { DraftProps } from './draft.ts';

const CityCentres = graphql(`
  query CityCentres($field: String!, $city: String!) {
    profileField(name: $field) { cityCentres(city: $city) { lat lon region country count } }
  }
`);

type Centre = NonNullable<ResultOf<typeof CityCentres>['profileField']>['cityCentres'][number];

const pointOf = ({ lat, lon }: { lat: unknown; lon: unknown }) => `${lat}, ${lon}`;

function centreWords({ region, country }: Centre, city: string): string {
  return [city, region, country && literalWords('country', country)].filter(Boolean).join(', ');
}

export function CircleFields({ field, form }: Omit<DraftProps, 'type'>) {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const { data } = useData(TopValues, { name: 'city', search }, { keepPrevious: true });
  const cities = new Set(data?.profileField?.topValues?.map(({ value }) => String(value)));
  const [found, setFound] = useState<{ city: string; centres: Centre[] }>();

  const centreOn = (centre?: Centre) =>
    form.setValues({ lat: centre?.lat ?? '', lon: centre?.lon ?? '' });

  async function lookUp(city: string): Promise<void> {
    const centres = (await request(CityCentres, { field, city })).profileField?.cityCentres ?? [];
    setFound({ city, centres });
    if (centres.length === 0) {
      throw badInput('lat', `Nobody in ${city} has a location. Type its coordinates.`);
    }
    centreOn(centres.length === 1 ? centres[0] : undefined);
  }

  return (
    <Stack flex="1 1 300px">
      <SimpleGrid cols={3}>
        <NumberField label="Kilometres" min={0} {...form.getInputProps('km')} />
        <NumberField label="Latitude" min={-90} max={90} {...form.getInputProps('lat')} />
        <NumberField label="Longitude" min={-180} max={180} {...form.getInputProps('lon')} />
      </SimpleGrid>
      <Select
        label="Centre on a city"
        placeholder="Optional"
        description="Fills in the middle of where its people are."
        nothingFoundMessage="Nobody lives in a city of that name"
        searchable
        data={[...cities]}
        onSearchChange={setTyped}
        onChange={(city) => (city ? attempt(() => lookUp(city)) : setFound(undefined))}
      />
      {found && found.centres.length > 1 && (
        <Radio.Group
          label={`Which ${found.city}?`}
          value={pointOf(form.values)}
          onChange={(point) => centreOn(found.centres.find((each) => pointOf(each) === point))}
        >
          <Stack gap="xs">
            {found.centres.map((centre) => (
              <Radio
                key={pointOf(centre)}
                value={pointOf(centre)}
                label={centreWords(centre, found.city)}
                description={`${formatPeople(centre.count)} around ${pointOf(centre)}`}
              />
            ))}
          </Stack>
        </Radio.Group>
      )}
    </Stack>
  );
}
