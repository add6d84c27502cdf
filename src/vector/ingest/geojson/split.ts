import { badSource } from '../../../base/errors.js';
import { excerpt } from '../../../base/json.js';
import { checkLimit } from '../../../base/limit.js';
import type { ReadLimits } from '../file.js';

const code = (character: string): number => character.charCodeAt(0);
const [QUOTE, BACKSLASH, COMMA, SPACE] = ['"', '\\', ',', ' '].map(code);
const [OPEN_OBJECT, CLOSE_OBJECT, OPEN_LIST, CLOSE_LIST] = ['{', '}', '[', ']'].map(code);
const FEATURES_KEY = /"features"\s*:\s*\[$/;

/**
 * Cuts streamed JSON into the texts of its features, so that `JSON.parse` takes one at a time. It reads a
 * FeatureCollection, a bare list, a lone feature or geometry, and any of those one after another.
 */
export class FeatureSplitter {
  /** Each FeatureCollection that has ended, with its list emptied: what is left may name a CRS. */
  readonly collections: string[] = [];
  private depth = 0;
  /** The depth inside the list of features while the scan is in it, and else -1. */
  private listDepth = -1;
  private inString = false;
  private escaped = false;
  /** The text so far of the feature, or of the top-level object, that the scan is in. */
  private held = '';
  /** A collection's text up to its list. */
  private opening: string | undefined;

  constructor(
    private readonly name: string,
    private readonly limits: ReadLimits,
  ) {}

  push(text: string): string[] {
    const features: string[] = [];
    let start = 0;
    const cut = (end: number): string => {
      const whole = this.held + text.slice(start, end);
      [this.held, start] = ['', end];
      return whole;
    };
    for (let i = this.inString ? this.skipString(text, 0) : 0; i < text.length; i++) {
      const character = text.charCodeAt(i);
      if (character === QUOTE && this.depth > 0) i = this.skipString(text, i + 1) - 1;
      else if (character === OPEN_OBJECT || character === OPEN_LIST) {
        if (this.depth++ === 0) [this.held, start] = ['', i];
        if (character !== OPEN_LIST || this.listDepth >= 0 || this.depth > 2) continue;
        this.held = cut(i + 1);
        if (this.depth === 2 && !FEATURES_KEY.test(this.held.slice(-256))) continue;
        [this.opening, this.listDepth] = [cut(i + 1), this.depth];
      } else if (this.depth === this.listDepth && (character === COMMA || character === CLOSE_LIST)) {
        const feature = cut(i).trim();
        if (feature) features.push(feature);
        if (character === COMMA) start++;
        else [this.listDepth, i] = [-1, i - 1];
      } else if (this.depth === 0) {
        if (character > SPACE && character !== COMMA) throw this.stray(text.slice(i, i + 40));
      } else if (character === CLOSE_OBJECT || character === CLOSE_LIST) {
        if (this.depth === this.listDepth) throw this.stray(text.slice(i, i + 40));
        if (--this.depth > 0) continue;
        if (this.opening === undefined) features.push(cut(i + 1));
        else this.collections.push(this.opening + cut(i + 1));
        this.opening = undefined;
      }
    }
    this.held = this.depth > 0 ? cut(text.length) : '';
    checkLimit(this.limits, 'featureBytes', this.held.length, `bytes in one feature of ${this.name}`);
    return features;
  }

  end(): void {
    if (this.depth === 0) return;
    throw badSource(`${this.name} is cut short, or has a quote or bracket that is never closed.`);
  }

  /** The index after the string's closing quote, or the text's length. */
  private skipString(text: string, from: number): number {
    this.inString = true;
    for (let i = from; i < text.length; i++) {
      const character = text.charCodeAt(i);
      if (this.escaped) this.escaped = false;
      else if (character === BACKSLASH) this.escaped = true;
      else if (character === QUOTE) {
        this.inString = false;
        return i + 1;
      }
    }
    return text.length;
  }

  private stray(text: string): Error {
    return badSource(`${this.name} is not JSON: ${excerpt(text)} is out of place. Mend or remove it.`);
  }
}
