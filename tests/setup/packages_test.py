"""Tests the install advice that the scripts and CMake print for package managers besides apt."""
import os
import pathlib
import shutil
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
COMMANDS = {"dnf": "sudo dnf install abseil-cpp-devel highway-devel",
            "pacman": "sudo pacman -S --needed abseil-cpp highway",
            "apk": "sudo apk add abseil-cpp-dev highway-dev",
            "brew": "brew install abseil highway"}


class PackagesTest(unittest.TestCase):
    def run_with(self, manager, *command, lacks="abseil|highway"):
        """Runs `command` with a mock `manager` that reports packages matching `lacks` missing."""
        with tempfile.TemporaryDirectory() as directory:
            tools = pathlib.Path(directory)
            for tool in ["bash", "awk", "dirname", "nproc", "cmake"]:
                (tools / tool).symlink_to(shutil.which(tool))
            for tool in [manager, "rpm"]:
                (tools / tool).write_text(f"#!{tools}/bash\n[[ ! $* =~ {lacks} ]]\n")
                (tools / tool).chmod(0o755)
            return subprocess.run(command, env={"PATH": os.fspath(tools)}, capture_output=True,
                                  text=True, cwd=ROOT)

    def test_the_scripts_print_one_command_for_what_is_missing(self):
        for manager, command in COMMANDS.items():
            for script in ["scripts/run", "scripts/test"]:
                done = self.run_with(manager, script)
                self.assertEqual((done.returncode, done.stderr.splitlines()[-1].strip()),
                                 (2, command))

    def test_the_scripts_go_on_once_the_packages_are_there(self):
        for manager in COMMANDS:
            done = self.run_with(manager, "bash", "-c",
                                 'source scripts/lib.sh; need "${test_packages[@]}"', lacks="^$")
            self.assertEqual((done.returncode, done.stderr), (0, ""))

    def test_an_unknown_system_gets_debians_names(self):
        self.assertRegex(self.run_with("zypper", "scripts/run").stderr,
                         "libabsl-dev .* WORMHASH_SKIP_INSTALL=1")

    def test_cmake_prints_the_same_command(self):
        with tempfile.NamedTemporaryFile("w") as script:
            script.write(f"cmake_minimum_required(VERSION 3.21)\n"
                         f"include({ROOT}/cmake/Missing.cmake)\n"
                         "wormhash_missing(libhwy-dev)\nwormhash_missing(libabsl-dev)\n"
                         "wormhash_stop_if_missing()\n")
            script.flush()
            for manager, command in COMMANDS.items():
                self.assertIn(f" {command}\n",
                              self.run_with(manager, "cmake", "-P", script.name).stderr)


if __name__ == "__main__":
    unittest.main()
