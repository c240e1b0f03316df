name: Installers

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    container: ${{ matrix.container }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        include:
          # A program runs only on systems at least as new as the one that built it.
          - { platform: linux, runner: ubuntu-latest, container: "python:3.11-bookworm" }
          - { platform: windows, runner: windows-latest }
          - { platform: macos, runner: macos-latest }
    steps:
      - uses: actions/checkout@v5
      - uses: actions/setup-python@v6
        if: matrix.platform != 'linux'
        with:
          python-version: "3.11"
      - run: python -m pip install uv
      - name: Build
        run: installers/build ${{ matrix.platform }}

      - name: Install, use and remove on Linux
        if: matrix.platform == 'linux'
        run: installers/check

      - name: Install what reads the report back
        if: matrix.platform != 'linux'
        run: uv pip install --python build/venv --constraints requirements.lock pdfplumber

      - name: Install, use and remove on Windows
        if: matrix.platform == 'windows'
        shell: pwsh
        run: |
          $folder = "$env:LOCALAPPDATA\Programs\propdesk"
          Start-Process -Wait (Resolve-Path dist\*-setup.exe) /S
          if (-not (Test-Path HKCU:\Software\Classes\.propdesk)) { throw "No file association." }
          build\venv\Scripts\python -m installers.check_program "$folder\propdesk.exe"
          if ($LASTEXITCODE) { exit $LASTEXITCODE }
          Start-Process -Wait "$folder\uninstall.exe" /S
          if (Test-Path "$folder\_internal") { throw "The program was not removed." }

      - name: Mount and use on macOS
        if: matrix.platform == 'macos'
        run: |
          hdiutil attach -nobrowse -mountpoint build/mounted dist/*.dmg
          codesign --verify --deep --strict build/mounted/propdesk.app
          build/venv/bin/python -m installers.check_program \
            build/mounted/propdesk.app/Contents/MacOS/propdesk
          hdiutil detach -force build/mounted

      - uses: actions/upload-artifact@v6
        with:
          name: propdesk-${{ matrix.platform }}
          path: dist/
          compression-level: 0
          if-no-files-found: error
