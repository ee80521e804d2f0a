# shellcheck shell=bash
# What the scripts share. Set-up reads no input and writes only to standard
# error, so a script can stand in a pipeline.

set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

say() { echo "wormhash: $*" >&2; }

die() {
  say "$@"
  exit 2
}

# shellcheck source=scripts/packages.sh
source "$root/scripts/packages.sh"
# shellcheck source=scripts/sources.sh
source "$root/scripts/sources.sh"

cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)

library_packages=(g++ pkg-config libabsl-dev libhwy-dev libxxhash-dev)
cli_packages=("${library_packages[@]}" cmake ninja-build libcli11-dev nlohmann-json3-dev
  libsimdjson-dev zlib1g-dev libzstd-dev liblzma-dev libbz2-dev liblz4-dev)
# shellcheck disable=SC2034
test_packages=("${cli_packages[@]}" libgtest-dev libgmock-dev libleveldb-dev python3 zstd lz4 xz-utils bzip2)
# shellcheck disable=SC2034
bench_packages=("${cli_packages[@]}" libbenchmark-dev libbloom-dev libleveldb-dev wamerican-insane python3)

# need_npm NAME VERSION: installs a package that Debian lacks under out/npm.
need_npm() {
  ! grep -qs "\"version\": \"$2\"" "$root/out/npm/node_modules/$1/package.json" || return 0
  command -v npm >/dev/null || need nodejs npm ca-certificates
  say "installing $1 $2 from npm"
  mkdir -p "$root/out/npm"
  npm install --prefix "$root/out/npm" --save-exact --no-audit --no-fund "$1@$2" </dev/null >&2
}

# need_conda NAME VERSION: installs a program that Debian lacks from conda-forge, in the folder
# $conda. Fails if that needs micromamba, and micromamba is not installed.
need_conda() {
  conda=$root/out/conda/$1-$2
  [[ ! -x $conda/bin/$1 ]] || return 0
  command -v micromamba >/dev/null || return 1
  say "installing $1 $2 from conda-forge"
  mkdir -p "$root/out/conda"
  # Takes a file lock, because two scripts may fill micromamba's cache at once.
  quietly flock "$root/out/conda/lock" micromamba create -y -p "$conda" --override-channels -c conda-forge "$1=$2" </dev/null
}

# need_pypi REQUIREMENT...: installs packages that Debian lacks in out/venv.
venv=$root/out/venv
need_pypi() {
  local stamp
  stamp=$venv/installed-$(cksum <<<"$*" | cut -d' ' -f1)
  [[ ! -f $stamp ]] || return 0
  need python3-venv python3-dev ca-certificates
  # Debian's packages are for Debian's Python, which may not be first on PATH.
  local python=/usr/bin/python3
  [[ -z ${WORMHASH_SKIP_INSTALL:-} && $(package_manager) == apt ]] || python=python3
  [[ -x $venv/bin/pip ]] || "$python" -m venv "$venv" >&2
  say "installing $* from PyPI"
  "$venv/bin/pip" install -q --disable-pip-version-check "$@" </dev/null >&2 || die "could not install $*"
  touch "$stamp"
}

python_test_requirements=(numpy==2.4.6 pytest==9.2.0 pyarrow==26.0.1 pandas==3.1.2 polars==2.2.0 duckdb==2.0.1
  'dask[dataframe,distributed]==2026.11.0' xxhash==4.1.0)

# Installs what builds and tests the Python package. $python_options then turn it on.
need_python() {
  need_pypi nanobind==3.1.0 "${python_test_requirements[@]}"
  python_options=(-DWORMHASH_BUILD_PYTHON=ON "-DPython_EXECUTABLE=$venv/bin/python")
}

# Installs Boost, whose headers are then in $boost.
need_boost() {
  need_pypi cmeel-boost==1.90.0 --no-deps
  # shellcheck disable=SC2034
  boost=$(echo "$venv"/lib/*/site-packages/cmeel.prefix/include)
}

# Installs Arrow, whose headers and libraries are then in $pyarrow.
need_arrow() {
  need_python
  # shellcheck disable=SC2034
  pyarrow=$(echo "$venv"/lib/*/site-packages/pyarrow)
}

# build NAME TARGETS [CMAKE_OPTION...]: builds in out/NAME, which starts without
# tests or benchmarks and then keeps the options that it was given.
build() (
  local directory=$root/out/$1 targets
  read -ra targets <<<"$2"
  shift 2
  [[ -z ${CI:-} ]] || set -- "$@" -DWORMHASH_WERROR=ON
  mkdir -p "$directory"
  exec </dev/null >&2 9>"$directory/lock"
  ! command -v flock >/dev/null || flock 9
  if [[ ! -f $directory/build.ninja ]]; then
    say "building in ${directory#"$root/"}"
    set -- -G Ninja -DWORMHASH_BUILD_TESTS=OFF -DWORMHASH_BUILD_BENCHMARKS=OFF "$@"
  fi
  (($# == 0)) || quietly cmake -S "$root" -B "$directory" "$@"
  local ninja=(ninja -C "$directory" -j "$cores" "${targets[@]}")
  if [[ -t 2 ]]; then "${ninja[@]}"; else quietly "${ninja[@]}"; fi
)

# quietly COMMAND...: shows the output only if the command fails.
quietly() {
  local output
  output=$("$@" 2>&1) || {
    echo "$output" >&2
    die "failed: $*"
  }
}

# Builds the optimised command, and puts it on PATH.
use_wormhash() {
  need "${cli_packages[@]}"
  build release wormhash_cli
  PATH=$root/out/release/bin:$PATH
}

# Builds the Python package, and lets $venv/bin/python import it.
use_python() {
  need "${cli_packages[@]}"
  need_python
  build release wormhash_python "${python_options[@]}"
  export PYTHONPATH=$root/out/release/python
}

# Moves to a new directory, $scratch, that is removed on exit.
enter_scratch() {
  scratch=$(mktemp -d)
  trap 'rm -rf "$scratch"' EXIT
  cd "$scratch"
}

# snapshot DIRECTORY: the working tree as a repository of its own.
snapshot() {
  mkdir "$1"
  git -C "$root" ls-files -z --cached --others --exclude-standard | tar -C "$root" --null -T - -cf - | tar -C "$1" -xf -
  git -C "$1" init -q -b main
  git -C "$1" add -A
  git -C "$1" -c user.name=check -c user.email=check@localhost commit -q -m snapshot
}
