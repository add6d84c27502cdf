import { XMLParser, XMLValidator } from 'fast-xml-parser';
import { badSource } from '../base/errors.js';
import { isRecord } from '../base/json.js';

/** A metadata file as a tree. Names are in lower case, so that its text and XML forms read the same. */
export interface Group {
  name: string;
  /** Empty for a group that only holds others. */
  value: string;
  children: Group[];
}

const DEEPEST = 32;

/** The `name = value` form of IMD, TIL, RPB and MTL files, with its `GROUP` or `BEGIN_GROUP` sections. */
export function parseKeyValues(text: string): Group {
  const open: Group[] = [{ name: '', value: '', children: [] }];
  let list: Group | undefined;
  for (const line of text.split('\n')) {
    const at = line.indexOf('=');
    const value = line
      .slice(at + 1)
      .trim()
      .replace(/;$/, '')
      .trim()
      .replace(/^"(.*)"$/, '$1');
    const name = line.slice(0, Math.max(0, at)).trim().toLowerCase();
    if (at < 0) {
      if (list) list.value += ` ${value}`;
    } else if (name === 'end_group') {
      if (open.length > 1) open.pop();
    } else {
      const opens = (name === 'group' || name === 'begin_group') && open.length < DEEPEST;
      const child = opens
        ? { name: value.toLowerCase(), value: '', children: [] }
        : { name, value, children: [] };
      open.at(-1)!.children.push(child);
      if (opens) open.push(child);
      list = value.startsWith('(') ? child : undefined;
    }
    if (value.includes(')')) list = undefined;
  }
  return open[0];
}

/** From parsed JSON or XML. */
export function treeOf(content: unknown, name = '', depth = 0): Group {
  if (!isRecord(content) || depth > DEEPEST)
    return {
      name,
      value: ['string', 'number', 'boolean'].includes(typeof content) ? String(content) : '',
      children: [],
    };
  const children = Object.entries(content).flatMap(([key, value]) =>
    [value].flat().map((one) => treeOf(one, key.toLowerCase(), depth + 1)),
  );
  return { name, value: children.find((child) => child.name === '#text')?.value ?? '', children };
}

/** An attribute becomes a child. */
export function parseXml(text: string, file: string): Group {
  try {
    const valid = XMLValidator.validate(text.trim());
    if (valid !== true) throw new Error(`line ${valid.err.line}: ${valid.err.msg}`);
    return treeOf(
      new XMLParser({
        ignoreAttributes: false,
        attributeNamePrefix: '',
        removeNSPrefix: true,
        parseTagValue: false,
        processEntities: false,
      }).parse(text),
    );
  } catch (error) {
    throw badSource(
      `${file} is truncated or is not XML (${(error as Error).message.slice(0, 120)}). Copy it again.`,
    );
  }
}

/** Every group of that name, at any depth, in the file's order. */
export function findAll(group: Group | undefined, name: string | RegExp): Group[] {
  const matches = (child: Group): boolean =>
    typeof name === 'string' ? child.name === name.toLowerCase() : name.test(child.name);
  return (group?.children ?? []).flatMap((child) => (matches(child) ? [child] : findAll(child, name)));
}

export function find(group: Group | undefined, name: string | RegExp): Group | undefined {
  return findAll(group, name).at(0);
}

/** The value of the first of these names that is there. */
export function textOf(group: Group | undefined, ...names: string[]): string | undefined {
  return names.map((name) => find(group, name)?.value).find(Boolean);
}

export function numberOf(group: Group | undefined, ...names: string[]): number | undefined {
  const value = Number(textOf(group, ...names) ?? NaN);
  return Number.isFinite(value) ? value : undefined;
}
