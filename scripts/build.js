import { execSync } from 'node:child_process';
import { chmodSync, rmSync } from 'node:fs';
import { bundleTag } from './build-tag.js';

const run = (command) => execSync(command, { stdio: 'inherit' });

rmSync('dist', { recursive: true, force: true });

run('npx tsc');
chmodSync('dist/cli/main.js', 0o755);

run('npx tsc -p web/tag');
bundleTag();

run('npx tsc -p web/client');

run('node scripts/build-console.js');
