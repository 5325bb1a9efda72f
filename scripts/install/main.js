// Installs the package outside the checkout, from a tarball and from git, and uses each as a
// stranger would. The git install takes the last commit, not the working files.
import { deepEqual, equal, match, ok } from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { copyFileSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const MOST_TRIES = 3;
const manifest = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
const work = mkdtempSync(join(tmpdir(), 'coopcache-install-'));

/** `npm run` puts the checkout's own programs on the PATH, and its folder in the environment. */
const env = {
  ...process.env,
  PATH: process.env.PATH.split(delimiter)
    .filter((folder) => !folder.includes('node_modules'))
    .join(delimiter),
  npm_config_local_prefix: undefined,
};

function run(cwd, command, ...args) {
  console.error(`$ ${command} ${args.join(' ')}`);
  return execFileSync(command, args, {
    cwd,
    env,
    encoding: 'utf8',
    maxBuffer: 2 ** 26,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
}

const SOURCES = {
  tarball() {
    const [{ filename }] = JSON.parse(
      run(ROOT, 'npm', 'pack', '--json', '--pack-destination', work),
    );
    return join(work, filename);
  },
  git: () => `git+${pathToFileURL(ROOT).href}`,
};

function install(name) {
  const project = join(work, name);
  mkdirSync(project);
  const own = { private: true, type: 'module', allowScripts: manifest.allowScripts };
  writeFileSync(join(project, 'package.json'), JSON.stringify(own));
  const typescript = `typescript@${manifest.devDependencies.typescript}`;
  const command = ['install', '--no-audit', '--no-fund', SOURCES[name](), typescript];
  // npm gives up on a download that is cut off. A later try keeps what the earlier ones fetched.
  for (let tries = 1; ; tries++) {
    try {
      run(project, 'npm', ...command, ...(tries > 1 ? ['--prefer-offline'] : []));
      return project;
    } catch (error) {
      if (tries === MOST_TRIES) throw error;
    }
  }
}

function useCommands(project) {
  const coopcache = (...args) => run(project, 'node_modules/.bin/coopcache', ...args);
  const json = (...args) => JSON.parse(coopcache(...args, '--json'));
  equal(coopcache('--version').trim(), manifest.version);
  match(coopcache('demo'), /Open the report/);
  match(readFileSync(join(project, 'coopcache-demo.html'), 'utf8'), /<svg/);

  // Squid logged 5,958 hits for these 20,000 requests, and the tests allow 0.15 point.
  copyFileSync(
    join(ROOT, 'fixtures/squid/recorded/disk-single/c1.log.gz'),
    join(project, 'access.log.gz'),
  );
  const squid = '--caches 1 --size 8MB --storage squid-disk --policy isolated'.split(' ');
  const [{ requests }] = json('replay', 'access.log.gz', ...squid).runs;
  ok(Math.abs(requests.local - 5958) <= 30, `replay found ${requests.local} hits`);

  const search = 'table4 access.log.gz --size 5%/10% --warmup 10% --step 0.1 --threads'.split(' ');
  const { rows } = json(...search, '2');
  equal(rows.length, 6);
  deepEqual(rows, json(...search, '1').rows);
}

/** With every declaration checked, and no types but the package's own. */
function useLibrary(project) {
  copyFileSync(join(ROOT, 'scripts/install/program.ts'), join(project, 'program.ts'));
  const strict = '--strict --module nodenext --target es2022 --skipLibCheck false'.split(' ');
  try {
    run(project, 'node_modules/.bin/tsc', ...strict, 'program.ts');
  } catch (error) {
    throw new Error(`The program does not compile:\n${error.stdout}`, { cause: error });
  }
  equal(run(project, process.execPath, 'program.js'), 'ok\n');
}

try {
  const named = process.argv.slice(2);
  for (const name of named.length > 0 ? named : Object.keys(SOURCES)) {
    ok(name in SOURCES, `Install from ${Object.keys(SOURCES).join(' or ')}.`);
    const project = install(name);
    useCommands(project);
    useLibrary(project);
    console.log(`Installed from ${name}: the commands and the library work.`);
  }
} finally {
  rmSync(work, { recursive: true });
}
