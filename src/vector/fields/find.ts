import { SwathError } from '../../base/errors.js';
import { didYouMean } from '../../base/suggest.js';
import { SCOPES } from '../attributes.js';
import { attributeField, type Target } from './attribute.js';
import type { Field } from './field.js';
import { STANDARD_FIELDS, standardField } from './standard.js';

/** The store adds a suggestion, since only it knows which attributes the caller can see. */
export class UnknownField extends SwathError {
  constructor(
    readonly field: string,
    located: SwathError,
  ) {
    super(located.code, located.message, located.details);
  }

  /** `known` holds full names, such as `attributes.league`. */
  suggesting(known: string[]): SwathError {
    const standard = [...STANDARD_FIELDS.keys()];
    const bare = this.field.replace(/^attr\w*\./, '');
    const attributes = known.flatMap((name) => /^attributes\.(.*)/s.exec(name)?.[1] ?? []);
    const attribute = didYouMean(bare, attributes).replace('"', '"attributes.');
    const advice =
      (attributes.includes(bare) && attribute) ||
      didYouMean(this.field, standard) ||
      attribute ||
      ` Use attributes.NAME, ingest_attributes.NAME or one of ${standard.join(', ')}.`;
    return new SwathError(this.code, this.message + advice, this.details);
  }
}

/** `locate` turns a problem into an error that says where the name stood. */
export function findField(name: string, target: Target, locate: (problem: string) => SwathError): Field {
  const [, base, form] = /^(.*?)(\.analyzed|[._]raw)?$/s.exec(name)!;
  const attribute = /^(attributes|ingest_attributes)\.(?!\*$)(.+)$/s.exec(base);
  if (attribute) {
    return attributeField(name, SCOPES[attribute[1] as keyof typeof SCOPES] + attribute[2], form, target);
  }
  const field = standardField(name, base, form);
  if (field) return field;
  throw new UnknownField(name, locate(`there is no field ${JSON.stringify(name)}.`));
}
