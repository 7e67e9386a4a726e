# Copy to .github/workflows/. Four machines share the properties, and a fifth judges the whole.
name: Properties
on: [push, pull_request]

jobs:
  shard:
    runs-on: ubuntu-latest
    strategy:
      fail-fast: false
      matrix:
        shard: [1, 2, 3, 4]
    env:
      SHARD: ${{ matrix.shard }}
      # The same for every shard of a run, and fresh for each run.
      SEED: ${{ github.run_id }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      # With --no, npx never downloads a package of that name. Without the ".", it would take the flags as its own.
      - run: npx --no proptest . --seed "$SEED" --shard "$SHARD/4" --reporter "json=reports/shard-$SHARD.json"
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: shard-${{ matrix.shard }}
          path: reports/

  merge:
    needs: shard
    if: ${{ !cancelled() }}
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm ci
      - uses: actions/download-artifact@v4
        with:
          pattern: shard-*
          path: reports/
          merge-multiple: true
      - run: npx --no proptest merge reports/*.json --reporter github
