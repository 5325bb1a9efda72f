// An ESLint rule against import cycles. eslint-plugin-import's no-cycle skips type-only imports.
import { readFileSync, statSync } from 'node:fs';
import { dirname, relative, resolve } from 'node:path';
import ts from 'typescript';

function specifierOf(node) {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isImportTypeNode(node)) return node.argument.literal;
  const isDynamic =
    ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isDynamic ? node.arguments[0] : undefined;
}

/**
 * The source files that a text imports by relative path, each with the end of its name.
 * `ts.preProcessFile` is quicker, but misses `export * as` and misreads regular expressions.
 */
function importsIn(text, file) {
  const imports = [];
  const visit = (node) => {
    const name = specifierOf(node);
    if (name && ts.isStringLiteralLike(name) && name.text.startsWith('.')) {
      const target = resolve(dirname(file), name.text.replace(/\.([cm]?)js$/, '.$1ts'));
      imports.push({ target, end: name.end });
    }
    ts.forEachChild(node, visit);
  };
  visit(ts.createSourceFile(file, text, ts.ScriptTarget.Latest));
  return imports;
}

const scanned = new Map();

/** A file is scanned again once it changes, since an editor keeps the rule loaded. */
function importsOf(file) {
  const modified = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (modified === undefined) return [];
  if (scanned.get(file)?.modified !== modified) {
    scanned.set(file, { modified, imports: importsIn(readFileSync(file, 'utf8'), file) });
  }
  return scanned.get(file).imports;
}

/** The shortest chain of imports from `start` to `goal`, leaving out the files in `cleared`. */
function chainOf(start, goal, cleared) {
  const chains = new Map([[start, [start]]]);
  for (const [file, chain] of chains) {
    if (file === goal) return chain;
    if (cleared.has(file)) continue;
    for (const { target } of importsOf(file)) {
      if (!chains.has(target)) chains.set(target, [...chain, target]);
    }
  }
  for (const file of chains.keys()) cleared.add(file);
  return undefined;
}

export default {
  meta: { type: 'problem', schema: [], messages: { cycle: 'Import cycle: {{files}}.' } },
  create: (context) => ({
    Program() {
      const { filename, sourceCode, cwd } = context;
      const cleared = new Set();
      for (const { target, end } of importsIn(sourceCode.text, filename)) {
        const chain = chainOf(target, filename, cleared);
        if (!chain) continue;
        const files = [filename, ...chain].map((file) => relative(cwd, file)).join(' → ');
        context.report({
          loc: sourceCode.getLocFromIndex(end),
          messageId: 'cycle',
          data: { files },
        });
      }
    },
  }),
};
