# This has never been run. Expect the first runs on Windows and macOS to find faults.
name: Platforms

on:
  workflow_dispatch:
  pull_request:
  push:
    branches: [main]

permissions:
  contents: read

jobs:
  platform:
    name: ${{ matrix.job }} on ${{ matrix.os }}
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, windows-latest, macos-latest]
        job: [check, bundle]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    env:
      QT_QPA_PLATFORM: offscreen
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install the system libraries
        if: runner.os == 'Linux'
        run: sudo python3 packaging/run.py system ${{ matrix.job }}
      # The bundle is tried out and not uploaded, as it holds tables that belong to others.
      - run: python packaging/run.py ${{ matrix.job }}
