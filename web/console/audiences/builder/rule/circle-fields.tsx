import { NumberInput, Select, SimpleGrid, Stack } from '@mantine/core';
import { useDebouncedValue } from '@mantine/hooks';
import { useState } from 'react';
import { useData } from '../../../api/data.ts';
import { badInput } from '../../../api/refusal.ts';
import { request } from '../../../api/request.ts';
import { isRecord } from '../../../format/values.ts';
import { attempt } from '../../../ui/action.ts';
import { PreviewAudience } from '../use-preview.ts';
import { TopValues } from './distribution.tsx';
import type { DraftProps } from './value-fields.tsx';

/** Baton has no atlas, so a city lies where someone from it does. */
async function pointIn(city: string, field: string) {
  const rules = [
    { field: 'city', operator: 'EQUALS' as const, value: city },
    { field, operator: 'EXISTS' as const },
  ];
  const { previewAudience } = await request(PreviewAudience, { rules: { ruleSets: [{ rules }] } });
  const fields = previewAudience.samples[0]?.fields;
  const point = isRecord(fields) && fields[field];
  if (!isRecord(point))
    throw badInput('lat', `Nobody in ${city} has a location. Type its coordinates.`);

  const rounded = (degrees: unknown) => Number(Number(degrees).toFixed(2));
  return { lat: rounded(point.lat), lon: rounded(point.lon) };
}

export function CircleFields({ field, form }: Omit<DraftProps, 'type'>) {
  const [typed, setTyped] = useState('');
  const [search] = useDebouncedValue(typed, 200);
  const { data } = useData(TopValues, { name: 'city', search }, { keepPrevious: true });
  const cities = new Set(data?.profileField?.topValues?.map(({ value }) => String(value)));

  return (
    <Stack flex="1 1 300px">
      <SimpleGrid cols={3}>
        <NumberInput label="Kilometres" allowNegative={false} {...form.getInputProps('km')} />
        <NumberInput label="Latitude" {...form.getInputProps('lat')} />
        <NumberInput label="Longitude" {...form.getInputProps('lon')} />
      </SimpleGrid>
      <Select
        label="Centre on a city"
        placeholder="Optional"
        description="Fills in the coordinates of someone who lives there."
        nothingFoundMessage="Nobody lives in a city of that name"
        searchable
        data={[...cities]}
        onSearchChange={setTyped}
        onChange={(city) => city && attempt(async () => form.setValues(await pointIn(city, field)))}
      />
    </Stack>
  );
}
