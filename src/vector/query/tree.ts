/** Where a piece of the query starts, for errors. */
export interface Located {
  text: string;
  offset: number;
}

export interface Bound extends Located {
  inclusive: boolean;
}

/** What one field, or with no field any text, must be like. */
export type Match =
  | { kind: 'term'; text: string }
  | { kind: 'phrase'; text: string; slop: number }
  /** Here `text` keeps its backslashes, which tell a literal `*` from a wildcard. */
  | { kind: 'wildcard'; text: string }
  | { kind: 'fuzzy'; text: string; edits: number }
  | { kind: 'regex'; text: string }
  | { kind: 'range'; from?: Bound; to?: Bound }
  | { kind: 'exists' };

export interface Leaf {
  kind: 'leaf';
  field?: Located;
  match: Match;
  offset: number;
}

export type Query = Leaf | { kind: 'and' | 'or'; operands: Query[] } | { kind: 'not'; operand: Query };
