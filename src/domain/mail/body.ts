// What a mail's body is written in, and what it draws on.
import { memoized } from '../catalog/memo.ts';
import { channelOf } from '../channel/channel.ts';
import type { JsonObject } from '../common/json.ts';
import { effectiveDetail, type Vehicle } from '../experience/vehicle.ts';
import { type Block, blockList, everyBlock } from './block.ts';

export const BODY_KINDS = ['html', 'mjml', 'blocks'] as const;
export type BodyKind = (typeof BODY_KINDS)[number];

/** A mail that Baton writes, as opposed to a list that a provider mails. */
export function isOwnMail(vehicle: Pick<Vehicle, 'channel' | 'mode'>): boolean {
  return vehicle.mode === 'send' && channelOf(vehicle).isMail === true;
}

export function hasBody(detail: JsonObject, kind: BodyKind): boolean {
  const body = detail[kind];
  return kind === 'blocks' ? body != null : typeof body === 'string' && body.trim() !== '';
}

/** Nothing for a mail of plain text. */
export function bodyKindOf(detail: JsonObject): BodyKind | undefined {
  return BODY_KINDS.find((kind) => hasBody(detail, kind));
}

/** Only HTML can show an open. */
export function hasHtmlBody(vehicle: Vehicle): boolean {
  return isOwnMail(vehicle) && bodyKindOf(effectiveDetail(vehicle)) !== undefined;
}

/** The detail as far as a provider's checks go. Blocks and MJML always become some HTML. */
export function outlineOf(vehicle: Vehicle): JsonObject {
  const detail = effectiveDetail(vehicle);
  const { blocks: _blocks, mjml: _mjml, ...rest } = detail;
  const isCompiled = isOwnMail(vehicle) && (bodyKindOf(detail) ?? 'html') !== 'html';
  return isCompiled ? { ...rest, html: '<html>' } : detail;
}

/** Nothing, unless it is a mail of blocks. */
export const blocksOf = memoized((vehicle: Vehicle): readonly Block[] | undefined => {
  const detail = isOwnMail(vehicle) ? effectiveDetail(vehicle) : {};
  return bodyKindOf(detail) === 'blocks' ? blockList.safeParse(detail.blocks).data : undefined;
});

export function layoutIdOf(vehicle: Vehicle): string | undefined {
  const layout = blocksOf(vehicle) && effectiveDetail(vehicle).layout;
  return typeof layout === 'string' ? layout : undefined;
}

/** The ids of audiences and snippets. */
export function idsInBlocks(blocks: readonly Block[]): string[] {
  return everyBlock(blocks)
    .flatMap((block) => [block.audience, block.type === 'snippet' ? block.snippet : null])
    .flatMap((id) => id || []);
}

/** The ids of its connection, and of the audiences, snippets and layout of its mail. */
export function idsInVehicle(vehicle: Vehicle): (string | null)[] {
  const inBlocks = idsInBlocks(blocksOf(vehicle) ?? []);
  return [vehicle.connectionId, layoutIdOf(vehicle) ?? null, ...inBlocks];
}
