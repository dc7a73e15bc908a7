import type { Command, Context } from './context.ts';
import type { ConfigEvent } from './events.ts';

export { type Command, type Context, inSequence, type ProviderTraits } from './context.ts';

/** Everything that a command brings about, to be appended as one. */
export function runCommand(command: Command, context: Context): ConfigEvent[] {
  return command(context);
}
