// Writes far more than a console holds, and then notes in a file whether the main thread still runs.
import { writeFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { openOutput } from '../../src/cli/output.js';

process.title = 'flood';
void openOutput(process.stdout).then(async (output) => {
  output.write(`${'中文'.repeat(30)}\n`.repeat(5000));
  for (let tick = 0; tick < 50; tick++) await setTimeout(100);
  writeFileSync(process.argv[2], output.writableLength > 0 ? 'running while blocked' : 'never blocked');
});
