# shellcheck shell=bash
# Writes a Bazel registry that needs no network. scripts/check/bazel sources this file.

# Abseil and Highway depend on these. They ask for the version 0, so that they force no upgrade.
basic_modules=(bazel_skylib platforms rules_cc rules_license)

# write_modules FOLDER MAJOR INSTALL_BASE: fills FOLDER with the sources of each module that is not
# empty. MAJOR and INSTALL_BASE are the major version and the install base of the Bazel to be used.
write_modules() (
  mkdir "$1"
  cd "$1" || exit
  cp -r "$3/platforms" platforms
  # shellcheck disable=SC2154
  if (($2 < 9)); then
    cp -r "$root/bazel/offline/rules_cc" rules_cc
  else
    cp -r "$root/bazel/offline/starlark_rules_cc" rules_cc
  fi

  # Abseil and Highway have their real headers and BUILD files. Their sources are left out to save
  # time, so a program must link the system's Abseil. wormhash needs no compiled Highway.
  need_sources system abseil highway xxhash
  # shellcheck disable=SC2154
  cp -r "$sources/abseil" abseil-cpp
  cp -r "$sources/highway" "$sources/xxhash" .
  find abseil-cpp highway -name 'BUILD*' -exec sed -i -E 's/"[a-z0-9_/]+\.cc",?//g' {} +
  # Only wormhash's headers are under test.
  echo 'repo(features = ["-parse_headers"])' | tee abseil-cpp/REPO.bazel >highway/REPO.bazel
  # xxHash loads its rule and Highway does not, so Bazel 9 takes both paths of header_module.bzl.
  printf '%s\n' 'load("@rules_cc//cc:defs.bzl", "cc_library")' \
    'cc_library(name = "xxhash", hdrs = ["xxhash.h"], visibility = ["//visibility:public"])' >xxhash/BUILD
  # Bazel 9 itself asks for an Abseil that loads its rules.
  find abseil-cpp/absl -name BUILD.bazel -exec \
    sed -i '1i load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library", "cc_test")' {} +

  # The BUILD files of Abseil, Highway and Bazel load these.
  mkdir -p bazel_skylib/lib rules_license/rules rules_shell/shell
  touch {bazel_skylib/lib,rules_license/rules,rules_shell/shell}/BUILD
  cp /usr/share/bazel/tools/skylib/lib/selects.bzl bazel_skylib/lib
  echo 'def license(name, **_): native.filegroup(name = name, applicable_licenses = [])' \
    >rules_license/rules/license.bzl
  echo 'def sh_binary(name, **_): native.filegroup(name = name)' >rules_shell/shell/sh_binary.bzl
)

# add_module REGISTRY NAME VERSION: offers the module's sources, if there are any, as that version.
add_module() {
  local entry=$1/modules/$2/$3 folder=$1/sources/$2
  mkdir -p "$entry" "$folder"
  echo "{\"type\": \"local_path\", \"path\": \"$folder\"}" >"$entry/source.json"
  {
    echo "module(name = '$2', version = '$3')"
    case $2 in
      abseil-cpp | highway) printf "bazel_dep(name = '%s', version = '0')\n" "${basic_modules[@]}" ;;
      xxhash) echo "bazel_dep(name = 'rules_cc', version = '0')" ;;
      platforms)
        echo "bazel_dep(name = 'rules_license', version = '0')"
        echo "use_repo(use_extension('//host:extension.bzl', 'host_platform'), 'host_platform')"
        ;;
    esac
  } >"$entry/MODULE.bazel"
  cp "$entry/MODULE.bazel" "$folder"
}

# write_registry REGISTRY MAJOR INSTALL_BASE MODULE_FILE...: writes a registry with each version of
# a module that Bazel or one of the files asks for. It leaves out every dev_dependency.
write_registry() {
  local name version
  mkdir "$1"
  echo '{}' >"$1/bazel_registry.json"
  write_modules "$1/sources" "$2" "$3"
  for name in "${basic_modules[@]}"; do add_module "$1" "$name" 0; done
  add_module "$1" platforms 0.0.7 # Bazel 7 asks for this in a module file that it generates.
  while read -r name version; do
    add_module "$1" "$name" "$version"
  done < <(sed -nE '/dev_dependency/d; s/^bazel_dep\(name = "([^"]+)", version = "([^"]+)".*/\1 \2/p' \
    "$3/embedded_tools/MODULE.bazel" "${@:4}")
}
