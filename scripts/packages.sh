# shellcheck shell=bash
# Functions that install system packages, or print the command that would. lib.sh sources this file.
# Packages are given by their apt names, and cmake/packages.txt has their names on other systems.

package_table=$(dirname "${BASH_SOURCE[0]}")/../cmake/packages.txt

as_root() {
  if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

# Prints the name of this system's package manager, or nothing if it is not one that we know.
package_manager() {
  local manager
  for manager in apt-get dnf pacman apk brew; do
    if command -v "$manager" >/dev/null; then
      echo "${manager%-get}"
      return
    fi
  done
}

# has_package MANAGER NAME: succeeds if the package is installed.
has_package() {
  case $1 in
    apt) [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$2") == installed* ]] ;;
    dnf) rpm -q --whatprovides "$2" ;;
    pacman) pacman -T "$2" ;;
    apk) apk info -e "$2" ;;
    brew) brew list --versions "$2" ;;
    *) false ;;
  esac >/dev/null 2>&1
}

# name_under MANAGER PACKAGE: prints MANAGER's name for the apt package PACKAGE. A package that is
# not in cmake/packages.txt keeps its name.
name_under() {
  awk -v manager="$1" -v name="$2" '
    $1 == "apt" { for (i = 1; i <= NF; i++) if ($i == manager) column = i }
    $1 == name && column { found = $column }
    END { print found == "" ? name : found }' "$package_table"
}

# need PACKAGE...: installs any of the packages that are missing, if the system has apt. On any
# other system, it exits and prints the command that installs them.
need() {
  [[ -z ${WORMHASH_SKIP_INSTALL:-} ]] || return 0
  local manager package missing=""
  manager=$(package_manager)
  for package; do
    [[ $manager == apt ]] || package=$(name_under "$manager" "$package")
    [[ $package == - || "$missing " == *" $package "* ]] || has_package "$manager" "$package" ||
      missing+=" $package"
  done
  [[ -n $missing ]] || return 0

  local command
  case $manager in
    apt) install_with_apt "$missing" && return || exit ;;
    dnf) command="sudo dnf install" ;;
    pacman) command="sudo pacman -S --needed" ;;
    apk) command="sudo apk add" ;;
    brew) command="brew install" ;;
    *) die "this system has no package manager that we know. Install its equivalents of Debian's$missing," \
      "and run this again with WORMHASH_SKIP_INSTALL=1." ;;
  esac
  die $'some packages are missing. Install them, and run this again:\n  '"$command$missing"
}

# install_with_apt NAMES: installs packages. NAMES is one string, with a space before each name.
install_with_apt() (
  local names apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  read -ra names <<<"$1"
  ((EUID == 0)) || command -v sudo >/dev/null || die "sudo is missing. As root, run: apt-get install$1"
  # Takes a file lock, because two scripts may run at once, and apt fails instead of waiting when
  # its package lists are locked.
  exec 8<"$package_table"
  flock 8
  say "installing$1"
  as_root "${apt[@]}" update </dev/null >&2 || say "could not update the package lists; trying the old ones"
  as_root "${apt[@]}" install -y --no-install-recommends "${names[@]}" </dev/null >/dev/null ||
    die "could not install$1"
)
