matrix:
  platform: [debian12, ubuntu2404]
  bazel: [7.x, 8.x, 9.x]
tasks:
  verify_targets:
    name: Build the public targets
    platform: ${{ platform }}
    bazel: ${{ bazel }}
    build_flags:
      - --cxxopt=-std=c++17
    build_targets:
      - "@wormhash//:wormhash"
      - "@wormhash//:worm"
      - "@wormhash//bench"
      - "@wormhash//bloom_simulation_tests:simulate"
