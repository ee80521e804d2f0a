workspace(name = "wormhash")

load("//bazel:deps.bzl", "wormhash_deps")
load("//bazel:dev_deps.bzl", "wormhash_dev_deps")

wormhash_deps()

wormhash_dev_deps()
