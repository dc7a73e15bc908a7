import { AFTER_ALL } from '../../domain/history/position.ts';
import { DOWNLOADS_STREAM } from '../../domain/log/streams.ts';
import type { Download, ListOfPeople } from '../../domain/profile/download.ts';
import type { Page, PageRequest } from '../paging.ts';
import type { Basics, Reads, Uses } from '../services.ts';
import type { Caller } from './permissions.ts';

const SAME_SCAN_MS = 60 * 60 * 1000;
/** The console's longest page of people. */
const GLANCE_MAX = 25;

/** Call it before the first row is given out, so that nothing leaves that is not in the log. */
export async function logDownload(
  app: Uses<'journal'>,
  caller: Caller,
  subject: string,
  data: Download,
): Promise<void> {
  const fact = { type: 'PeopleDownloaded', subject, data } as const;
  await app.journal.append(DOWNLOADS_STREAM, 'any', [fact], caller.name);
}

/** Anyone can make up a cursor, so a later page counts as logged only if an earlier one was. */
export function isLoggedAlready(
  app: Basics & Reads<'records'>,
  caller: Caller,
  subject: string,
  what: Download['what'] = 'scan',
) {
  const since = app.clock.now() - SAME_SCAN_MS;
  const filter = { types: ['PeopleDownloaded'], subject, actor: caller.name, since } as const;
  const [latest] = app.models.records.list(filter, AFTER_ALL, true, 1);
  return latest?.data.what === what;
}

interface Listing extends Pick<PageRequest, 'after'> {
  readonly list: ListOfPeople;
  readonly of?: { readonly id: string; readonly name: string };
}

/** Gives out a page of people. Anything past a glance at the first is logged, once an hour for each list. */
export async function loggedPage<Listed extends Pick<Page<unknown>, 'nodes'>>(
  app: Basics & Uses<'journal'> & Reads<'records'>,
  caller: Caller,
  { list, of, after }: Listing,
  reading: Listed | Promise<Listed>,
): Promise<Listed> {
  const page = await reading;
  if (page.nodes.length <= (after == null ? GLANCE_MAX : 0)) return page;

  const subject = of ? `${list}:${of.id}` : list;
  if (!isLoggedAlready(app, caller, subject, 'list')) {
    await logDownload(app, caller, subject, { what: 'list', list, name: of?.name });
  }
  return page;
}
