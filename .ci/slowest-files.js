// A Vitest reporter that says where the time went.
const SHOWN = 20;

function secondsOf(file) {
  const { collectDuration, duration } = file.diagnostic();
  return (collectDuration + duration) / 1000;
}

export default class SlowestFiles {
  onTestRunEnd(files) {
    console.log('The slowest test files:');
    for (const file of files.toSorted((a, b) => secondsOf(b) - secondsOf(a)).slice(0, SHOWN)) {
      console.log(`${secondsOf(file).toFixed(1).padStart(8)} s  ${file.relativeModuleId}`);
    }
  }
}
