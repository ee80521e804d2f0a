#include "wormhash/mixer_lab/stream.h"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <vector>

#include "wormhash/base/status.h"
#include "wormhash/cli/args/command.h"
#include "wormhash/cli/commands/mixer/mixer_flag.h"
#include "wormhash/cli/output/output.h"

namespace wormhash::cli {
namespace {

class Stream final : public MixerCommand {
  void DeclareMore(Flags& flags) override {
    flags.Count("--gamma", "The step of the counter", 0, kAnyCount, stream_.gamma);
    flags.Switch("--reverse", "Reverse the counter's bits", stream_.reverse);
    flags.Switch("--complement", "Then invert them", stream_.complement);
    flags.Count("--rotate", "Then rotate them right", 0, 63, stream_.rotation);
    flags.Switch("--reverse-output", "Reverse the bits of each mixed word", stream_.reverse_output);
    flags.Bytes("--bytes", "Stop after this many; by default, when the reader does", bytes_);
  }

  absl::StatusOr<Exit> RunOn(const lab::Mixer& mixer) override {
    WORMHASH_RETURN_IF_ERROR(RefuseTerminal());
#if defined(F_SETPIPE_SZ)
    // A larger pipe buffer means fewer context switches between this process and the reader.
    fcntl(STDOUT_FILENO, F_SETPIPE_SZ, 1 << 20);
#endif
    std::vector<uint64_t> words(8192);
    for (uint64_t first = 0, left = bytes_.value_or(kAnyCount); left > 0; first += words.size()) {
      lab::FillStream(mixer, stream_, first, absl::MakeSpan(words));
      const uint64_t size = std::min<uint64_t>(left, 8 * words.size());
      WORMHASH_RETURN_IF_ERROR(WriteOut({reinterpret_cast<const char*>(words.data()), size}));
      left -= size;
    }
    return Exit::kDone;
  }

  lab::Stream stream_;
  std::optional<uint64_t> bytes_;
};

}  // namespace

CommandInfo MixerStreamCommand() {
  return {"stream", "Write a mixed counter as raw little-endian words",
          "Examples:\n"
          "  wormhash mixer stream --mixer nasam --rotate 17 | RNG_test stdin64\n"
          "  wormhash mixer stream --gamma 0x9e3779b97f4a7c15 | dieharder -g 200 -d 0",
          std::make_shared<Stream>()};
}

}  // namespace wormhash::cli
