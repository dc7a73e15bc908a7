import { EmbeddedActionsParser, type IToken, type ParserMethod, tokenMatcher } from 'chevrotain';
import { DEFAULT_LIMITS, type Limits } from '../../common/limits.ts';
import { exceeded } from '../scope.ts';
import { expected, PARSER_MESSAGES, strayCharacterMessage } from './messages.ts';
import {
  FilterMistake,
  type PickSyntax,
  type StatementSyntax,
  type Syntax,
  type ValueSyntax,
} from './syntax.ts';
import * as T from './tokens.ts';

type Tail = { operator: IToken; right: ValueSyntax[] };

function joined(kind: 'and' | 'or', first: Syntax, others: Syntax[]): Syntax {
  return others.length === 0 ? first : { kind, terms: [first, ...others] };
}

// Chevrotain runs each rule once on dummy tokens to record the grammar. Whatever needs real
// tokens goes in an ACTION, and a repeated call within a rule carries a number.
class FilterGrammar extends EmbeddedActionsParser {
  private text = '';
  private limits: Limits = DEFAULT_LIMITS;
  private depth = 0;
  private termCount = 0;

  constructor() {
    super(T.TOKENS, { errorMessageProvider: PARSER_MESSAGES, maxLookahead: 2 });
    this.performSelfAnalysis();
  }

  read(text: string, limits: Limits): StatementSyntax {
    const { tokens, errors } = T.lexer.tokenize(text);
    const stray = errors[0]?.offset;
    if (stray !== undefined) {
      const [character = ''] = text.slice(stray, stray + 2);
      throw new FilterMistake(stray, strayCharacterMessage(character));
    }

    this.text = text;
    this.limits = limits;
    this.depth = 0;
    this.termCount = 0;
    this.input = tokens;
    const statement = this.statement();

    const [error] = this.errors;
    if (!error) return statement;
    const at = error.token.startOffset;
    throw new FilterMistake(at >= 0 ? at : text.trimEnd().length, error.message);
  }

  private statement = this.RULE('statement', (): StatementSyntax => {
    this.CONSUME(T.Filter);
    const body = this.OR<Syntax>({
      ERR_MSG: 'a condition or *',
      DEF: [
        { ALT: () => this.CONSUME(T.Star) && { kind: 'everyone' } },
        { ALT: () => this.CONSUME(T.MatchAll) && { kind: 'everyone' } },
        { ALT: () => this.SUBRULE(this.disjunction) },
      ],
    });

    const from = this.OPTION(() => this.CONSUME(T.From) && this.SUBRULE(this.name));
    const limit = this.OPTION1(() => this.CONSUME(T.Limit) && this.CONSUME(T.Numeral).image);
    this.OPTION2(() => this.SUBRULE(this.settings));
    const alias = this.OPTION3(() => this.CONSUME(T.Alias) && this.SUBRULE1(this.name));
    this.OPTION4(() => this.CONSUME(T.Semicolon));

    return { body, from, limit: limit === undefined ? undefined : Number(limit), alias };
  });

  private settings = this.RULE('settings', () => {
    this.CONSUME(T.With);
    this.AT_LEAST_ONE_SEP({
      SEP: T.Comma,
      ERR_MSG: 'name = value',
      DEF: () => {
        this.SUBRULE(this.name);
        this.CONSUME(T.Equals);
        this.SUBRULE(this.value);
      },
    });
  });

  private disjunction: ParserMethod<[boolean?], Syntax> = this.RULE('disjunction', (inList) => {
    const first = this.SUBRULE(this.conjunction, { ARGS: [inList] });
    const others: Syntax[] = [];
    this.MANY({
      GATE: () => !(inList && this.opensListOnNewLine()),
      DEF: () => {
        this.CONSUME(T.Disjunction);
        others.push(this.SUBRULE1(this.conjunction, { ARGS: [inList] }));
      },
    });
    return joined('or', first, others);
  });

  private conjunction: ParserMethod<[boolean?], Syntax> = this.RULE('conjunction', (inList) => {
    const first = this.SUBRULE(this.term);
    const others: Syntax[] = [];
    this.MANY({
      GATE: () => !(inList && this.opensListOnNewLine()),
      DEF: () => {
        this.CONSUME(T.Conjunction);
        others.push(this.SUBRULE1(this.term));
      },
    });
    return joined('and', first, others);
  });

  private term: ParserMethod<[], Syntax> = this.RULE('term', () =>
    this.OR<Syntax>({
      ERR_MSG: 'a condition',
      DEF: [
        { ALT: () => this.nested(() => this.SUBRULE(this.compound)) },
        { ALT: () => this.counted(this.SUBRULE(this.include)) },
        { ALT: () => this.counted(this.SUBRULE(this.exists)) },
        { ALT: () => this.counted(this.SUBRULE(this.did)) },
        { ALT: () => this.counted(this.SUBRULE(this.test)) },
      ],
    }),
  );

  private compound = this.RULE('compound', () =>
    this.OR<Syntax>([
      { ALT: () => this.CONSUME(T.Not) && { kind: 'not', term: this.SUBRULE(this.term) } },
      { ALT: () => this.CONSUME(T.And) && { kind: 'and', terms: this.SUBRULE(this.terms) } },
      { ALT: () => this.CONSUME(T.Or) && { kind: 'or', terms: this.SUBRULE1(this.terms) } },
      { ALT: () => this.parenthesized(() => this.SUBRULE(this.disjunction)) },
    ]),
  );

  private terms = this.RULE('terms', () => {
    const terms: Syntax[] = [];
    this.parenthesized(() =>
      this.AT_LEAST_ONE({
        ERR_MSG: 'a condition',
        // `a -1 > 2` is arithmetic, and must not be taken for two conditions.
        GATE: () => terms.length === 0 || this.startsItem() || !this.LA(1).image.startsWith('-'),
        DEF: () => {
          terms.push(this.SUBRULE(this.disjunction, { ARGS: [true] }));
          this.OPTION(() => this.CONSUME(T.Comma));
        },
      }),
    );
    return terms;
  });

  private include = this.RULE('include', (): Syntax => {
    this.CONSUME(T.Include);
    return { kind: 'include', at: this.LA(1).startOffset, name: this.SUBRULE(this.name) };
  });

  // Its words are names and no keywords, so that a field called `at` or `within` needs no quotes.
  private did = this.RULE('did', (): Syntax => {
    const at = this.CONSUME(T.Did).startOffset;
    const match = this.SUBRULE(this.pick);
    const number = (index: number) => Number(this.consume(index, T.Numeral).image);

    const atLeast = this.clause(1, ['AT', 'LEAST'], () => number(1));
    const atMost = this.clause(2, ['AT', 'MOST'], () => number(2));
    const withinDays = this.clause(3, ['WITHIN'], () => {
      const days = number(3);
      this.SUBRULE(this.word, { ARGS: [['DAYS', 'DAY']] });
      return days;
    });
    const followedBy = this.clause(4, ['FOLLOWED', 'BY'], () => this.SUBRULE1(this.pick));
    const notFollowedBy = this.clause(5, ['NOT', 'FOLLOWED', 'BY'], () => this.SUBRULE2(this.pick));
    return { kind: 'did', at, match, atLeast, atMost, withinDays, followedBy, notFollowedBy };
  });

  private pick: ParserMethod<[], PickSyntax> = this.RULE('pick', () => {
    const { image } = this.CONSUME(T.Text);
    const of = this.clause(1, ['OF'], () => {
      const noun = this.SUBRULE(this.word, { ARGS: [['EXPERIENCE', 'BROADCAST', 'JOURNEY']] });
      return { [this.ACTION(() => noun.toLowerCase())]: this.SUBRULE(this.name) };
    });
    const where = this.clause(2, ['WHERE'], () => {
      const open = this.CONSUME(T.Open);
      this.nested(() => this.SUBRULE(this.disjunction));
      const close = this.CONSUME(T.Close);
      return this.text.slice(open.startOffset + 1, close.startOffset).trim();
    });
    return this.ACTION(() => ({ event: T.readText(image), of, where }));
  });

  private word: ParserMethod<[string[]], string> = this.RULE('word', (choices) => {
    this.ACTION(() => {
      const next = this.LA(1);
      if (choices.includes(next.image.toUpperCase())) return;
      const at = next.startOffset >= 0 ? next.startOffset : this.text.trimEnd().length;
      throw new FilterMistake(at, expected(choices.join(' or '), next));
    });
    return this.CONSUME(T.Name).image;
  });

  private exists = this.RULE('exists', (): Syntax => {
    this.CONSUME(T.Exists);
    const left = this.OR({
      ERR_MSG: 'a field',
      DEF: [
        { ALT: () => this.SUBRULE(this.value) },
        { ALT: () => this.parenthesized(() => this.SUBRULE1(this.value)) },
      ],
    });
    return { kind: 'test', left, operator: 'EXISTS', right: [] };
  });

  private test = this.RULE('test', (): Syntax => {
    const left = this.SUBRULE(this.value);
    const testOf = ({ operator, right }: Tail): Syntax =>
      this.ACTION(() => ({ kind: 'test', left, operator: operator.image.toUpperCase(), right }));

    return this.OR<Syntax>([
      {
        ALT: () => testOf({ operator: this.CONSUME(T.Comparator), right: this.SUBRULE(this.one) }),
      },
      { ALT: () => testOf(this.SUBRULE(this.tail)) },
      { ALT: () => this.CONSUME(T.Not) && { kind: 'not', term: testOf(this.SUBRULE1(this.tail)) } },
      { ALT: () => left },
    ]);
  });

  private tail = this.RULE('tail', () =>
    this.OR<Tail>([
      { ALT: () => ({ operator: this.CONSUME(T.TextOperator), right: this.SUBRULE(this.one) }) },
      { ALT: () => ({ operator: this.CONSUME(T.Membership), right: this.SUBRULE(this.list) }) },
      { ALT: () => ({ operator: this.CONSUME(T.Between), right: this.SUBRULE(this.range) }) },
    ]),
  );

  private one = this.RULE('one', () => [this.SUBRULE(this.value)]);

  private range = this.RULE('range', () => {
    const from = this.SUBRULE(this.value);
    this.CONSUME(T.And);
    return [from, this.SUBRULE1(this.value)];
  });

  private list = this.RULE('list', () =>
    this.OR<ValueSyntax[]>({
      ERR_MSG: 'a list in parentheses or a field',
      DEF: [
        { ALT: () => this.parenthesized(() => this.SUBRULE(this.values)) },
        { ALT: () => this.SUBRULE(this.bracketedValues) },
        { ALT: () => [this.SUBRULE(this.reference)] },
      ],
    }),
  );

  private bracketedValues = this.RULE('bracketedValues', () => {
    this.CONSUME(T.OpenBracket);
    const values = this.SUBRULE(this.values);
    this.CONSUME(T.CloseBracket);
    return values;
  });

  private values: ParserMethod<[], ValueSyntax[]> = this.RULE('values', () => {
    const values: ValueSyntax[] = [];
    this.AT_LEAST_ONE({
      ERR_MSG: 'a value',
      GATE: () => values.length === 0 || this.startsItem(),
      DEF: () => {
        const count = values.push(this.SUBRULE(this.value));
        this.ACTION(() => this.checkLimit('listValues', count));
        this.OPTION(() => this.CONSUME(T.Comma));
      },
    });
    return values;
  });

  private value = this.RULE('value', () =>
    this.OR<ValueSyntax>({
      ERR_MSG: 'a value or a field',
      DEF: [
        {
          ALT: () => {
            const { startOffset, image } = this.CONSUME(T.Constant);
            return { kind: 'constant', at: startOffset, image };
          },
        },
        { ALT: () => this.SUBRULE(this.reference) },
      ],
    }),
  );

  private reference = this.RULE('reference', (): ValueSyntax => {
    const at = this.LA(1).startOffset;
    const name = this.SUBRULE(this.name);
    const values = this.OPTION({
      GATE: () => !this.isOnNewLine(),
      DEF: () => this.nested(() => this.parenthesized(() => this.SUBRULE(this.values))),
    });
    return values ? { kind: 'call', at, name, values } : { kind: 'name', at, name };
  });

  private name = this.RULE('name', () => {
    const { image } = this.CONSUME(T.Name);
    return this.ACTION(() => T.readName(image));
  });

  /** What follows these words, if they come next. `index` tells a rule's clauses apart. */
  private clause<Result>(index: number, words: readonly string[], read: () => Result) {
    return this.option(index, {
      GATE: () => words.every((word, place) => this.LA(place + 1).image.toUpperCase() === word),
      DEF: () => {
        for (const [place, word] of words.entries()) {
          this.consume(index * 10 + place, word === 'NOT' ? T.Not : T.Name);
        }
        return read();
      },
    });
  }

  private parenthesized<Result>(read: () => Result): Result {
    this.CONSUME(T.Open);
    const result = read();
    this.CONSUME(T.Close);
    return result;
  }

  private nested<Result>(read: () => Result): Result {
    this.ACTION(() => this.checkLimit('nesting', ++this.depth));
    const result = read();
    this.ACTION(() => this.depth--);
    return result;
  }

  private counted(term: Syntax): Syntax {
    this.ACTION(() => this.checkLimit('conditions', ++this.termCount));
    return term;
  }

  private checkLimit(limit: 'nesting' | 'conditions' | 'listValues', count: number): void {
    if (count > this.limits[limit]) throw exceeded(limit, this.limits, 'filter');
  }

  private startsItem(): boolean {
    return tokenMatcher(this.LA(0), T.Comma) || this.isOnNewLine();
  }

  private isOnNewLine(): boolean {
    const { startOffset, image } = this.LA(0);
    return /[\r\n]/.test(this.text.slice(startOffset + image.length, this.LA(1).startOffset));
  }

  /** In a list whose items end with their lines, `OR (` starts an item and joins nothing. */
  private opensListOnNewLine(): boolean {
    const isWord = tokenMatcher(this.LA(1), T.And) || tokenMatcher(this.LA(1), T.Or);
    return isWord && tokenMatcher(this.LA(2), T.Open) && this.isOnNewLine();
  }
}

const grammar = new FilterGrammar();

export function readStatement(text: string, limits: Limits): StatementSyntax {
  return grammar.read(text, limits);
}
