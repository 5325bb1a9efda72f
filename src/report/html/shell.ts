// Words for a shell command that a reader will paste.
import { splitCamelCase } from '../../support/text.js';
import { legible } from './markup.js';

/** One word that the shell reads back as `text`, and in which every character can be seen. */
export function shellWord(text: string): string {
  if (/^[\w./][\w./,:=@%+-]*$/.test(text)) return text;
  if (legible(text) === text) return `'${text.replaceAll("'", "'\\''")}'`;
  // Octal escapes have a fixed length, so the next character cannot join one.
  const escaped = [...text].map((character) =>
    legible(character) === character && !/['\\!]/.test(character)
      ? character
      : [...Buffer.from(character)]
          .map((byte) => `\\${byte.toString(8).padStart(3, '0')}`)
          .join(''),
  );
  return `$'${escaped.join('')}'`;
}

/** A path that cannot be taken for an option. A lone `-` is standard input. */
export function pathWord(path: string): string {
  return path === '-' ? path : shellWord(path.startsWith('-') ? `./${path}` : path);
}

/** A value that the reader must supply. The shell stops with its name if they have not. */
export function variableWord(name: string): string {
  return `"\${${name}:?}"`;
}

export type Flags = Record<string, string | number | boolean | null | undefined>;

/** Names are in camel case. A flag that is false or has no value is left out. */
export function flagWords(flags: Flags): string[] {
  return Object.entries(flags).flatMap(([name, value]) => {
    if (value === undefined || value === null || value === false) return [];
    const kebab = splitCamelCase(name, '-');
    const flag = /^[a-z\d-]+$/.test(kebab) ? `--${kebab}` : shellWord(`--${kebab}`);
    return [value === true ? flag : `${flag} ${shellWord(String(value))}`];
  });
}
