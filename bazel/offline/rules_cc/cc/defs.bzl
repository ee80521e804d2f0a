"""An offline replacement for rules_cc, which forwards to Bazel 4's built-in rules."""

def cc_binary(name, **attributes):
    native.cc_binary(name = name, **attributes)

def cc_import(name, **attributes):
    native.cc_import(name = name, **attributes)  # buildifier: disable=native-cc-import

def cc_library(name, **attributes):
    native.cc_library(name = name, **attributes)

def cc_test(name, **attributes):
    native.cc_test(name = name, **attributes)

def cc_toolchain(name, **attributes):
    native.cc_toolchain(name = name, **attributes)  # buildifier: disable=native-cc-toolchain

def cc_toolchain_suite(name, **attributes):
    native.cc_toolchain_suite(name = name, **attributes)  # buildifier: disable=native-cc-toolchain-suite
