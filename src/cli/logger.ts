import { type DestinationStream, type Logger, pino } from 'pino';
import { redact } from '../providers/redact.ts';
import type { ProcessSettings } from './settings.ts';

const CAUSES_MAX = 4;
/** Messages put the values that they were given in double quotes. */
const QUOTED_OR_KEY = /".*"|\bbaton_[a-z]+_[0-9a-f]+/gs;
/** Fastify quotes the URL in some warnings, and a URL may hold a key or an identifier. */
const QUOTED_URL = /"\/.*"/s;

/** JSON lines that hold no secret and nothing personal. */
export function createLogger(settings: ProcessSettings, destination: DestinationStream): Logger {
  const secrets = [settings.secret, settings.adminKey, settings.identitySecret];

  /** Only these parts: libraries hang queries, rows, URLs and passwords on their errors. */
  function describe(error: unknown, causesLeft = CAUSES_MAX): object | undefined {
    if (error === undefined || causesLeft < 0) return undefined;
    const { name, message, stack, cause, code }: Partial<NodeJS.ErrnoException> =
      error instanceof Error ? error : { message: String(error) };

    return {
      type: name,
      code: typeof code === 'string' ? code : undefined,
      message: redact(String(message).replace(QUOTED_OR_KEY, '[hidden]'), secrets),
      stack: stack?.replace(String(message), '').match(/(?<=^ {4}at ).*/gm) ?? undefined,
      cause: describe(cause, causesLeft - 1),
    };
  }

  return pino(
    {
      level: settings.logLevel,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      serializers: { err: (error) => describe(error) },
      // The fields in which Fastify and its plugins log a URL or an address.
      redact: { paths: ['req', 'path'], remove: true },
      hooks: {
        logMethod([first, second], write) {
          const [fields, text] = typeof first === 'string' ? [{}, first] : [first, second];
          const err = fields instanceof Error ? fields : (fields as { err?: Error }).err;
          // Left to themselves, pino and Fastify repeat an error's own words as the message.
          const message = text === undefined || text === err?.message ? 'An error occurred.' : text;
          write.call(this, fields, message.replace(QUOTED_URL, '[hidden]'));
        },
      },
    },
    destination,
  );
}
