# shellcheck shell=bash
# Fetches the sources of dependencies from apt's source packages. lib.sh sources this file.

# source_lists RELEASE: fills ./parts with apt source lists for RELEASE. The
# system's own lists are left alone.
source_lists() {
  local list mirror
  mkdir parts
  if [[ $1 == system ]]; then
    for list in /etc/apt/sources.list /etc/apt/sources.list.d/*.{list,sources}; do
      [[ ! -f $list ]] || sed -E 's/^deb /deb-src /; s/^Types:.*/Types: deb-src/' "$list" >"parts/${list##*/}"
    done
    return
  fi
  # shellcheck disable=SC2016
  mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | sed -n 1p)
  [[ -n $mirror ]] || die "apt knows no mirror of Debian, which has the sources of $1; run apt-get update on Debian"
  echo "deb-src [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $1 main" >parts/debian.list
}

# need_sources RELEASE PACKAGE...: unpacks each source package in out/sources/RELEASE/PACKAGE, and
# sets $sources to out/sources/RELEASE. RELEASE is a code name of Debian, such as trixie, or
# "system" for the release that this machine runs.
need_sources() {
  # shellcheck disable=SC2154
  sources=$root/out/sources/$1
  [[ $(package_manager) == apt ]] || die "this needs a system with apt, whose source packages it uses"
  need dpkg-dev
  [[ $1 == system ]] || need debian-archive-keyring
  mkdir -p "$sources"
  fetch_sources "$@"
}

fetch_sources() (
  local release=$1 package missing=()
  # Takes a file lock, because two scripts may ask for the same sources at once.
  exec </dev/null >&2 9>"$sources/lock"
  flock 9
  for package in "${@:2}"; do [[ -d $sources/$package ]] || missing+=("$package"); done
  ((${#missing[@]} > 0)) || return 0
  say "fetching the source packages ${missing[*]} ($release)"
  enter_scratch
  mkdir -p lists/partial
  source_lists "$release"
  # shellcheck disable=SC2154
  local apt=(apt-get -qq -o Dir::Etc::SourceList=/dev/null -o "Dir::Etc::SourceParts=$scratch/parts"
    -o "Dir::State::Lists=$scratch/lists" -o "Dir::Cache=$scratch" -o APT::Sandbox::User="$(id -un)")
  "${apt[@]}" update >/dev/null 2>&1 || say "could not read every archive; trying the others"
  quietly "${apt[@]}" source --only-source "${missing[@]}"
  for package in "${missing[@]}"; do mv "$package"-*/ "$sources/$package"; done
)
