export interface Property {
  line: number;
  key: string;
  value: string;
}

const ESCAPES: Record<string, string> = { t: '\t', n: '\n', r: '\r', f: '\f' };

function unescape(text: string): string {
  return text.replace(/\\(?:u([\da-f]{4})|(.))/gi, (_, code: string | undefined, letter: string) =>
    code ? String.fromCharCode(parseInt(code, 16)) : (ESCAPES[letter] ?? letter),
  );
}

function unquote(text: string): string {
  return /^"[^"]*"$|^'[^']*'$|^“[^”]*”$/.test(text) ? text.slice(1, -1) : text;
}

function continues(line: string): boolean {
  let slashes = 0;
  while (line[line.length - 1 - slashes] === '\\') slashes++;
  return slashes % 2 === 1;
}

/** Where the key ends. Unlike in Java, a column's name may hold a bare space if `=` follows. */
function keyLength(text: string): number {
  const plain = text.replace(/\\./g, '__');
  const java = plain.search(/[=:\s]|$/);
  return plain.startsWith('vector.') || !plain.includes('=') ? java : plain.indexOf('=');
}

/** Java's properties syntax, forgiving what people add: quotes round a value, and spaces after it. */
export function parseProperties(text: string): Property[] {
  const lines = text.replace(/^\uFEFF/, '').split(/\r\n|\r|\n/);
  const properties: Property[] = [];
  for (let index = 0; index < lines.length; index++) {
    const line = index + 1;
    const pieces = [lines[index].trim()];
    if (/^($|[#!])/.test(pieces[0])) continue;
    while (continues(pieces.at(-1)!)) {
      pieces.push(pieces.pop()!.slice(0, -1), (lines[++index] ?? '').trim());
    }
    const entry = pieces.join('');
    const length = keyLength(entry);
    const [key, value] = [entry.slice(0, length), entry.slice(length).replace(/^\s*[=:]?/, '')].map((part) =>
      unescape(unquote(part.trim())),
    );
    properties.push({ line, key, value });
  }
  return properties;
}
