#include "wormhash/cli/filters/write_filter.h"

#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "wormhash/base/status.h"
#include "wormhash/cli/filters/read_filter.h"
#include "wormhash/cli/output/output.h"
#include "wormhash/file_lock.h"
#include "wormhash/kind_traits.h"

namespace wormhash::cli {
namespace {

bool IsWriteProtected(const std::string& path) {
  return access(path.c_str(), W_OK) != 0 && errno == EACCES;
}

// Write protection does not stop a save, because a save renames a new file over the old one.
absl::Status WarnIfWriteProtected(const std::string& path) {
  if (IsWriteProtected(path)) Warn(path + " is write-protected, and is replaced all the same");
  return absl::OkStatus();
}

// Returns true if the filter file at `path` may hold keys that `replacement` lacks.
bool HoldsOtherKeys(const std::string& path, const AnyFilter& replacement) {
  const StoredForm form = FormOfFile(path).value_or(StoredForm::kNeither);
  if (form == StoredForm::kNeither) return false;
  const auto view = [&]() -> absl::StatusOr<AnyFilterView> {
    if (form == StoredForm::kWormhash) return AnyFilterView::Map(path);
    const bool alike = HasTrait(replacement.kind(), Trait::kHasParquetForm);
    WORMHASH_ASSIGN_OR_RETURN(
        AnyFilter filter,
        ReadFilter(path, alike ? replacement.hasher() : *AnyHasher::Named("parquet-string")));
    filter.SetKeyForm(replacement.key_form()).IgnoreError();  // Parquet records no key form.
    return AnyFilterView(filter);
  }();
  // If the file is merely unreadable, assume that it has keys. A corrupt file has none to lose.
  if (!view.ok()) return !absl::IsDataLoss(view.status());
  return view->EstimatedKeyCount() > 0 && !replacement.Includes(*view).value_or(false);
}

absl::Status ConfirmReplacing(const std::string& path, const AnyFilter& replacement,
                              Dropping dropping) {
  if (dropping == Dropping::kChecked) return WarnIfWriteProtected(path);
  const bool is_protected = IsWriteProtected(path);
  const bool is_empty = replacement.EstimatedKeyCount() == 0;
  const bool is_expected = dropping == Dropping::kUnlessEmpty && !is_empty && !is_protected;
  if (Forced() || is_expected || !HoldsOtherKeys(path, replacement))
    return WarnIfWriteProtected(path);
  if (is_protected) return Confirm(path + " is write-protected, and replacing it loses its keys");
  return Confirm(is_empty ? "there are no keys, so an empty filter replaces " + path +
                                " and its keys are lost"
                          : path + " is not among the inputs, and replacing it loses its keys");
}

// Turns a save's Internal error into a warning. That error means that the file was replaced but may
// not survive a power cut. The command must not fail, as exit status 2 means "no file changed".
absl::Status OnlyWarnIfReplaced(const absl::Status& saved) {
  if (!absl::IsInternal(saved)) return saved;
  Warn(std::string(saved.message()));
  return absl::OkStatus();
}

absl::Status Print(const AnyFilter& filter, StoredForm form) {
  if (form == StoredForm::kWormhash) return filter.Write(WriteOut);
  WORMHASH_ASSIGN_OR_RETURN(const std::string bytes, filter.ToParquet());
  return WriteOut(bytes);
}

}  // namespace

absl::Status CheckReplaceable(const std::string& path) {
  if (path == "-") return RefuseTerminal();
  struct stat info {};
  if (stat(path.c_str(), &info) != 0) return absl::OkStatus();
  if (!S_ISREG(info.st_mode)) {
    return absl::InvalidArgumentError(
        path + (S_ISDIR(info.st_mode) ? ": is a directory" : ": is a pipe or a device") +
        ", not a regular file; for standard output, give -");
  }
  if (info.st_size == 0) return absl::OkStatus();
  const absl::StatusOr<StoredForm> form = FormOfFile(path);
  WORMHASH_RETURN_IF_ERROR(base::About(path, form.status()));
  if (*form != StoredForm::kNeither) return absl::OkStatus();
  return Refuse(
      path + ": exists and is not a filter, so it is left alone; check the order of the arguments");
}

absl::StatusOr<AnyFilter> WriteFilter(const std::string& path, Dropping dropping, StoredForm form,
                                      const std::function<absl::StatusOr<AnyFilter>()>& make,
                                      const std::function<bool()>& give_up_waiting) {
  if (path == "-") {
    WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, make());
    WORMHASH_RETURN_IF_ERROR(Print(filter, form));
    return filter;
  }
  WORMHASH_ASSIGN_OR_RETURN(const FileLock turn, FileLock::AcquireUnless(path, give_up_waiting));
  WORMHASH_RETURN_IF_ERROR(CheckReplaceable(path));
  WORMHASH_ASSIGN_OR_RETURN(AnyFilter filter, make());
  WORMHASH_RETURN_IF_ERROR(ConfirmReplacing(path, filter, dropping));
  WORMHASH_RETURN_IF_ERROR(OnlyWarnIfReplaced(
      form == StoredForm::kWormhash ? filter.Save(path) : filter.SaveParquet(path)));
  return filter;
}

absl::Status UpdateFilter(const std::string& path, bool removes_keys,
                          const std::function<absl::Status(AnyFilter&)>& change) {
  if (removes_keys && IsWriteProtected(path))
    WORMHASH_RETURN_IF_ERROR(Confirm(path + " is write-protected, and loses keys"));
  return OnlyWarnIfReplaced(AnyFilter::Update(path, [&](AnyFilter& filter) {
    WORMHASH_RETURN_IF_ERROR(base::About(path, change(filter)));
    return removes_keys ? absl::OkStatus() : WarnIfWriteProtected(path);
  }));
}

absl::Status CheckNotRebuilt(const AnyFilterView& earlier, const AnyFilter& now) {
  // An empty filter may have taken its form from another writer's keys. A union checks that form.
  const bool has_same_form =
      earlier.key_form() == now.key_form() || earlier.EstimatedKeyCount() == 0;
  const bool grows = HasTrait(now.kind(), Trait::kGrows);
  if (earlier.kind() == now.kind() && earlier.hasher() == now.hasher() && has_same_form &&
      (grows || earlier.shape() == now.shape()))
    return absl::OkStatus();
  return absl::FailedPreconditionError(
      "was rebuilt differently while the keys were read; run the command again");
}

}  // namespace wormhash::cli
