name: Release

on:
  push:
    tags: ["v*"]
  workflow_dispatch:

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"

      - name: Build the programs, and drill a block with them
        run: |
          cargo install --locked --path crates/polysect-cli --root dist
          dist/bin/polysect difference docs/samples/block.obj docs/samples/drill.obj -o part.stl
          dist/bin/polysect check part.stl
          cp LICENSE-APACHE LICENSE-MIT dist/bin
          tar -czf programs.tar.gz -C dist/bin .

      - name: Build the wheel
        uses: PyO3/maturin-action@v1
        with:
          args: --release --locked --out wheels --target-dir target-wheel
          manylinux: "2_28"

      - name: Try the wheel
        run: |
          python -m pip install wheels/*.whl
          python -c "import polysect; assert polysect.Mesh.cuboid([0, 0, 0], [1, 2, 3]).measure == 6"

      - uses: actions/upload-artifact@v4
        with:
          name: polysect-${{ runner.os }}-${{ runner.arch }}
          path: |
            programs.tar.gz
            wheels/*.whl

  crates:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - run: cargo package --locked --workspace
      - uses: actions/upload-artifact@v4
        with:
          name: crates
          path: target/package/*.crate
