# A pushed tag is built, tested and published. A run by hand is built and tested only.
# See docs/releasing.md.
name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions: {}

concurrency:
  group: release-${{ github.event_name }}-${{ github.ref }}

defaults:
  run:
    shell: bash

jobs:
  version:
    name: Check the version
    runs-on: ubuntu-24.04
    timeout-minutes: 5
    permissions:
      contents: read
    outputs:
      version: ${{ steps.read.outputs.version }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Compare the tag with Cargo.toml
        id: read
        run: |
          version=$(python3 -c 'import sys, tomllib; print(tomllib.load(sys.stdin.buffer)["package"]["version"])' <Cargo.toml)
          if [[ $GITHUB_REF_TYPE == tag && $GITHUB_REF_NAME != "v$version" ]]; then
            echo "::error::The tag is $GITHUB_REF_NAME, but Cargo.toml asks for v$version."
            exit 1
          fi
          echo "version=$version" >>"$GITHUB_OUTPUT"

  # Each runner is of its target's kind, so that it can run what it builds.
  command:
    name: Command for ${{ matrix.target }}
    needs: version
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025 }
    env:
      TARGET: ${{ matrix.target }}
      NAME: mddf-${{ needs.version.outputs.version }}-${{ matrix.target }}
      # Windows does not come with the Visual C++ runtime.
      CARGO_TARGET_X86_64_PC_WINDOWS_MSVC_RUSTFLAGS: -C target-feature=+crt-static
    steps:
      # The command embeds the page and the MiniZinc library as they are checked out.
      - name: Keep the line ends
        if: runner.os == 'Windows'
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - name: Install Rust
        run: |
          rustup toolchain install stable --profile minimal --no-self-update
          rustup default stable
      # A program needs a glibc as new as the one it was linked with, and AlmaLinux 8 has 2.28.
      # musl would need none, but its allocator is slow.
      - name: Build with an old glibc
        if: runner.os == 'Linux'
        run: |
          docker run --rm --env TARGET --workdir /source \
            --volume "$PWD:/source" --volume "$(rustc --print sysroot):/rust:ro" \
            almalinux:8 bash -euc '
              dnf install --assumeyes --quiet gcc
              export PATH=/rust/bin:$PATH
              cargo build --release --locked --target "$TARGET"
            '
      - name: Build
        if: runner.os != 'Linux'
        run: cargo build --release --locked --target "$TARGET"
      - name: Count the bicycles
        run: |
          count=$("target/$TARGET/release/mddf" count examples/bicycle.xml)
          if [[ $count != 88 ]]; then
            echo "::error::mddf counted $count bicycles, not 88."
            exit 1
          fi
      - name: Pack
        env:
          # Or tar on macOS adds a file for the attributes of each file.
          COPYFILE_DISABLE: "1"
        run: |
          mddf=target/$TARGET/release/mddf
          if [[ $RUNNER_OS == Windows ]]; then mddf+=.exe; fi
          mkdir -p dist "$NAME/completions"
          cp "$mddf" README.md LICENSE-APACHE LICENSE-MIT "$NAME"
          "$mddf" completions bash >"$NAME/completions/mddf.bash"
          "$mddf" completions elvish >"$NAME/completions/mddf.elv"
          "$mddf" completions fish >"$NAME/completions/mddf.fish"
          "$mddf" completions powershell >"$NAME/completions/_mddf.ps1"
          "$mddf" completions zsh >"$NAME/completions/_mddf"
          "$mddf" manual --dir "$NAME/man/man1"
          if [[ $RUNNER_OS == Windows ]]; then
            7z a "dist/$NAME.zip" "$NAME"
          else
            tar -czvf "dist/$NAME.tar.gz" "$NAME"
          fi
      - uses: actions/upload-artifact@v7
        with:
          name: command-${{ matrix.target }}
          path: dist
          if-no-files-found: error

  wheel:
    name: Wheel for ${{ matrix.target }}
    needs: version
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 60
    permissions:
      contents: read
    strategy:
      fail-fast: false
      matrix:
        include:
          - { target: x86_64-unknown-linux-gnu, runner: ubuntu-24.04 }
          - { target: aarch64-unknown-linux-gnu, runner: ubuntu-24.04-arm }
          - { target: x86_64-apple-darwin, runner: macos-15-intel }
          - { target: aarch64-apple-darwin, runner: macos-15 }
          - { target: x86_64-pc-windows-msvc, runner: windows-2025 }
    steps:
      - name: Keep the line ends
        if: runner.os == 'Windows'
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v7
        with:
          python-version: "3.12"
      - uses: PyO3/maturin-action@v1
        with:
          target: ${{ matrix.target }}
          manylinux: "2_28"
          rust-toolchain: stable
          args: --release --locked --out dist
      - name: Install the wheel and solve a model
        run: |
          python -m pip install --no-index dist/*-abi3-*.whl
          python .github/smoke.py
      - uses: actions/upload-artifact@v7
        with:
          name: python-${{ matrix.target }}
          path: dist
          if-no-files-found: error

  sdist:
    name: Source distribution
    needs: version
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      # The oldest that the package takes.
      - uses: actions/setup-python@v7
        with:
          python-version: "3.10"
      - uses: PyO3/maturin-action@v1
        with:
          command: sdist
          rust-toolchain: stable
          args: --out dist
      - name: Build from it and solve a model
        run: |
          python -m pip install dist/*.tar.gz
          python .github/smoke.py
      - uses: actions/upload-artifact@v7
        with:
          name: python-source
          path: dist
          if-no-files-found: error

  gather:
    name: Gather the files
    needs: [command, wheel, sdist]
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: "{command,python}-*"
          merge-multiple: true
          path: dist
      - name: Write the checksums
        working-directory: dist
        run: sha256sum mddf-* | tee SHA256SUMS
      - uses: actions/upload-artifact@v7
        with:
          name: release
          path: dist
          if-no-files-found: error

  # The two jobs that may publish check out nothing, and run none of the project's code.
  github:
    name: Publish on GitHub
    # The event decides and not the ref, since a run by hand can be of a tag too.
    if: github.event_name == 'push'
    needs: gather
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    permissions:
      contents: write # To create the release.
    steps:
      - uses: actions/download-artifact@v8
        with:
          name: release
          path: dist
      - name: Create the release
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
        run: |
          flags=(--verify-tag --generate-notes --title "mddf ${GITHUB_REF_NAME#v}")
          if [[ $GITHUB_REF_NAME == *-* ]]; then flags+=(--prerelease); fi
          gh release create "$GITHUB_REF_NAME" "${flags[@]}" dist/*

  # It comes last because PyPI never takes the same file name twice.
  pypi:
    name: Publish on PyPI
    if: github.event_name == 'push' && vars.PUBLISH_TO_PYPI == 'true'
    needs: github
    runs-on: ubuntu-24.04
    timeout-minutes: 10
    environment: pypi
    permissions:
      id-token: write # For trusted publishing.
    steps:
      - uses: actions/download-artifact@v8
        with:
          pattern: python-*
          merge-multiple: true
          path: dist
      - uses: pypa/gh-action-pypi-publish@release/v1
