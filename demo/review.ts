// `npm run demo:review`: an edit that compiles and looks harmless is caught, and the application that it would hit is named.
import { reviewExample } from '../test/support/review-example.js';
import { missingToolchain } from '../test/testbed/part.js';
import { heading, runDemo, show } from './frame.js';

const GENERATE =
  'dubbo-metadata generate target/shop-api.jar --application shop --service-version 1.0.0 --output-dir deploy';

await runDemo(async () => {
  const missing = missingToolchain('javac');
  if (missing) throw new Error(missing);
  const { shell } = reviewExample();

  async function type(command: string, expectedStatus = 0) {
    show(`$ ${command}`);
    const { status, output } = await shell(command);
    if (output) show(output);
    if (status !== expectedStatus)
      throw new Error(`the command should have ended with ${expectedStatus}, not ${status}`);
  }

  heading('1. In a copy of examples/review, manifests are generated from the API jar and committed');
  await type(`./build.sh && ${GENERATE}`);
  await type('git init -q && git add . && git commit -qm "Declare the shop"');

  heading('2. Someone sorts the constants of an enum. It compiles, and every name is still there');
  await type('git apply edits/sort-statuses.patch && git diff');
  await type(`./build.sh && ${GENERATE}`);

  heading('3. The review says what callers would see, and who they are');
  await type('dubbo-metadata breaking deploy --against HEAD --consumers consumers', 1);

  heading('The exit status is 1, which stops the pull request. docs/review.md takes the same path step by step.');
});
