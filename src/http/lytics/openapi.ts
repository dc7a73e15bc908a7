import { STATUS_CODES } from 'node:http';
import { z } from 'zod';
import { PUBLIC_OPERATIONS } from './public-operations.ts';
import type { Body, Operation } from './route.ts';
import { ROUTES } from './routes/all.ts';

export const OPENAPI_PATH = '/api/openapi.json';

const SECURITY_SCHEMES = {
  bearer: { type: 'http', scheme: 'bearer' },
  header: { type: 'apiKey', in: 'header', name: 'Authorization' },
  key: { type: 'apiKey', in: 'query', name: 'key' },
  access_token: { type: 'apiKey', in: 'query', name: 'access_token' },
};

const ANY_TOKEN = Object.keys(SECURITY_SCHEMES).map((scheme) => ({ [scheme]: [] }));

const ENVELOPE = { status: z.int(), message: z.string(), request_id: z.string() };

const REFUSAL = z
  .looseObject({
    ...ENVELOPE,
    error: z.string().describe('The same as `message`.'),
    errors: z
      .array(z.object({ code: z.string(), message: z.string() }))
      .describe('The same again.'),
    code: z.string(),
    field: z.string().optional(),
  })
  .meta({ id: 'Refusal' });

/** Turns shapes into JSON Schema, and collects the named ones as components. */
class Schemas {
  readonly named: Record<string, unknown> = {};

  of(shape: z.ZodType, io: 'input' | 'output'): unknown {
    // Inside an object, a named shape becomes a reference too.
    const text = JSON.stringify(z.toJSONSchema(z.object({ shape }), { io }));
    const { properties, $defs } = JSON.parse(text.replaceAll('#/$defs/', '#/components/schemas/'));
    Object.assign(this.named, $defs);
    return properties.shape;
  }
}

function requestBodyOf({ shape, wrapper, takesFilter, alsoAs }: Body<unknown>, schemas: Schemas) {
  const schema = schemas.of(
    wrapper ? z.union([z.object({ [wrapper]: shape }), shape]) : shape,
    'input',
  );
  const textType = takesFilter ? 'text/plain' : alsoAs;
  const asText = textType && { [textType]: { schema: { type: 'string' } } };
  return {
    required: true,
    content: { 'application/json': { schema }, 'text/json': { schema }, ...asText },
  };
}

function responsesOf({ statuses = [200], data, beside, bare }: Operation, schemas: Schemas) {
  const content = (shape?: z.ZodType, mediaType = 'application/json') => ({
    [mediaType]: { schema: shape && schemas.of(shape, 'output') },
  });

  const warnings = z.array(z.string()).optional();
  const enveloped = data && content(z.object({ data, ...ENVELOPE, ...beside, warnings }));
  const success = bare ? content(bare.shape, bare.mediaType) : enveloped;
  return {
    ...Object.fromEntries(
      statuses.map((status) => [status, { description: STATUS_CODES[status], content: success }]),
    ),
    default: { description: 'A refusal', content: bare ? undefined : content(REFUSAL) },
  };
}

function parametersOf({ path, query = {} }: Operation) {
  const inPath = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => name);
  return [
    ...inPath.map((name) => ({ name, in: 'path', required: true, schema: { type: 'string' } })),
    ...Object.entries(query).map(([name, { read: _read, ...param }]) => ({
      name,
      in: 'query',
      ...param,
    })),
  ];
}

export function openApiDocument(): object {
  const schemas = new Schemas();
  const paths: Record<string, object> = {};

  for (const [tag, operations] of Object.entries({ ...ROUTES, ...PUBLIC_OPERATIONS })) {
    for (const operation of operations) {
      const { path, summary, body, tokenIsOptional } = operation;
      const method = operation.method.toLowerCase();
      const described = {
        operationId: [method, ...(path.match(/[a-z\d]+/g) ?? [])].join('_'),
        tags: [tag],
        summary,
        security: tokenIsOptional && [{}, ...ANY_TOKEN],
        parameters: parametersOf(operation),
        requestBody: body && requestBodyOf(body, schemas),
        responses: responsesOf(operation, schemas),
      };
      paths[path] = { ...paths[path], [method]: described };
    }
  }

  return {
    openapi: '3.1.0',
    info: {
      title: "Baton's REST API",
      version: '1',
      description:
        "Lytics' routes on Baton. Replies are in snake_case; requests may use camelCase.",
    },
    servers: [{ url: '/' }],
    security: ANY_TOKEN,
    paths,
    components: { securitySchemes: SECURITY_SCHEMES, schemas: schemas.named },
  };
}
