import { Anchor, Card, Text } from '@mantine/core';
import { Link } from 'react-router';
import type { Download, ListOfPeople } from '../../../src/domain/profile/download.ts';
import { countOf } from '../format/numbers.ts';
import { labelOf } from '../people/labels.ts';
import { ByLine, type Event } from './change-card.tsx';
import { teamChangeInWords } from './team-words.ts';

/** Each type of record has some of these. */
interface RecordData {
  readonly profileId: string | null;
  readonly action: keyof typeof EDITS;
  readonly fields: readonly string[];
  readonly identifiers: number;
  readonly finished: boolean;
  readonly accepted: number;
  readonly rejected: number;
  readonly events: number;
  readonly people: number;
  readonly added: number;
  readonly duplicates: number;
  readonly count: number;
  readonly what: Download['what'];
  readonly list: ListOfPeople;
}

interface Wording {
  readonly title: string;
  readonly detail?: string;
  readonly link?: { readonly to: string; readonly label: string };
}

const EDITS = {
  add: 'Added a person',
  edit: 'Edited a person',
  merge: 'Merged two people',
  lift: "Lifted a person's suppression",
};
const LISTS: Readonly<Record<ListOfPeople, string>> = {
  members: 'the members',
  people: 'the list of people',
  backtest: "an audience's past members",
  report: 'the people behind a report',
  sends: 'the sends',
  runs: 'the runs',
  failures: 'the failures',
  suppressions: 'the suppressions',
};
const IMPORTS = { to: '/start', label: 'See the imports' };

export const isRecord = ({ kind }: Event) =>
  ['person', 'erasure', 'import', 'picture', 'coupon codes', 'download', 'team'].includes(kind);

function ofPerson(title: string, detail: string, { profileId }: RecordData): Wording {
  if (!profileId) return { title, detail: `${detail} They have since been erased or removed.` };
  return { title, detail, link: { to: `/people/${profileId}/timeline`, label: 'Open the person' } };
}

function ofDownload(name: string | null, data: RecordData): Wording {
  const { what, list, people, fields } = data;
  if (what === 'list') return { title: `Paged through ${LISTS[list]}${name ? ` of ${name}` : ''}` };
  if (what === 'person') return ofPerson("Downloaded a person's data", '', data);
  if (what === 'activity') return { title: "Read the feed of everyone's events" };
  if (what === 'suppressions') return { title: 'Downloaded the suppressions' };

  const size = `${countOf(people, 'member')}.`;
  return what === 'scan'
    ? { title: `Scanned the members of ${name ?? 'an unsaved audience'}`, detail: size }
    : {
        title: `Downloaded the members of ${name}`,
        detail: `${size} Fields: ${fields.map(labelOf).join(', ')}.`,
      };
}

function wordingOf({ type, subject, name, data: json }: Event): Wording {
  const data = json as RecordData;

  switch (type) {
    case 'ProfileEdited': {
      const fields = data.fields.map(labelOf).join(', ');
      return ofPerson(EDITS[data.action], fields && `Fields: ${fields}.`, data);
    }
    case 'ProfileSplit':
      return ofPerson(
        'Split a person',
        `${countOf(data.identifiers, 'identifier')} split off.`,
        data,
      );
    case 'ProfileErased':
      return {
        title: 'Erased a person',
        link: { to: `/people/erasures/${subject}`, label: 'See the erasure' },
      };
    case 'TeamChanged':
      return teamChangeInWords(name, json);
    case 'PeopleDownloaded':
      return ofDownload(name, data);
    case 'CouponUploadFinished':
      return {
        title: `Added ${countOf(data.added, 'code')} to ${name}`,
        detail: data.duplicates > 0 ? `${countOf(data.duplicates, 'duplicate')} dropped.` : '',
      };
    case 'CouponsSetAside':
      return { title: `Set ${countOf(data.count, 'code')} of ${name} aside` };
    case 'PictureAdded':
      return { title: `Uploaded the picture ${name}` };
    case 'PictureDeleted':
      return { title: `Deleted the picture ${name}` };
    case 'ImportUndoStarted':
      return {
        title: `${data.finished ? 'Undid' : 'Began to undo'} the import of ${name}`,
        detail: `${countOf(data.events, 'event')} taken back.`,
        link: IMPORTS,
      };
    default: {
      const refused = data.rejected > 0 ? `, ${countOf(data.rejected, 'row')} refused` : '';
      return {
        title: `${data.finished ? 'Imported' : 'Began to import'} ${name}`,
        detail: `${countOf(data.accepted, 'event')} stored${refused}.`,
        link: IMPORTS,
      };
    }
  }
}

/** Something that was done to people or uploads. It names nobody, since it outlives an erasure. */
export function RecordCard({ record }: { record: Event }) {
  const { title, detail, link } = wordingOf(record);

  return (
    <Card component="article" padding="md">
      <Text fw={500} style={{ overflowWrap: 'anywhere' }}>
        {title}
      </Text>
      <ByLine event={record} />
      <Text mt="xs">
        {detail}{' '}
        {link && (
          <Anchor component={Link} to={link.to} underline="always" inherit>
            {link.label}
          </Anchor>
        )}
      </Text>
    </Card>
  );
}
