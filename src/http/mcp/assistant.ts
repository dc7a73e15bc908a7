import { Server } from '@modelcontextprotocol/sdk/server/index.js';
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListToolsRequestSchema,
  McpError,
} from '@modelcontextprotocol/sdk/types.js';
import { execute, GraphQLInputObjectType, parse } from 'graphql';
import { may } from '../../app/access/permissions.ts';
import { Refusal } from '../../domain/common/refusal.ts';
import type { GraphqlContext } from '../../graphql/common/context.ts';
import { readInput } from '../../graphql/common/input-values.ts';
import { jsonSchemaOf } from '../../graphql/common/json-schema.ts';
import { formatError } from '../../graphql/errors.ts';
import { schema } from '../../graphql/schema.ts';
import { INSTRUCTIONS, TOOLS, type Tool } from './tools.ts';

export { StreamableHTTPServerTransport } from '@modelcontextprotocol/sdk/server/streamableHttp.js';

const OPERATIONS = new Map(
  Object.entries(TOOLS).map(([name, tool]) => [name, operationOf(name, tool)]),
);

function operationOf(name: string, tool: Tool) {
  const query = schema.getQueryType()?.getFields()[tool.field];
  const field = query ?? schema.getMutationType()?.getFields()[tool.field];
  const args = field?.args.filter((arg) => tool.args.includes(arg.name)) ?? [];
  const listed = (texts: string[]) => (texts.length > 0 ? `(${texts.join(', ')})` : '');

  // An argument with a default may be left out, which a variable can say only by being nullable.
  const declared = args.map(({ name, type, defaultValue }) =>
    `$${name}: ${type}`.replace(/!$/, defaultValue === undefined ? '!' : ''),
  );
  const passed = args.map(({ name }) => `${name}: $${name}`);
  const text = `${query ? 'query' : 'mutation'} ${listed(declared)} {
    result: ${tool.field} ${listed(passed)} { ${tool.selection} }
  }`;

  const fields = Object.fromEntries(args.map((arg) => [arg.name, arg]));
  const input = new GraphQLInputObjectType({ name, fields });
  const listing = {
    name,
    description: tool.description,
    inputSchema: { ...jsonSchemaOf(input), type: 'object' as const },
    annotations: { readOnlyHint: query !== undefined, openWorldHint: false },
  };
  return { needs: tool.needs ?? 'read', input, listing, document: parse(text) };
}

/** Serves one request, with the rights of its key. The SDK's higher level takes only Zod schemas. */
export function assistantFor(context: GraphqlContext, version: string): Server {
  const server = new Server(
    { name: 'baton', version },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: [...OPERATIONS.values()]
      .filter(({ needs }) => may(context.caller, needs))
      .map(({ listing }) => listing),
  }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }) =>
    call(context, params.name, params.arguments ?? {}),
  );
  return server;
}

/** A refusal is a result and no protocol error, so that the assistant reads it and can do better. */
async function call(
  context: GraphqlContext,
  name: string,
  variableValues: Record<string, unknown>,
): Promise<CallToolResult> {
  const operation = OPERATIONS.get(name);
  if (!operation) throw new McpError(ErrorCode.InvalidParams, `There is no tool "${name}".`);
  const { document, input } = operation;

  try {
    // GraphQL would pass over a misspelt argument, and answer another question.
    readInput(input, variableValues);
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    return resultOf({ message: error.message, ...error.facts }, true);
  }

  const { data, errors } = await execute({
    schema,
    document,
    variableValues,
    contextValue: context,
  });
  const [error] = errors ?? [];
  if (!error) return resultOf(data?.result, false);

  const { message, extensions } = formatError(error.toJSON(), error, context.app.logger);
  return resultOf({ message, ...extensions }, true);
}

function resultOf(value: unknown, isError: boolean): CallToolResult {
  return { content: [{ type: 'text', text: JSON.stringify(value) }], isError };
}
