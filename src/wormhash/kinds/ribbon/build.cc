// Builds a ribbon filter. It first solves each layer at the largest slot width that may be needed.
// It then copies the blocks to the output, keeping as many bits of each slot as the requested rate
// or memory budget calls for. Every decision uses integer arithmetic, so the output is the same on
// every machine.

#include <algorithm>
#include <cmath>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/build_options.h"
#include "wormhash/kinds/ribbon/layer_solver.h"

namespace wormhash::internal::ribbon {
namespace {

constexpr uint64_t kKeysInHundredSlots = 105;
// If at most kFewKeys keys remain, the build first tries to fit them all in one final layer, with
// up to kSpareBlocks extra blocks.
constexpr uint64_t kFewKeys = 1024;
constexpr uint64_t kSpareBlocks = 2;
constexpr uint64_t kManyBlocks = 1 << 13;

class Solver {
 public:
  Solver(uint64_t keys, uint64_t width, const BuildOptions& options)
      : keys_(keys), width_(width), options_(options) {}

  absl::StatusOr<std::vector<SolvedLayer>> Solve(DistinctCollector& hashes) {
    Buffer<uint64_t> codes;
    if (keys_ <= kFewKeys) {
      WORMHASH_RETURN_IF_ERROR(
          DrainCodes(hashes, [&](auto piece) { return codes.Append(piece.data(), piece.size()); }));
    } else {
      WORMHASH_RETURN_IF_ERROR(AddLayer(Overloaded(keys_), codes, [&](LayerSolver& layer) {
        return DrainCodes(hashes, [&](auto piece) { return layer.Add(piece); });
      }));
    }
    while (codes.size() > 0) {
      // kMostLayers should never be reached. Each layer rehashes its keys, so keys that collide in
      // one layer are spread out in the next.
      if (layers_.size() == kMostLayers)
        return absl::UnknownError("the ribbon has too many layers");
      WORMHASH_ASSIGN_OR_RETURN(codes, AddLaterLayer(codes));
    }
    return std::move(layers_);
  }

 private:
  static uint64_t Overloaded(uint64_t keys) {
    return keys * 100 / kKeysInHundredSlots / kBlockSlots;
  }

  template <typename Use>
  absl::Status DrainCodes(DistinctCollector& hashes, Use use) {
    Buffer<uint64_t> codes;
    uint64_t done = 0;
    return hashes.Drain([&](absl::Span<const uint64_t> piece) {
      WORMHASH_RETURN_IF_ERROR(codes.Resize(piece.size()));
      std::transform(piece.begin(), piece.end(), codes.begin(), FirstCode);
      done += piece.size();
      if (options_.progress && done > 0 &&
          !options_.progress(static_cast<double>(done) / static_cast<double>(keys_)))
        return absl::CancelledError("the build was cancelled");
      return use(absl::MakeConstSpan(codes));
    });
  }

  template <typename Feed>
  absl::Status AddLayer(uint64_t blocks_of_starts, Buffer<uint64_t>& bumped, Feed feed) {
    LayerSolver layer(layers_.emplace_back(), bumped, width_, options_.threads);
    WORMHASH_RETURN_IF_ERROR(layer.Start(kBlockSlots * blocks_of_starts + 1));
    WORMHASH_RETURN_IF_ERROR(feed(layer));
    return layer.Finish();
  }

  // Solves one more layer for the keys in `codes`. Returns the keys that did not fit, rehashed for
  // the next layer.
  absl::StatusOr<Buffer<uint64_t>> AddLaterLayer(Buffer<uint64_t>& codes) {
    Buffer<uint64_t> bumped;
    WORMHASH_RETURN_IF_ERROR(bumped.Resize(codes.size()));
    SortWords(codes.data(), codes.size(), bumped.data());
    const auto feed = [&](LayerSolver& layer) {
      for (size_t first = 0; first < codes.size(); first += kSegmentStarts)
        WORMHASH_RETURN_IF_ERROR(layer.Add(absl::MakeSpan(codes).subspan(first, kSegmentStarts)));
      return absl::OkStatus();
    };
    for (uint64_t spare = 0; codes.size() <= kFewKeys && spare <= kSpareBlocks; ++spare) {
      bumped = {};
      WORMHASH_RETURN_IF_ERROR(AddLayer((codes.size() - 1) / kBlockSlots + spare, bumped, feed));
      if (bumped.size() == 0) return bumped;
      layers_.pop_back();
    }
    bumped = {};
    WORMHASH_RETURN_IF_ERROR(AddLayer(Overloaded(codes.size()), bumped, feed));
    return bumped;
  }

  const uint64_t keys_;
  const uint64_t width_;
  const BuildOptions& options_;
  std::vector<SolvedLayer> layers_;
};

// A Plan is the layout of the finished filter: where each layer starts, how many words a block has,
// and how many of the first blocks have one word more.
struct Plan {
  explicit Plan(const std::vector<SolvedLayer>& solved) {
    for (const SolvedLayer& layer : solved) {
      layers.push_back(
          {layer.starts, blocks, reinterpret_cast<const uint8_t*>(layer.thresholds.get())});
      blocks += layers.back().blocks();
      other_words += 1 + (layer.thresholds != nullptr ? layers.back().threshold_words() : 0);
    }
  }

  void MeetRate(Widths widths) {
    width = static_cast<uint64_t>(widths.narrow);
    auto missing = static_cast<int64_t>(std::ceil(std::ldexp(widths.wide_share, 62)));
    ForEachShare(layers, [&](uint64_t block, uint64_t share) {
      // Until enough queries check an extra bit, more blocks are made wide (given an extra word). A
      // key that starts in `block` also reads `block + 1`, so both must be wide.
      if (missing > 0) wide_blocks = block + 2;
      missing -= static_cast<int64_t>(share);
    });
    // Each wide block shifts the later blocks by one word, so a multiple of 8 keeps 8-word blocks
    // aligned to cache lines. A query then reads two cache lines instead of three.
    if (blocks >= kManyBlocks) wide_blocks = (wide_blocks + 7) / 8 * 8;
    if (wide_blocks >= blocks && blocks > 0) {
      ++width;
      wide_blocks = 0;
    }
  }

  absl::Status MeetBudget(uint64_t bytes, uint64_t solved_width) {
    WORMHASH_RETURN_IF_ERROR(CheckBudget(bytes, 8 * (other_words + blocks)));
    if (blocks == 0) return absl::OkStatus();
    const uint64_t words = std::min(bytes / 8 - other_words, blocks * solved_width);
    width = words / blocks;
    wide_blocks = words % blocks;
    return absl::OkStatus();
  }

  std::vector<Layer> layers;
  uint64_t blocks = 0;
  uint64_t other_words = 2;
  uint64_t width = 1;
  uint64_t wide_blocks = 0;
};

// Writes the solved layers, their thresholds and the footer, in the format of docs/file-format.md.
absl::StatusOr<Payload> Pack(const Plan& plan, const std::vector<SolvedLayer>& solved,
                             uint64_t solved_width, uint64_t keys) {
  WORMHASH_ASSIGN_OR_RETURN(Payload payload, AllocatePayload(plan.blocks * plan.width +
                                                             plan.wide_blocks + plan.other_words));
  uint64_t* out = payload.words;
  for (size_t i = 0; i < solved.size(); ++i) {
    for (uint64_t block = 0; block < plan.layers[i].blocks(); ++block) {
      const bool is_wide = plan.layers[i].first_block + block < plan.wide_blocks;
      out = std::copy_n(solved[i].solution.get() + block * solved_width,
                        plan.width + uint64_t{is_wide}, out);
    }
  }
  for (size_t i = 0; i + 1 < solved.size(); ++i)
    out = std::copy_n(solved[i].thresholds.get(), plan.layers[i].threshold_words(), out);
  for (const SolvedLayer& layer : solved) *out++ = layer.starts;
  *out++ = keys;
  *out = plan.wide_blocks << 8 | solved.size();
  return payload;
}

}  // namespace

MadeStore Build(Spec spec, DistinctCollector& hashes, const Request& request,
                const BuildOptions& options) {
  const uint64_t keys = request.keys;
  Widths widths{};
  if (request.bytes) {
    widths.narrow = static_cast<int>(std::min<uint64_t>(
        std::min(*request.bytes, kMaxBits / 8) * 8 / std::max<uint64_t>(keys, 1), kMostWidth - 1));
  } else {
    WORMHASH_ASSIGN_OR_RETURN(widths, WidthsFor(request.fp_rate, keys));
  }
  const uint64_t solved_width = static_cast<uint64_t>(widths.narrow) + 1;
  WORMHASH_ASSIGN_OR_RETURN(const auto solved, Solver(keys, solved_width, options).Solve(hashes));
  Plan plan(solved);
  if (request.bytes) {
    WORMHASH_RETURN_IF_ERROR(plan.MeetBudget(*request.bytes, solved_width));
  } else {
    plan.MeetRate(widths);
  }
  WORMHASH_ASSIGN_OR_RETURN(Payload payload, Pack(plan, solved, solved_width, keys));
  spec.shape = {64 * payload.size, 1, static_cast<int>(plan.width)};
  return spec.factory->Open(spec, std::move(payload));
}

}  // namespace wormhash::internal::ribbon
