#!/usr/bin/env python3
"""A fake of PractRand's RNG_test program, which prints output in the same format.

It reports a failure at 2^(10 + w % 4) bytes, where w is the input's second 64-bit word. The
environment variable FAKE_BATTERY makes it misbehave.
"""
import os
import signal
import sys

ODD = "  BCFN(2+0,13-9,T)                  R=  +9.1  p =  2.4e-3   unusual  "
FAIL = "  [Low1/64]Gap-16:A                 R>+99999  p = 0        FAIL !!!!"

mode = os.environ.get("FAKE_BATTERY")
if sys.argv[1:7] != ["stdin64", "-tf", "2", "-tlmin", "1KB", "-tlmax"]:
    sys.exit("unrecognized parameter")
limit = int(sys.argv[7][:-2]) << {"KB": 10, "MB": 20, "GB": 30}[sys.argv[7][-2:]]
word = int.from_bytes(sys.stdin.buffer.read(16)[8:], "little")
if mode == "hang" and word == 3:
    signal.pause()
print("fake_practrand using PractRand version 0.96")
print("RNG = RNG_stdin64, seed = unknown\ntest set = core, folding = extra\n")
for log2 in range(10, limit.bit_length()):
    if mode == "early":
        break
    print("rng=RNG_stdin64, seed=unknown")
    print(f"length= {1 << log2 - 10} kilobytes (2^{log2} bytes), time= 0.1 s")
    print("  Test Name                         Raw       Processed  Evaluation")
    print(FAIL if log2 == 10 + word % 4 else ODD)
    if mode == "babble":
        print("error reading standard input")
    print("  ...and 5 test result(s) without anomalies\n", flush=True)
if mode == "crash":
    os.kill(os.getpid(), signal.SIGKILL)
sys.exit(3 if mode == "status" else 0)
