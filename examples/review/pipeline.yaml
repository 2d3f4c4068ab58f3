# A GitHub Actions workflow for the repository of a provider. Copy it to .github/workflows/.
name: Dubbo API
on: pull_request

permissions:
  contents: read
  pull-requests: write

jobs:
  review:
    runs-on: ubuntu-latest
    env:
      BASE: ${{ github.event.pull_request.base.sha }}
      # With a center, its consumer records and the registry name the callers. A runner must be able to reach it.
      DUBBO_METADATA_ADDRESS: ${{ secrets.DUBBO_METADATA_ADDRESS }}
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - uses: actions/setup-java@v4
        with:
          distribution: temurin
          java-version: 17
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - name: Install dubbo-metadata
        env:
          # Where you keep the file that `npm pack` makes of this project.
          PACKAGE: ${{ vars.DUBBO_METADATA_PACKAGE }}
        run: npm install --global "$PACKAGE"

      - name: Build this change, and what it is based on
        run: |
          ./build.sh
          git worktree add --detach "$RUNNER_TEMP/base" "$BASE"
          cd "$RUNNER_TEMP/base" && ./build.sh

      - name: Check that the manifests match the jar
        run: >-
          dubbo-metadata generate target/shop-api.jar --application shop --service-version 1.0.0
          --output-dir deploy --check

      - name: Look for breaking changes
        # Two jars show more than two folders of manifests. To build once, compare `deploy --against "$BASE"`.
        run: |
          review() {
            dubbo-metadata breaking target/shop-api.jar --against "$RUNNER_TEMP/base/target/shop-api.jar" \
              --service-version 1.0.0 --consumers consumers --source-root src "$@"
          }
          review -o markdown --fail-on never > "$RUNNER_TEMP/review.md"
          cat "$RUNNER_TEMP/review.md" >> "$GITHUB_STEP_SUMMARY"
          review -o github

      - name: Comment on the pull request
        # A pull request from a fork gets no token that may comment.
        if: ${{ !cancelled() && !github.event.pull_request.head.repo.fork }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        run: |
          test -s "$RUNNER_TEMP/review.md" || exit 0
          gh pr comment "$NUMBER" --body-file "$RUNNER_TEMP/review.md" --edit-last --create-if-none
