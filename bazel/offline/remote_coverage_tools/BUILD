# Every Bazel test depends on these targets. They can be empty, as only `bazel coverage` runs them.
package(default_visibility = ["//visibility:public"])

filegroup(name = "coverage_report_generator")

filegroup(name = "lcov_merger")
