# This file has not been run on GitHub. The script that it calls is the project's whole check.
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
    # The script installs Debian's Chromium and nginx, and needs root for that.
    container:
      image: python:3.11-bookworm
      # Chromium needs more shared memory than a container's default.
      options: --init --shm-size=1g
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - name: Let git read a checkout that another user made
        run: git config --global --add safe.directory '*'
      - run: bash .ci/run
