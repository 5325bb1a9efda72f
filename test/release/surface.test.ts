// surface.yaml lists what is promised. A new name is added there by hand, and none is ever removed.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import * as surface from './surface.js';

const promised = parse(readFileSync(new URL('surface.yaml', import.meta.url), 'utf8'));

const flattened = (places) =>
  Object.entries(places).flatMap(([place, names]) => [
    place,
    ...names.map((name) => `${place}: ${name}`),
  ]);

test.each(Object.keys(surface))('%s are those promised', async (kind) => {
  const listed = flattened(
    Object.fromEntries(
      Object.entries(promised[kind]).map(([place, names]) => [place, names?.split(' ') ?? []]),
    ),
  );
  const present = flattened(await surface[kind]());
  expect({
    removed: listed.filter((name) => !present.includes(name)),
    unlisted: present.filter((name) => !listed.includes(name)),
  }).toEqual({ removed: [], unlisted: [] });
});
