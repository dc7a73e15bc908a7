// Checks requests against SendGrid's OpenAPI files (github.com/twilio/sendgrid-oai, spec/json).
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import type { Call } from './mock-server.ts';

const FOLDER = process.env.BATON_TEST_SENDGRID_OPENAPI ?? '../shared/reference/openapi/sendgrid';

export const hasOpenApi = existsSync(FOLDER);

const specs = (hasOpenApi ? readdirSync(FOLDER) : [])
  .filter((name) => name.endsWith('.json'))
  .map((name) => JSON.parse(readFileSync(path.join(FOLDER, name), 'utf8')));

const bodies = addFormats(new Ajv({ strict: false, logger: false }));
const queries = new Ajv({ strict: false, coerceTypes: true });
const validators = new Map<object, (call: Call) => string | undefined>();

/** What is wrong with the call, if anything. Without the files, nothing is checked. */
export function openApiProblem(call: Call): string | undefined {
  // Scopes are described in a file that is not among ours.
  if (!hasOpenApi || call.path === '/v3/scopes') return undefined;

  for (const spec of specs) {
    for (const [template, methods] of Object.entries<any>(spec.paths)) {
      const operation = methods[call.method.toLowerCase()];
      const pattern = new RegExp(`^${template.replace(/\{\w+\}/g, '[^/]+')}$`);
      if (!operation || !pattern.test(call.path)) continue;

      if (!validators.has(operation)) validators.set(operation, validatorOf(spec, operation));
      return validators.get(operation)?.(call);
    }
  }
  return `${call.method} ${call.path} is not in the OpenAPI files`;
}

function validatorOf({ components }, operation) {
  const follow = (node) => {
    const [, , kind, name] = node?.$ref?.split('/') ?? [];
    return name ? components[kind][name] : node;
  };

  const parameters = (operation.parameters ?? []).map(follow).filter((p) => p.in === 'query');
  const checkQuery = queries.compile({
    components,
    properties: Object.fromEntries(parameters.map(({ name, schema }) => [name, schema])),
    required: parameters.filter(({ required }) => required).map(({ name }) => name),
    additionalProperties: false,
  });
  const body = follow(operation.requestBody)?.content['application/json'].schema;
  const checkBody = bodies.compile({ components, ...body });

  return (call: Call) => {
    if (!checkQuery({ ...call.query })) return queries.errorsText(checkQuery.errors);
    return checkBody(call.body) ? undefined : bodies.errorsText(checkBody.errors);
  };
}
