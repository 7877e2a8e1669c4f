name: Build the app
on: workflow_dispatch

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-22.04, windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y libegl1 libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0
      - run: python packaging/build.py
      - name: Solve with each kind of solver
        run: for solver in search milp cpsat ga; do dist/vcms/vcms solve example:routes --solver $solver --time-limit 10; done
      - name: Solve without compiling
        run: |
          VCMS_CACHE_DIR=unused dist/vcms/vcms solve example:small --set iterations=1
          test ! -e unused
      - if: runner.os == 'Linux'
        run: tar -C dist -czf dist/vcms-linux.tar.gz vcms
      - if: runner.os == 'Windows'
        shell: pwsh
        run: |
          choco install innosetup --no-progress -y
          $version = python -c "import tomllib; print(tomllib.load(open('pyproject.toml', 'rb'))['project']['version'])"
          iscc "/DVersion=$version" packaging\windows\vcms.iss
      - if: runner.os == 'macOS'
        run: |
          mkdir image && cp -R dist/VCMS.app dist/vcms/LICENSE dist/vcms/THIRD-PARTY-NOTICES.txt image/
          hdiutil create -volname VCMS -srcfolder image dist/vcms-macos.dmg
      - uses: actions/upload-artifact@v4
        with:
          name: vcms-${{ runner.os }}
          path: dist/vcms-*
