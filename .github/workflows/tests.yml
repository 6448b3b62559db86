name: Tests

on: [push, pull_request, workflow_dispatch]

permissions:
  contents: read

concurrency:
  group: tests-${{ github.ref }}
  cancel-in-progress: true

jobs:
  linux:
    name: Linux, with the linters and mypy for all three systems
    runs-on: ubuntu-24.04
    # As root on Debian: the tests install its packages, and the .deb.
    container:
      image: debian:12
      options: --init --shm-size=1g
    timeout-minutes: 40
    env:
      LANG: C.UTF-8
    steps:
      - run: apt-get update && apt-get install --yes --no-install-recommends ca-certificates git python3
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - run: .ci/run

  others:
    name: ${{ matrix.system }}
    strategy:
      fail-fast: false
      matrix:
        system: [windows-2025, macos-15]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.13" # the one that the installers bring
      - run: python installer/start.py test
      - run: python installer/start.py test --slow
