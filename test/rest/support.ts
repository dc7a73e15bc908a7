import { Ajv2020 } from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { expect } from 'vitest';
import { openApiDocument } from '../../src/http/lytics/openapi.ts';
import type { Client } from '../support/client.ts';

export const DOCUMENT = JSON.parse(JSON.stringify(openApiDocument()));

const ajv = addFormats(new Ajv2020({ strict: false })).addSchema(DOCUMENT, 'api');

/** The documented path that a request matches. More fixed parts win, as in the router. */
function documentedPath(method: string, path: string): string {
  const matches = (pattern: string) =>
    new RegExp(`^${pattern.replace('{value}', '.+').replace(/{\w+}/g, '[^/]+')}$`).test(path);
  const [best] = Object.keys(DOCUMENT.paths)
    .filter((pattern) => matches(pattern) && DOCUMENT.paths[pattern][method])
    .sort((a, b) => b.split(/\/\w/).length - a.split(/\/\w/).length);
  expect(best, `${method} ${path} is documented`).toBeDefined();
  return best;
}

/** Calls as Lytics' documents do, and holds every reply to the OpenAPI document. */
export function restOf(client: Client) {
  async function call(method: string, url: string, body?: unknown): Promise<any> {
    const response = await client.fetch(url, {
      method: method.toUpperCase(),
      headers: {
        authorization: client.key,
        ...(body === undefined ? {} : { 'content-type': 'text/json' }),
      },
      body: body === undefined || typeof body === 'string' ? body : JSON.stringify(body),
    });
    const { status } = response;
    const path = documentedPath(method, url.split('?')[0]);
    const key = response.ok ? status : 'default';
    expect(DOCUMENT.paths[path][method].responses).toHaveProperty(`${key}`);
    if (status === 204) return { status };

    const reply = await response.json();
    const steps = [
      'paths',
      path,
      method,
      'responses',
      key,
      'content',
      'application/json',
      'schema',
    ];
    const pointer = steps.map((step) => encodeURIComponent(`${step}`.replaceAll('/', '~1')));
    const validate = ajv.getSchema(`api#/${pointer.join('/')}`);
    validate(reply);
    expect(validate.errors).toBeNull();
    expect(reply.status ?? status).toBe(status);
    return reply;
  }

  /** Answers with `data`, and fails on any other status. */
  const expecting =
    (method: string, usual: number) =>
    async (url: string, body?: unknown, status = usual) => {
      const reply = await call(method, url, body);
      expect(reply, reply.message).toMatchObject({ status });
      return reply.data;
    };

  return {
    call,
    get: expecting('get', 200),
    create: expecting('post', 201),
    post: expecting('post', 200),
    put: expecting('put', 200),
    patch: expecting('patch', 200),
    delete: expecting('delete', 204),
  };
}

export const web = (label: string, more = {}) => ({
  label,
  vehicle: { provider_id: 'web', tactic: 'present_message', detail: { headline: label } },
  ...more,
});

export const slugs = (objects) => objects.map(({ slug }) => slug);
