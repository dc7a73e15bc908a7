import { Readable } from 'node:stream';
import type { FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { z } from 'zod';
import type { App } from '../app/app.ts';
import { importFile } from '../app/collection/file-import.ts';
import { previewFile } from '../app/collection/file-preview.ts';
import type { ImportProgress } from '../app/collection/file-reports.ts';
import { addCodesOfFile } from '../app/coupons/pools.ts';
import { importProducts } from '../app/products/product-files.ts';
import { importSuppressions } from '../app/suppressions/add.ts';
import { badInput } from '../domain/common/refusal.ts';
import { MappingShape } from '../domain/source/mapping.ts';
import { callerOf } from './credentials.ts';
import { failWith } from './errors.ts';

const Options = MappingShape.extend({ encoding: z.string(), sheet: z.string() }).partial();

function parseJson(text: unknown): unknown {
  try {
    return JSON.parse(String(text ?? '{}'));
  } catch {
    throw badInput('options', '"options" must be a JSON object.');
  }
}

const Query = z.object({
  name: z.string().default('file'),
  trigger: z.stringbool().default(false),
  options: z.preprocess(parseJson, Options).prefault('{}'),
});

const SuppressionQuery = Query.pick({ name: true }).extend({
  dryRun: z.stringbool().default(false),
});

function uploadOf<Given extends object>(request: FastifyRequest, query: z.ZodType<Given>) {
  const { data, error } = query.safeParse(request.query);
  if (!error) return { ...data, bytes: request.raw.iterator({ destroyOnReturn: false }) };

  const field = error.issues[0]?.path.join('.') ?? 'options';
  throw badInput(field, `"${field}": ${error.issues[0]?.message}`);
}

/** The body of each is the file itself, whatever its content type. */
export async function fileImportRoutes(server: FastifyInstance, { app }: { app: App }) {
  server.removeAllContentTypeParsers();
  server.addContentTypeParser('*', (_request, _body, done) => done(null));

  server.post('/imports/preview', async (request) => ({
    tables: await previewFile(app, callerOf(app, request), uploadOf(request, Query)),
  }));

  server.post<{ Params: { pool: string } }>('/coupon-pools/:pool/codes', (request) => {
    const bytes = request.raw.iterator({ destroyOnReturn: false });
    return addCodesOfFile(app, callerOf(app, request), request.params.pool, bytes);
  });

  server.post('/imports/products', (request) =>
    importProducts(app, callerOf(app, request), request.raw.iterator({ destroyOnReturn: false })),
  );

  server.post('/imports/suppressions', (request) => {
    const caller = callerOf(app, request);
    const { dryRun, ...upload } = uploadOf(request, SuppressionQuery);
    return importSuppressions(app, caller, { ...upload, options: {} }, dryRun);
  });

  server.post('/imports', async (request, reply) => {
    const caller = callerOf(app, request);
    const upload = uploadOf(request, Query);
    const reports = importFile(app, caller, upload, upload.trigger);

    // Until the first report, a refusal can still have its own status.
    const { value: first } = await reports.next();
    const lines = Readable.from(linesOf(first, reports, reply));
    lines.once('close', () =>
      reports
        .return(undefined)
        .catch((err) => reply.log.error({ err }, 'An import was not cleaned up.')),
    );
    return reply.type('application/x-ndjson').send(lines);
  });

  async function* linesOf(
    first: ImportProgress,
    rest: AsyncIterable<ImportProgress>,
    reply: FastifyReply,
  ) {
    try {
      yield `${JSON.stringify(first)}\n`;
      for await (const report of rest) yield `${JSON.stringify(report)}\n`;
    } catch (error) {
      const { message, facts } = failWith(reply, error, app.limits);
      yield `${JSON.stringify({ error: { ...facts, message } })}\n`;
    }
  }
}
