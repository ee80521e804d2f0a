// The C functions that create, describe, save and destroy options, builders and filters.

#include <algorithm>
#include <cstdlib>
#include <memory>
#include <string>
#include <vector>

#include "wormhash/c/shim.h"
#include "wormhash/filter_builder.h"
#include "wormhash/kind_traits.h"
#include "wormhash/promise.h"

using wormhash::AnyFilter;
using wormhash::AnyFilterView;
using wormhash::KeyColumn;
using wormhash::c::Give;
using wormhash::c::Need;
using wormhash::c::NoMemory;
using wormhash::c::Report;

struct wormhash_builder {
  wormhash::FilterType type;
  wormhash::FilterBuilder<AnyFilter> keys;
  wormhash::BuildOptions build;
};

namespace {

wormhash_options OrDefault(const wormhash_options* options) {
  return options == nullptr ? wormhash_options() : *options;
}

// Validates `options`, but allows an expiring filter to have no window yet. The caller sets options
// one at a time, and may set the window later.
absl::Status CheckSoFar(wormhash::FilterOptions options) {
  WORMHASH_ASSIGN_OR_RETURN(const wormhash::FilterKind kind, wormhash::KindNamed(options.kind));
  if (!options.window && HasTrait(kind, wormhash::Trait::kExpires)) options.window.emplace();
  return options.Type().status();
}

// Calls change() on a copy of the filter options, and keeps the copy only if it is still valid.
template <typename Change>
wormhash_status SetOption(wormhash_options* options, char** error, Change change) WORMHASH_TRY {
  if (options == nullptr) return Report(Need(options, "the options"), error);
  wormhash::FilterOptions changed = options->filter;
  change(changed);
  const absl::Status status = CheckSoFar(changed);
  if (status.ok()) options->filter = std::move(changed);
  return Report(status, error);
}
WORMHASH_CATCH_AND_RETURN(Report(NoMemory(), error))

wormhash_column OneRow(const void* bytes, size_t size) {
  return {WORMHASH_FIXED_WIDTH, 1, size == 0 ? "" : bytes, nullptr, size, nullptr, 0, nullptr, 0};
}

template <typename Filter>
wormhash_status FromPath(absl::StatusOr<Filter> (*open)(const std::string&), const char* path,
                         wormhash_filter** filter, char** error) {
  return Give(filter, error, [&]() -> absl::StatusOr<Filter> {
    WORMHASH_RETURN_IF_ERROR(Need(path, "the path"));
    return open(path);
  });
}

template <typename Filter>
wormhash_status FromBytes(const void* bytes, size_t size, wormhash_filter** filter, char** error) {
  return Give(filter, error, [&]() -> absl::StatusOr<Filter> {
    WORMHASH_ASSIGN_OR_RETURN(const std::string_view stored, wormhash::c::KeyOf(bytes, size));
    return Filter::FromBytes(stored);
  });
}

absl::Status CopyOut(const wormhash_filter* filter, void** bytes, size_t* size) WORMHASH_TRY {
  WORMHASH_RETURN_IF_ERROR(Need(bytes, "the place for the bytes"));
  *bytes = nullptr;
  WORMHASH_RETURN_IF_ERROR(Need(size, "the place for the size"));
  WORMHASH_RETURN_IF_ERROR(Need(filter, "the filter"));
  const size_t room = filter->view.file_size();
  std::unique_ptr<char, void (*)(void*)> copy(static_cast<char*>(std::malloc(room)), wormhash_free);
  if (copy == nullptr) return NoMemory();
  *size = 0;
  WORMHASH_RETURN_IF_ERROR(filter->view.Write([&](std::string_view piece) {
    *size += piece.copy(copy.get() + *size, room - *size);
    return absl::OkStatus();
  }));
  *bytes = copy.release();
  return absl::OkStatus();
}
WORMHASH_CATCH_AND_RETURN(NoMemory())

}  // namespace

wormhash_status wormhash_options_create(const char* kind, const char* hash, uint64_t seed,
                                        wormhash_options** options, char** error) {
  return Give(options, error, [&]() -> absl::StatusOr<wormhash_options> {
    wormhash_options made;
    if (kind != nullptr) made.filter.kind = kind;
    if (hash != nullptr) made.filter.hash = hash;
    made.filter.seed = seed;
    WORMHASH_RETURN_IF_ERROR(CheckSoFar(made.filter));
    return made;
  });
}

void wormhash_options_destroy(wormhash_options* options) { delete options; }

void wormhash_options_set_ceiling(wormhash_options* options, uint64_t keys) {
  if (options != nullptr) options->filter.ceiling = keys;
}

wormhash_status wormhash_options_set_key_form(wormhash_options* options, const char* type,
                                              bool trim, bool ignore_case, char** error) {
  return SetOption(options, error, [&](wormhash::FilterOptions& changed) {
    changed.type = type == nullptr ? std::nullopt : std::optional<std::string>(type);
    changed.trim = trim;
    changed.ignore_case = ignore_case;
  });
}

wormhash_status wormhash_options_set_window(wormhash_options* options, uint64_t length, int unit,
                                            char** error) {
  return SetOption(options, error, [&](wormhash::FilterOptions& changed) {
    // Window::Unit has 8 bits. An out-of-range `unit` becomes 255, which is invalid, so that the
    // cast cannot truncate it to a valid unit.
    changed.window = {length,
                      static_cast<wormhash::Window::Unit>(unit < 0 || unit > 255 ? 255 : unit)};
  });
}

bool wormhash_kind_has(const char* kind, const char* trait) WORMHASH_TRY {
  if (kind == nullptr || trait == nullptr) return false;
  const wormhash::FilterKind named = wormhash::KindNamed(kind).value_or(wormhash::FilterKind{});
  const std::vector<std::string> traits = TraitNames(named);
  return std::find(traits.begin(), traits.end(), trait) != traits.end();
}
WORMHASH_CATCH_AND_RETURN(false)

void wormhash_options_set_threads(wormhash_options* options, int threads) {
  if (options != nullptr) options->build.threads = threads;
}

wormhash_status wormhash_create(const wormhash_options* options, uint64_t capacity, double fp_rate,
                                wormhash_filter** filter, char** error) {
  return Give(filter, error, [&]() -> absl::StatusOr<AnyFilter> {
    WORMHASH_ASSIGN_OR_RETURN(const wormhash::FilterType type, OrDefault(options).filter.Type());
    return AnyFilter::ForCapacity(capacity, fp_rate, type);
  });
}

wormhash_status wormhash_load(const char* path, wormhash_filter** filter, char** error) {
  return FromPath(AnyFilter::Load, path, filter, error);
}

wormhash_status wormhash_map(const char* path, wormhash_filter** view, char** error) {
  return FromPath(AnyFilterView::Map, path, view, error);
}

wormhash_status wormhash_from_bytes(const void* bytes, size_t size, wormhash_filter** filter,
                                    char** error) {
  return FromBytes<AnyFilter>(bytes, size, filter, error);
}

wormhash_status wormhash_view_bytes(const void* bytes, size_t size, wormhash_filter** view,
                                    char** error) {
  return FromBytes<AnyFilterView>(bytes, size, view, error);
}

wormhash_status wormhash_verify(const wormhash_filter* filter, char** error) {
  return Report(filter == nullptr ? Need(filter, "the filter") : filter->view.Verify(), error);
}

wormhash_status wormhash_copy(const wormhash_filter* filter, wormhash_filter** copy, char** error) {
  return Give(copy, error, [&]() -> absl::StatusOr<AnyFilter> {
    WORMHASH_RETURN_IF_ERROR(Need(filter, "the filter"));
    return filter->view.Clone();
  });
}

void wormhash_destroy(wormhash_filter* filter) { delete filter; }

wormhash_status wormhash_builder_create(const wormhash_options* options, wormhash_builder** builder,
                                        char** error) {
  return Give(builder, error, [&]() -> absl::StatusOr<wormhash_builder> {
    const wormhash_options given = OrDefault(options);
    WORMHASH_ASSIGN_OR_RETURN(const wormhash::FilterType type, given.filter.Type());
    wormhash_builder made{type, wormhash::FilterBuilder<AnyFilter>(type), given.build};
    // Add an empty column, so that an incompatible kind and hash are reported now and not later.
    WORMHASH_RETURN_IF_ERROR(made.keys.AddColumn(KeyColumn::OfHashes({})));
    return made;
  });
}

wormhash_status wormhash_builder_add(wormhash_builder* builder, const void* key, size_t size,
                                     char** error) {
  const wormhash_column one = OneRow(key, size);
  return wormhash_builder_add_column(builder, &one, error);
}

wormhash_status wormhash_builder_add_batch(wormhash_builder* builder, const char* const* keys,
                                           const size_t* sizes, size_t count, char** error) {
  if (builder == nullptr) return Report(Need(builder, "the builder"), error);
  const auto add = [&](const KeyColumn& piece, size_t /*first*/) {
    return builder->keys.AddColumn(piece);
  };
  return Report(wormhash::c::ForEachPiece(keys, sizes, count, add), error);
}

wormhash_status wormhash_builder_add_column(wormhash_builder* builder, const wormhash_column* keys,
                                            char** error) {
  if (builder == nullptr) return Report(Need(builder, "the builder"), error);
  const auto add = [&](const KeyColumn& column) { return builder->keys.AddColumn(column); };
  return Report(wormhash::c::WithColumn(keys, add), error);
}

wormhash_status wormhash_builder_add_text(wormhash_builder* builder, const char* text, size_t size,
                                          char** error) {
  const wormhash_column one = OneRow(text, size);
  return wormhash_builder_add_text_column(builder, &one, error);
}

wormhash_status wormhash_builder_add_text_column(wormhash_builder* builder,
                                                 const wormhash_column* texts, char** error) {
  if (builder == nullptr) return Report(Need(builder, "the builder"), error);
  const auto add = [&](const KeyColumn& column) {
    wormhash::KeyParser parser(builder->keys.KeyFormFor(column), builder->keys.hasher());
    WORMHASH_ASSIGN_OR_RETURN(const KeyColumn keys, parser.ParseColumn(column));
    return builder->keys.AddColumn(keys);
  };
  return Report(wormhash::c::WithColumn(texts, add), error);
}

wormhash_status wormhash_builder_build(wormhash_builder* builder, double fp_rate,
                                       wormhash_filter** filter, char** error) {
  return Give(filter, error, [&]() -> absl::StatusOr<AnyFilter> {
    WORMHASH_RETURN_IF_ERROR(Need(builder, "the builder"));
    return std::move(builder->keys).Build(fp_rate, builder->build);
  });
}

void wormhash_builder_destroy(wormhash_builder* builder) { delete builder; }

const char* wormhash_kind(const wormhash_filter* filter) {
  return filter == nullptr ? "" : filter->kind.c_str();
}

const char* wormhash_hash_name(const wormhash_filter* filter) {
  return filter == nullptr ? "" : filter->hash.c_str();
}

const char* wormhash_key_form(const wormhash_filter* filter) {
  return filter == nullptr ? "" : filter->key_forms.front().c_str();
}

uint64_t wormhash_seed(const wormhash_filter* filter) {
  return filter == nullptr ? 0 : filter->view.hasher().seed();
}

uint64_t wormhash_now(const wormhash_filter* filter) {
  return filter == nullptr ? 0 : filter->view.now();
}

uint64_t wormhash_window(const wormhash_filter* filter, int* unit) {
  const bool has_one =
      filter != nullptr && HasTrait(filter->view.kind(), wormhash::Trait::kExpires);
  const wormhash::Window window = has_one ? filter->view.type().window : wormhash::Window{0};
  if (unit != nullptr) *unit = window.unit;
  return window.length;
}

uint64_t wormhash_bit_count(const wormhash_filter* filter) {
  return filter == nullptr ? 0 : filter->view.bit_count();
}

double wormhash_estimated_key_count(const wormhash_filter* filter) {
  return filter == nullptr ? 0 : filter->view.EstimatedKeyCount();
}

double wormhash_current_fp_rate(const wormhash_filter* filter) {
  return filter == nullptr ? 1 : filter->view.CurrentFpRate();
}

wormhash_status wormhash_check_promise(const wormhash_filter* filter, double fp_rate,
                                       char** error) WORMHASH_TRY {
  if (filter == nullptr) return Report(Need(filter, "the filter"), error);
  wormhash::PromiseWatch watch(filter->view, fp_rate > 0 ? std::optional(fp_rate) : std::nullopt);
  // Check() returns nullopt both if the filter is fine and if memory ran out. To tell these apart,
  // Count(1) first makes a check due. If Count(0) then says that it is still due, memory ran out.
  watch.Count(1);
  const std::optional<wormhash::Overfill> overfill = watch.Check();
  if (!overfill) return watch.Count(0) ? Report(NoMemory(), error) : WORMHASH_OK;
  return Report(absl::FailedPreconditionError("the filter " + overfill->ToString()), error);
}
WORMHASH_CATCH_AND_RETURN(Report(NoMemory(), error))

bool wormhash_equal(const wormhash_filter* a, const wormhash_filter* b) {
  return a != nullptr && b != nullptr && a->view == b->view;
}

wormhash_status wormhash_save(const wormhash_filter* filter, const char* path,
                              char** error) WORMHASH_TRY {
  if (filter == nullptr) return Report(Need(filter, "the filter"), error);
  return Report(path == nullptr ? Need(path, "the path") : filter->view.Save(path), error);
}
WORMHASH_CATCH_AND_RETURN(Report(NoMemory(), error))

wormhash_status wormhash_to_bytes(const wormhash_filter* filter, void** bytes, size_t* size,
                                  char** error) {
  return Report(CopyOut(filter, bytes, size), error);
}

const char* wormhash_version() { return wormhash::LinkedVersion(); }
const char* wormhash_kernels() { return wormhash::KernelsInUse(); }
