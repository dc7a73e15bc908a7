import {
  AccessDeniedError,
  EventStoreDBClient,
  MaxAppendSizeExceededError,
} from '@eventstore/db-client';
import { badInput, limitExceeded, type Refusal } from '../../domain/common/refusal.ts';
import { unavailable } from '../errors.ts';

// The client meets any other option by printing the whole URL, password included.
const OPTIONS = [
  'tls',
  'tlsCAFile',
  'userCertFile',
  'userKeyFile',
  'connectionName',
  'defaultDeadline',
  'keepAliveInterval',
  'keepAliveTimeout',
  'nodePreference',
  'maxDiscoverAttempts',
  'discoveryInterval',
  'gossipTimeout',
];

const URL_SHAPE = /^[^:]+:\/\/(?:[^:@/?]+:[^:@]+@)?[^@?]+(?:\?(?<options>[^@]*))?$/;
const GRPC_RESOURCE_EXHAUSTED = 8;

function badUrl(problem: string): Refusal {
  return badInput('BATON_STORE_URL', `BATON_STORE_URL ${problem}`);
}

function malformedUrl(): Refusal {
  return badUrl(
    'is not of the form esdb://user:password@host:2113?option=value. ' +
      'Percent-encode special characters in its password.',
  );
}

function checkUrl(url: string): void {
  const match = URL_SHAPE.exec(url);
  if (!match) throw malformedUrl();

  for (const option of match.groups?.options?.split('&') ?? []) {
    const [name = ''] = option.split('=');
    if (!OPTIONS.some((known) => known.toLowerCase() === name.toLowerCase())) {
      throw badUrl(`has the option "${name}". The options are ${OPTIONS.join(', ')}.`);
    }
  }
}

/** Closes two ways in which the client ends the process. */
function mended(client: EventStoreDBClient): EventStoreDBClient {
  const { handleError } = client as unknown as { handleError(...args: unknown[]): Promise<void> };

  return Object.assign(client, {
    // Denying that the server has batch appends makes each append a call of its own. The client's
    // batch path has no time-out on this side, and keeps the open appends of every connection in
    // one table: a failure rejects them all, and a later reply to one then crashes the process.
    supports: async () => false,
    // Nobody awaits this, and it rejects if a search for the leader is under way and finds none.
    // The calls that wait for that search are told.
    handleError: (...args: unknown[]) => handleError(...args).catch(() => {}),
  });
}

export function createClient(url: string): EventStoreDBClient {
  checkUrl(url);

  try {
    return mended(EventStoreDBClient.connectionString(url));
  } catch (error) {
    // The client's parse errors carry the URL, so they are not passed on.
    if (!(error instanceof Error) || 'connectionString' in error) throw malformedUrl();
    throw badUrl(`cannot be used: ${error.message}`);
  }
}

function isTooLarge(error: unknown): boolean {
  if (error instanceof MaxAppendSizeExceededError) return true;
  return error instanceof Error && 'code' in error && error.code === GRPC_RESOURCE_EXHAUSTED;
}

/** Puts a failure of the client or the server in the user's terms. */
export function asRefusal(error: unknown): Refusal {
  if (isTooLarge(error)) {
    const size =
      error instanceof MaxAppendSizeExceededError ? ` of ${error.maxAppendSize} bytes` : '';
    return limitExceeded(
      'appendSize',
      `This change is over EventStoreDB's limit${size} for one append. ` +
        "Make it smaller, or raise the server's MaxAppendSize.",
    );
  }

  if (error instanceof AccessDeniedError) {
    return unavailable(
      'EventStoreDB denied access. Check the user and password in BATON_STORE_URL, ' +
        'and that this user may read $all.',
      error,
    );
  }

  const reason = error instanceof Error ? error.message : String(error);
  return unavailable(`The event log in EventStoreDB cannot be used: ${reason}`, error);
}
