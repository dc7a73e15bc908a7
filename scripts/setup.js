// Installs and builds, each only when its inputs changed, so that a fresh clone needs one command.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fingerprint } from './fingerprint.js';

function runIfStale(command, stamp, inputs, platform) {
  const current = fingerprint(inputs, platform);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  console.log(`> ${command}`);
  execSync(command, { stdio: 'inherit' });
  writeFileSync(stamp, current);
}

// What `npm pack` makes is built already, and has no lock file.
const hasSource = existsSync('src');

// npm itself calls this after an install, before it packs, and to build from a git URL.
if (!process.argv.includes('--installed')) {
  const install = hasSource ? 'ci --include=dev' : 'install --omit=dev --no-package-lock';
  // The one install script that Baton needs is the one that compiles the SQLite driver of Node 20.
  const compile = process.versions.node.startsWith('20.') ? ' && npm rebuild better-sqlite3' : '';
  runIfStale(
    `npm ${install} --ignore-scripts --no-audit --no-fund${compile}`,
    'node_modules/.baton-setup',
    [hasSource ? 'package-lock.json' : 'package.json'],
    // Native modules are built for one Node ABI.
    process.versions.modules,
  );
}
if (hasSource) {
  runIfStale('npm run build', 'dist/.baton-setup', [
    'package-lock.json',
    'tsconfig.json',
    'scripts',
    'src',
    'web',
  ]);
}
