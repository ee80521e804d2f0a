#include "wormhash/cli/dedup/saver.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <filesystem>

#include "wormhash/base/status.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/filters/write_filter.h"
#include "wormhash/system/posix.h"

namespace wormhash::cli {
namespace {

absl::Status CheckCanSave(const std::string& path) {
  std::error_code ignored;
  const std::string directory =
      std::filesystem::weakly_canonical(std::filesystem::absolute(path, ignored), ignored)
          .parent_path();
  if (access(directory.c_str(), W_OK | X_OK) == 0) return absl::OkStatus();
  return base::About(path, posix::SystemError("cannot create a file in its directory"));
}

std::string HeaderAt(const std::string& path) {
  return ReadHeader(posix::File(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK)).fd());
}

// Returns the file header that saving `filter` writes, or an empty string if memory runs out.
// Reading the header back from the file would be a race, since another writer may replace the file.
std::string HeaderOf(const AnyFilter& filter) {
  std::string header;
  const auto keep_start = [&](std::string_view piece) {
    header += piece.substr(0, kHeaderBytes - header.size());
    return header.size() < kHeaderBytes ? absl::OkStatus() : absl::CancelledError();
  };
  filter.Write(keep_start).IgnoreError();
  return header.size() == kHeaderBytes ? header : "";
}

}  // namespace

bool Saver::IsMissing() const {
  struct stat info {};
  return stat(path_.c_str(), &info) != 0 ? errno == ENOENT
                                         : S_ISREG(info.st_mode) && info.st_size == 0;
}

absl::StatusOr<std::optional<AnyFilter>> Saver::Load() {
  WORMHASH_RETURN_IF_ERROR(CheckCanSave(path_));
  if (IsMissing()) return std::nullopt;
  WORMHASH_RETURN_IF_ERROR(PeekFilter(path_).status());
  // If another writer replaces the file between the next two lines, `known_header_` is out of date.
  // The only effect is that the first Save() merges in keys that the filter already has.
  known_header_ = HeaderAt(path_);
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, AnyFilter::Load(path_));
  return std::optional(std::move(filter));
}

absl::StatusOr<Saving> Saver::Save(AnyFilter& filter, bool is_last) {
  Saving saving = Saving::kSaved;
  const auto with_others_keys = [&]() -> absl::StatusOr<AnyFilter> {
    if (IsMissing() || (!known_header_.empty() && HeaderAt(path_) == known_header_))
      return std::move(filter);
    WORMHASH_ASSIGN_OR_RETURN(const MappedFilter others, MappedFilter::Open(path_));
    WORMHASH_RETURN_IF_ERROR(
        base::About(path_ + ": was rebuilt meanwhile, so no line since the last save is remembered",
                    filter.UnionWith(others.view())));
    saving = Saving::kSavedWithOthersKeys;
    return std::move(filter);
  };
  bool gave_up = false;
  absl::StatusOr<AnyFilter> saved =
      WriteFilter(path_, Dropping::kChecked, StoredForm::kWormhash, with_others_keys,
                  [&] { return gave_up = gives_up_(); });
  if (gave_up) return Saving::kGaveUp;
  WORMHASH_ASSIGN_OR_RETURN(filter, std::move(saved));
  known_header_ = is_last ? "" : HeaderOf(filter);
  return saving;
}

}  // namespace wormhash::cli
