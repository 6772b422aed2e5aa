name: Simulation

on:
  schedule:
    - cron: "17 3 * * *"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  fresh-seeds:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        size: ["--short --seeds 1000", "--seeds 5"]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-dotnet@v4
        with:
          global-json-file: global.json
      # Each run has a thousand seeds of its own. A failure prints the command that repeats it.
      - run: >-
          dotnet run -c Release --project tests/VenueStreams.Simulation --
          --seed $((1000000 + GITHUB_RUN_NUMBER * 1000)) ${{ matrix.size }}
