// `npm run bench` runs every benchmark in turn, and `npm run bench -- NAME [ARGUMENTS]` runs one.
import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';

const names = readdirSync(import.meta.dirname).flatMap(
  (file) => /^(.+)\.ts$/.exec(file)?.[1] ?? [],
);
const [wanted, ...args] = process.argv.slice(2);

if (wanted !== undefined && !names.includes(wanted)) {
  console.error(`There is no benchmark "${wanted}". Choose from: ${names.join(', ')}.`);
  process.exit(2);
}

for (const name of wanted ? [wanted] : names) {
  console.log(`\n== ${name} ==`);
  const script = `${import.meta.dirname}/${name}.ts`;
  const { status } = spawnSync(process.execPath, ['--import', 'tsx', script, ...args], {
    stdio: 'inherit',
  });
  if (status !== 0) process.exitCode = 1;
}
