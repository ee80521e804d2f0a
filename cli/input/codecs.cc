#include "wormhash/cli/input/codecs.h"

#define ZLIB_CONST
#include <bzlib.h>
#include <lz4frame.h>
#include <lzma.h>
#include <zlib.h>
#include <zstd.h>

#include "absl/strings/str_cat.h"

namespace wormhash::cli {
namespace {

absl::Status Damaged(const char* format, const char* why) {
  return absl::DataLossError(absl::StrCat("the ", format, " data cannot be unpacked: ", why));
}

// Points `stream` at the buffers, calls `run`, and advances `in` and `out` past the bytes used.
// This works for zlib, bzip2 and xz, whose stream structs have the same member names.
template <typename Stream, typename Run>
auto RunOn(Stream& stream, std::string_view& in, absl::Span<char>& out, Run run) {
  stream.next_in = reinterpret_cast<decltype(stream.next_in)>(const_cast<char*>(in.data()));
  stream.avail_in = static_cast<decltype(stream.avail_in)>(in.size());
  stream.next_out = reinterpret_cast<decltype(stream.next_out)>(out.data());
  stream.avail_out = static_cast<decltype(stream.avail_out)>(out.size());
  const auto result = run();
  in.remove_prefix(in.size() - stream.avail_in);
  out.remove_prefix(out.size() - stream.avail_out);
  return result;
}

// The codecs' constructors report no errors. If a library fails to start, the first Step() fails.
class Gzip final : public Codec {
 public:
  // If `has_gzip_header` is false, the stream must have a zlib header instead.
  explicit Gzip(bool has_gzip_header = true) {
    inflateInit2(&stream_, (has_gzip_header ? kGzipHeader : 0) + MAX_WBITS);
  }
  ~Gzip() override { inflateEnd(&stream_); }

  absl::StatusOr<bool> Step(std::string_view& in, absl::Span<char>& out) override {
    const int result = RunOn(stream_, in, out, [&] { return inflate(&stream_, Z_NO_FLUSH); });
    if (result == Z_OK || result == Z_BUF_ERROR || result == Z_STREAM_END)
      return result == Z_STREAM_END;
    return Damaged("gzip", stream_.msg != nullptr ? stream_.msg : zError(result));
  }

 private:
  static constexpr int kGzipHeader = 16;
  z_stream stream_{};
};

class Bzip2 final : public Codec {
 public:
  Bzip2() { BZ2_bzDecompressInit(&stream_, 0, 0); }
  ~Bzip2() override { BZ2_bzDecompressEnd(&stream_); }

  absl::StatusOr<bool> Step(std::string_view& in, absl::Span<char>& out) override {
    const int result = RunOn(stream_, in, out, [&] { return BZ2_bzDecompress(&stream_); });
    if (result == BZ_OK || result == BZ_STREAM_END) return result == BZ_STREAM_END;
    return Damaged("bzip2", result == BZ_MEM_ERROR ? "out of memory" : "it is damaged");
  }

 private:
  bz_stream stream_{};
};

class Xz final : public Codec {
 public:
  ~Xz() override { lzma_end(&stream_); }

  absl::StatusOr<bool> Step(std::string_view& in, absl::Span<char>& out) override {
    const lzma_ret result = started_ != LZMA_OK ? started_ : RunOn(stream_, in, out, [&] {
      return lzma_code(&stream_, LZMA_RUN);
    });
    if (result == LZMA_OK || result == LZMA_BUF_ERROR || result == LZMA_STREAM_END)
      return result == LZMA_STREAM_END;
    return Damaged("xz", result == LZMA_MEM_ERROR ? "out of memory" : "it is damaged");
  }

 private:
  lzma_stream stream_{};
  lzma_ret started_ = lzma_stream_decoder(&stream_, UINT64_MAX, 0);
};

class Zstd final : public Codec {
 public:
  Zstd() {
    constexpr int kLongestHistory = 31;  // Allows the 2^31 bytes of history of `zstd --long=31`.
    if (stream_ != nullptr) ZSTD_DCtx_setParameter(stream_, ZSTD_d_windowLogMax, kLongestHistory);
  }
  ~Zstd() override { ZSTD_freeDCtx(stream_); }

  absl::StatusOr<bool> Step(std::string_view& in, absl::Span<char>& out) override {
    if (stream_ == nullptr) return Damaged("zstd", "out of memory");
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    const size_t left = ZSTD_decompressStream(stream_, &to, &from);
    if (ZSTD_isError(left) != 0) return Damaged("zstd", ZSTD_getErrorName(left));
    in.remove_prefix(from.pos);
    out.remove_prefix(to.pos);
    return left == 0;
  }

 private:
  ZSTD_DCtx* stream_ = ZSTD_createDCtx();
};

class Lz4 final : public Codec {
 public:
  Lz4() { LZ4F_createDecompressionContext(&stream_, LZ4F_VERSION); }
  ~Lz4() override { LZ4F_freeDecompressionContext(stream_); }

  absl::StatusOr<bool> Step(std::string_view& in, absl::Span<char>& out) override {
    if (stream_ == nullptr) return Damaged("lz4", "out of memory");
    size_t taken = in.size();
    size_t given = out.size();
    const size_t left = LZ4F_decompress(stream_, out.data(), &given, in.data(), &taken, nullptr);
    if (LZ4F_isError(left) != 0) return Damaged("lz4", LZ4F_getErrorName(left));
    in.remove_prefix(taken);
    out.remove_prefix(given);
    return left == 0;
  }

 private:
  LZ4F_dctx* stream_ = nullptr;
};

}  // namespace

std::unique_ptr<Codec> NewGzip() { return std::make_unique<Gzip>(); }
std::unique_ptr<Codec> NewZlib() { return std::make_unique<Gzip>(/*has_gzip_header=*/false); }
std::unique_ptr<Codec> NewZstd() { return std::make_unique<Zstd>(); }
std::unique_ptr<Codec> NewXz() { return std::make_unique<Xz>(); }
std::unique_ptr<Codec> NewBzip2() { return std::make_unique<Bzip2>(); }
std::unique_ptr<Codec> NewLz4() { return std::make_unique<Lz4>(); }

}  // namespace wormhash::cli
