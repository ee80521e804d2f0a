#include "wormhash/python/src/values.h"

namespace wormhash::python {
namespace {

// The stable ABI has no C interface to the datetime module, so this file calls its objects'
// methods. The references are never released, because a key may be read while Python shuts down.
struct Known {
  nb::handle date, datetime, decimal;
  nb::handle naive_epoch, aware_epoch, microsecond;
  nb::handle toordinal, utcoffset;  // Two methods, not bound to an object.
} known;

bool HasType(PyObject* key, nb::handle type) { return nb::handle(key).type().is(type); }

}  // namespace

void ImportValueTypes() {
  const nb::module_ dates = nb::module_::import_("datetime");
  const auto keep = [](nb::object object) { return object.release(); };
  known.date = keep(dates.attr("date"));
  known.datetime = keep(dates.attr("datetime"));
  known.decimal = keep(nb::module_::import_("decimal").attr("Decimal"));
  known.naive_epoch = keep(known.datetime(1970, 1, 1));
  known.aware_epoch =
      keep(known.datetime(1970, 1, 1, 0, 0, 0, 0, dates.attr("timezone").attr("utc")));
  known.microsecond = keep(dates.attr("timedelta")(0, 0, 1));
  known.toordinal = keep(known.date.attr("toordinal"));
  known.utcoffset = keep(known.datetime.attr("utcoffset"));
}

bool IsDate(PyObject* key) { return HasType(key, known.date); }
bool IsDatetime(PyObject* key) { return HasType(key, known.datetime); }
bool IsDecimal(PyObject* key) { return HasType(key, known.decimal); }

int64_t DaysOf(PyObject* date) {
  constexpr int64_t kOrdinalOf1970 = 719163;
  return nb::cast<int64_t>(known.toordinal(nb::handle(date))) - kOrdinalOf1970;
}

int64_t MicrosecondsOf(PyObject* datetime) {
  const nb::handle time(datetime);
  const nb::handle epoch = known.utcoffset(time).is_none() ? known.naive_epoch : known.aware_epoch;
  return nb::cast<int64_t>((time - epoch).floor_div(known.microsecond));
}

NumberType TimeTypeNamed(std::string_view name) {
  if (name == "[D]") return {'D', sizeof(int32_t)};
  const TimeUnit unit = name == "[ns]"   ? TimeUnit::kNanoseconds
                        : name == "[us]" ? TimeUnit::kMicroseconds
                        : name == "[ms]" ? TimeUnit::kMilliseconds
                                         : TimeUnit::kSeconds;
  return {'M', sizeof(int64_t), unit};
}

nb::object Plain(PyObject* key) {
  // Holds a reference to `key`, because the import lets other threads run, and one of them could
  // remove the key from its list and free it.
  const nb::object kept = nb::borrow(key);
  return nb::module_::import_("wormhash._inputs").attr("plain_key")(kept);
}

}  // namespace wormhash::python
