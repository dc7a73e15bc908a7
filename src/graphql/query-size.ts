import {
  type DocumentNode,
  type ExecutableDefinitionNode,
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  getNamedType,
  getNullableType,
  isListType,
  isObjectType,
  Kind,
  type SelectionSetNode,
  type ValueNode,
} from 'graphql';
import type { Limits } from '../domain/common/limits.ts';
import { schema } from './schema.ts';

/** What a list that takes no `first` is assumed to hold. */
const UNPAGED_ITEMS = 10;

export type Variables = Readonly<Record<string, unknown>>;

/** Where a selection stands. */
interface Place {
  readonly type: GraphQLNamedType | null | undefined;
  readonly depth: number;
  /** How often a field here may be resolved. */
  readonly times: number;
  /** The size of the page whose `nodes` are here. */
  readonly pageSize?: number;
}

/**
 * Measures a document with its fragments expanded, before it is validated: validation takes
 * quadratic time, and does not see the variables that set the size of a page.
 */
export class QuerySize {
  queryFields = 0;
  queryDepth = 0;
  queryAliases = 0;
  queryCost = 0;
  dependsOnVariables = false;

  private readonly fragments = new Map<string, FragmentDefinitionNode>();
  private readonly measured = new Set<ExecutableDefinitionNode>();
  private readonly open = new Set<ExecutableDefinitionNode>();
  private defaults = new Map<string, ValueNode | undefined>();

  constructor(
    { definitions }: DocumentNode,
    private readonly variables: Variables,
    private readonly limits: Limits,
  ) {
    const fragments = definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
    for (const fragment of fragments) this.fragments.set(fragment.name.value, fragment);

    for (const operation of definitions.filter((each) => each.kind === Kind.OPERATION_DEFINITION)) {
      const declared = operation.variableDefinitions ?? [];
      this.defaults = new Map(
        declared.map((each) => [each.variable.name.value, each.defaultValue]),
      );
      this.addDefinition(operation, {
        type: schema.getRootType(operation.operation),
        depth: 0,
        times: 1,
      });
    }
    for (const unused of fragments.filter((each) => !this.measured.has(each))) {
      this.addDefinition(unused, { type: undefined, depth: 0, times: 0 });
    }
  }

  /** A cycle or an unknown name is left for validation to report. */
  private addDefinition(definition: ExecutableDefinitionNode | undefined, place: Place): void {
    if (!definition || this.open.has(definition)) return;
    this.measured.add(definition);
    this.open.add(definition);
    this.addSelections(definition.selectionSet, place);
    this.open.delete(definition);
  }

  private addSelections({ selections }: SelectionSetNode, place: Place): void {
    for (const selection of selections) {
      // A few fragments can expand to millions of fields.
      if (++this.queryFields > this.limits.queryFields) return;

      if (selection.kind === Kind.FIELD) this.addField(selection, place);
      else if (selection.kind === Kind.INLINE_FRAGMENT) {
        this.addSelections(selection.selectionSet, place);
      } else this.addDefinition(this.fragments.get(selection.name.value), place);
    }
  }

  private addField(node: FieldNode, place: Place): void {
    // Introspection has no field here. It nests deeply, and has a validation rule of its own.
    const field = isObjectType(place.type) ? place.type.getFields()[node.name.value] : undefined;
    const depth = place.depth + (field ? 1 : 0);
    this.queryDepth = Math.max(this.queryDepth, depth);
    this.queryCost += place.times;
    if (node.alias) this.queryAliases += 1;
    if (!node.selectionSet) return;

    const pageSize = field && this.pageSizeOf(field, node);
    const isList = isListType(getNullableType(field?.type));
    const items = isList ? (pageSize ?? place.pageSize ?? UNPAGED_ITEMS) : 1;
    this.addSelections(node.selectionSet, {
      type: getNamedType(field?.type),
      depth,
      times: place.times * items,
      pageSize: isList ? undefined : pageSize,
    });
  }

  private pageSizeOf(field: GraphQLField<unknown, unknown>, node: FieldNode): number | undefined {
    const first = field.args.find(({ name }) => name === 'first');
    if (!first) return undefined;

    const given = node.arguments?.find(({ name }) => name.value === 'first');
    const size = this.numberIn(given?.value) ?? Number(first.defaultValue);
    // The field itself refuses a size that is out of range, in clearer words.
    return Math.max(0, Math.min(size, this.limits.pageSize));
  }

  private numberIn(value: ValueNode | undefined): number | undefined {
    if (value?.kind === Kind.INT) return Number(value.value);
    if (value?.kind !== Kind.VARIABLE) return undefined;

    this.dependsOnVariables = true;
    const sent = this.variables[value.name.value];
    return typeof sent === 'number' ? sent : this.numberIn(this.defaults.get(value.name.value));
  }
}
