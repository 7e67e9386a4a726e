# Copy to .github/workflows/. It shows, on the lines of a pull request, the inputs whose results the change alters.
name: Behaviour
on: pull_request

permissions:
  contents: read

jobs:
  diff:
    runs-on: ubuntu-latest
    steps:
      # This checks out the pull request merged into its base, so the first parent is the base.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 2
          persist-credentials: false
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      # With --no, npx never downloads a package of that name.
      - run: npx --no proptest diff HEAD^1 --max-time 30s --reporter github
        # A bug fix is meant to differ, so the annotations are for the reviewer. Remove this to fail the check.
        continue-on-error: true
