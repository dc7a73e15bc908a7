// Installs and builds, each only when its inputs changed, so that a fresh clone needs one command.
import { execSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';

function filesUnder(entry) {
  if (!statSync(entry).isDirectory()) return [entry];
  return readdirSync(entry)
    .sort()
    .flatMap((name) => filesUnder(path.join(entry, name)));
}

function fingerprint(inputs) {
  // Native modules are built for one Node ABI.
  const hash = createHash('sha256').update(process.versions.modules);
  for (const file of inputs.filter(existsSync).flatMap(filesUnder)) {
    hash.update(file).update(readFileSync(file));
  }
  return hash.digest('hex');
}

function runIfStale(command, stamp, inputs) {
  const current = fingerprint(inputs);
  if (existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
  console.log(`> ${command}`);
  execSync(command, { stdio: 'inherit' });
  writeFileSync(stamp, current);
}

runIfStale('npm ci --include=dev --no-audit --no-fund', 'node_modules/.baton-setup', [
  'package-lock.json',
]);
runIfStale('npm run build', 'dist/.baton-setup', [
  'package-lock.json',
  'tsconfig.json',
  'scripts',
  'src',
  'web',
]);
