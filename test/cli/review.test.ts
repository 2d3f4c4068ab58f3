import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { untilTestEnds } from '../support/operator-suite.js';
import { reviewExample } from '../support/review-example.js';
import { transcriptOf } from '../support/transcript.js';
import { lacks, missingToolchain } from '../testbed/part.js';
import { attempt, scratchFolder } from '../testbed/process.js';
import { redis, startRedis } from '../testbed/redis.js';

describe.skipIf(missingToolchain('javac') || lacks(redis))('from a jar to a reviewed change', () => {
  it('works as the page says', async () => {
    const { shell } = reviewExample();
    const { address } = await untilTestEnds(startRedis());
    const transcript = transcriptOf('docs/review.md');
    let status: number | null = 0;
    for (const [index, { command, output }] of transcript.entries()) {
      const result = await shell(command.replace('$?', `${status}`), { CENTER: address });
      expect(result.output, command).toBe(output);
      status = result.status;
      if (transcript[index + 1]?.command !== 'echo $?') expect(status, command).toBe(0);
    }
    expect(transcript.length).toBeGreaterThan(10);
  });

  it('stops a pull request in the example pipeline, at the line that broke it', async () => {
    const { folder, shell } = reviewExample();
    const generate =
      'dubbo-metadata generate target/shop-api.jar --application shop --service-version 1.0.0 --output-dir deploy';
    await shell(
      `git init && git add . && git commit -m first && git apply edits/sort-statuses.patch && ./build.sh && ${generate}`,
    );
    const RUNNER_TEMP = scratchFolder('runner');
    const env = {
      BASE: 'HEAD',
      RUNNER_TEMP,
      GITHUB_STEP_SUMMARY: join(RUNNER_TEMP, 'summary.md'),
      GITHUB_WORKSPACE: folder,
    };

    const { steps } = parse(readFileSync('examples/review/pipeline.yaml', 'utf8')).jobs.review;
    const results: Awaited<ReturnType<typeof shell>>[] = [];
    // The others install the command and post the comment.
    for (const { run } of steps.filter((step) => step.run && !step.env)) results.push(await shell(run, env));
    expect(results.map(({ status }) => status)).toEqual([0, 0, 1]);
    expect(results[2].output).toMatch(
      /^::error file=src\/com\/example\/shop\/OrderStatus.java,line=3,.*May be hit: storefront$/m,
    );
    expect(readFileSync(env.GITHUB_STEP_SUMMARY, 'utf8')).toContain('```mermaid');
  });

  it('is what npm run demo:review and the README show', async () => {
    const { status, stdout, stderr } = await attempt(process.execPath, ['--import', 'tsx', 'demo/review.ts']);
    expect(status, stderr).toBe(0);
    const shown = transcriptOf('README.md').flatMap(({ output }) => output.split('\n').filter(Boolean));
    expect(shown.filter((line) => !stdout.includes(line))).toEqual([]);
    expect(shown).toContain('  may be hit: storefront');
  });
});
