import { badInput, type SwathError } from '../base/errors.js';
import { excerpt } from '../base/json.js';

/** An error at an offset in a user's text. Users are told its position, which counts from 1. */
export function mistake(subject: string, offset: number, problem: string): SwathError {
  return badInput(`In ${subject} at position ${offset + 1}: ${problem}`, { position: offset + 1 });
}

/** The reading head of a recursive-descent parser. Its patterns must be sticky. */
export class Scanner {
  position = 0;

  constructor(
    readonly text: string,
    private readonly subject: string,
  ) {}

  get done(): boolean {
    return this.position >= this.text.length;
  }

  peek(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.position;
    return pattern.exec(this.text);
  }

  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.peek(pattern);
    if (match) this.position += match[0].length;
    return match;
  }

  /** As `take`, with any space before and after. */
  token(pattern: RegExp): RegExpExecArray | null {
    this.take(/\s+/y);
    const match = this.take(pattern);
    this.take(/\s+/y);
    return match;
  }

  fail(problem: string, position = this.position): never {
    throw mistake(this.subject, position, problem);
  }

  expected(what: string): never {
    const next = this.peek(/\S{1,20}|\s/y);
    this.fail(`expected ${what}, and found ${next ? excerpt(next[0]) : 'the end'}.`);
  }
}
