import { once } from 'node:events';
import { createRequire } from 'node:module';
import { Worker } from 'node:worker_threads';

const STEPS = 300;

// Inline and without imports of Baton's own, so that it runs alike from the source and the build.
const WORKER = `
  const { parentPort, workerData } = require('node:worker_threads');
  const { library, matrixLibrary, rows, labels, options } = workerData;
  const { Matrix } = require(matrixLibrary);
  const LogisticRegression = require(library);

  const model = new LogisticRegression(options);
  model.train(new Matrix(rows), Matrix.columnVector(labels));
  // It trains one classifier for each class, which predicts "not this class".
  parentPort.postMessage(model.classifiers[0].weights.to1DArray());
`;

/**
 * Fits a logistic regression in a worker thread, and answers with a weight for each column.
 * The library has no penalty on weights, so the few steps are what keeps them small.
 */
export async function fitRegression(
  examples: readonly (readonly number[])[],
  labels: readonly number[],
  signal: AbortSignal,
): Promise<number[]> {
  const means = (examples[0] ?? []).map(
    (_, column) => examples.reduce((sum, row) => sum + (row[column] ?? 0), 0) / examples.length,
  );
  // Centred columns converge sooner. The last column is the intercept.
  const rows = examples.map((row) => [
    ...row.map((value, column) => value - (means[column] ?? 0)),
    1,
  ]);
  // The curvature is at most a quarter of the total variance, so a step of this size cannot diverge.
  const variance = means.reduce((sum, mean) => sum + mean * (1 - mean), 1);
  const options = { numSteps: STEPS, learningRate: 4 / (rows.length * variance) };

  const { resolve } = createRequire(import.meta.url);
  const library = resolve('ml-logistic-regression');
  const matrixLibrary = resolve('ml-matrix');
  const worker = new Worker(WORKER, {
    eval: true,
    execArgv: [],
    workerData: { library, matrixLibrary, rows, labels, options },
  });

  try {
    const [weights] = await once(worker, 'message', { signal });
    return weights.slice(0, -1);
  } finally {
    await worker.terminate();
  }
}
