name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-latest
    # This image is Debian 12 with git. The scripts install the other packages.
    container: buildpack-deps:bookworm-scm
    timeout-minutes: 90
    env:
      # Git would otherwise refuse the checkout, which belongs to a user outside the container.
      GIT_CONFIG_COUNT: 1
      GIT_CONFIG_KEY_0: safe.directory
      GIT_CONFIG_VALUE_0: "*"
    steps:
      - uses: actions/checkout@v4
      # The scripts get Bazel and actionlint through micromamba.
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: .ci/run
