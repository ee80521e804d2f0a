# shellcheck shell=bash
# Installs the system's packages, or says how. lib.sh includes this. Packages go by their names
# under apt, and cmake/packages.txt has their names in the other systems.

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

# has_package MANAGER NAME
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

# name_under MANAGER PACKAGE: prints the manager's name for the package. A package that the table
# lacks keeps its name.
name_under() {
  awk -v manager="$1" -v name="$2" '
    $1 == "apt" { for (i = 1; i <= NF; i++) if ($i == manager) column = i }
    $1 == name && column { found = $column }
    END { print found == "" ? name : found }' "$package_table"
}

# need PACKAGE...: installs those of the packages that are missing, if the system has apt. On any
# other system, it stops with the command that installs them.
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

# install_with_apt NAMES: the names are one word, with a space before each.
install_with_apt() (
  local names apt=(env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600)
  read -ra names <<<"$1"
  ((EUID == 0)) || command -v sudo >/dev/null || die "sudo is missing. As root, run: apt-get install$1"
  # Two scripts may run at once, and apt does not wait for the lock on its lists.
  exec 8<"$package_table"
  flock 8
  say "installing$1"
  as_root "${apt[@]}" update </dev/null >&2 || say "could not update the package lists; trying the old ones"
  as_root "${apt[@]}" install -y --no-install-recommends "${names[@]}" </dev/null >/dev/null ||
    die "could not install$1"
)
