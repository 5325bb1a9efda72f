import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { commandsIn, parseOnly } from '../helpers/commands.js';
import { fromRoot } from '../helpers/files.js';

const pagesIn = (folder) =>
  readdirSync(fromRoot(folder), { recursive: true })
    .filter((name) => name.endsWith('.md'))
    .map((name) => `${folder}/${name}`);
const docs = pagesIn('docs');
const others = ['examples', 'fixtures', 'scripts', 'src'].flatMap(pagesIn);
const read = (page) => readFileSync(fromRoot(page), 'utf8');
const anchorsOf = (text) =>
  text.match(/^#+ .*/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test.each(['README.md', 'CHANGELOG.md', 'CONTRIBUTING.md', ...docs, ...others])(
  '%s has real commands and links',
  async (page) => {
    const text = read(page);
    for (const [, script] of text.matchAll(/^```(?:sh|console)\n(.*?)^```/gms)) {
      for (const words of commandsIn(script)) await parseOnly(words);
    }
    const broken = [...text.matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g)].filter(
      ([, path, anchor]) => {
        const target = path === '' ? page : join(dirname(page), path);
        return (
          !existsSync(fromRoot(target)) || (anchor && !anchorsOf(read(target)).includes(anchor))
        );
      },
    );
    expect(broken.map(([link]) => link)).toEqual([]);
  },
);

test('the README lists every page', () => {
  expect(docs.filter((page) => !read('README.md').includes(`(${page})`))).toEqual([]);
});

test('a command with an unknown flag would be caught', async () => {
  const [words] = commandsIn('coopcache model lru --sise 1 # a comment');
  await expect(parseOnly(words)).rejects.toThrow(/unknown option '--sise'/);
});
