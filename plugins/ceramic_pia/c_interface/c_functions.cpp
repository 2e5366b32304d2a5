// The functions of zpost_pia.h: pointers, locks, statuses and messages.
#include <fmt/format.h>

#include <cfenv>
#include <limits>
#include <memory>
#include <mutex>
#include <utility>

#include "part_risks.hpp"
#include "zpost_pia.h"

using zpost::Error;
using zpost::plugins::PointKey;
using zpost::plugins::PointValues;

struct zpost_pia_part {
  zpost_pia_part(const char* material, double symmetry) : risks(material, symmetry) {}

  std::mutex mutex;
  zpost::plugins::PartRisks risks;
  zpost::plugins::OpenStage stage;
  /// A caller may ignore a status, so a refused point must keep its stage from giving a number.
  bool is_spoilt = false;
  std::string first_refusal;
};

namespace {

/// Of a fixed size, so that reporting an error cannot fail.
thread_local std::array<char, 2048> last_message{};

int report(int status, std::string_view text) noexcept {
  std::size_t length = std::min(text.size(), last_message.size() - 1);
  while (length < text.size() && length > 0 && (text[length] & 0xC0) == 0x80) --length;
  last_message[text.copy(last_message.data(), length)] = '\0';
  return status;
}

/// A solver may trap floating-point exceptions or round in its own way; the kernels expect neither.
class DefaultArithmetic {
 public:
  DefaultArithmetic() noexcept {
    std::fegetenv(&callers_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~DefaultArithmetic() { std::fesetenv(&callers_); }
  DefaultArithmetic(const DefaultArithmetic&) = delete;
  DefaultArithmetic& operator=(const DefaultArithmetic&) = delete;

 private:
  std::fenv_t callers_{};
};

/// Runs `work`, which returns a status, and turns what it throws into one.
template <class Work>
int guarded(const Work& work) noexcept {
  const DefaultArithmetic arithmetic;
  try {
    return work();
  } catch (const zpost::plugins::NotInMaterial& error) {
    return report(ZPOST_PIA_NOT_IN_MATERIAL, error.what());
  } catch (const Error& error) {
    return report(ZPOST_PIA_BAD_INPUT, error.what());
  } catch (const std::bad_alloc&) {
    return report(ZPOST_PIA_NO_MEMORY, "there is not enough memory");
  } catch (const std::exception& error) {
    return report(ZPOST_PIA_INTERNAL_ERROR, error.what());
  } catch (...) {
    return report(ZPOST_PIA_INTERNAL_ERROR, "an unknown exception was thrown");
  }
}

template <class Work>
int with_part(zpost_pia_part* part, const Work& work) noexcept {
  return guarded([&] {
    if (part == nullptr) throw Error("the part is not open");
    const std::lock_guard lock(part->mutex);
    return work();
  });
}

/// For work that adds to the open stage.
template <class Work>
int fill_stage(zpost_pia_part* part, const Work& work) noexcept {
  return with_part(part, [&] {
    try {
      work();
    } catch (const std::exception& error) {
      if (!std::exchange(part->is_spoilt, true)) part->first_refusal = error.what();
      throw;
    }
    return ZPOST_PIA_OK;
  });
}

void check_not_spoilt(const zpost_pia_part& part) {
  if (part.is_spoilt) throw Error("an earlier call in this stage failed: " + part.first_refusal);
}

PointValues point_values(const zpost_pia_part& part, const PointKey& key, const double* stress,
                         const double* temperature) {
  if (key.point < 1 || key.layer < 1) {
    throw Error(fmt::format("element {} has no point {} in layer {}: both count from 1",
                            key.element, key.point, key.layer));
  }
  if (stress == nullptr) throw Error(key.text() + " needs a stress of 6 components");
  PointValues values{};
  std::copy_n(stress, 6, values.begin());
  if (part.risks.needs_temperature()) {
    if (temperature == nullptr)
      throw Error(key.text() + " needs a temperature, since the material has a table");
    values.back() = *temperature;
  }
  if (!std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); }))
    throw Error(key.text() + " has a stress or a temperature that is not finite");
  return values;
}

}  // namespace

int zpost_pia_open(zpost_pia_part** part, const char* material, double symmetry) {
  return guarded([&] {
    if (part != nullptr) *part = nullptr;
    if (part == nullptr || material == nullptr)
      throw Error("opening needs a place for the part, and the name of a material");
    *part = std::make_unique<zpost_pia_part>(material, symmetry).release();
    return ZPOST_PIA_OK;
  });
}

void zpost_pia_free(zpost_pia_part* part) { delete part; }

int zpost_pia_add_element(zpost_pia_part* part, int64_t element, int type, int nodes,
                          const double* coordinates, double thickness, int layers, int count,
                          const double* stresses, const double* temperatures) {
  return fill_stage(part, [&] {
    zpost::plugins::Volumes volumes =
        zpost::plugins::element_volumes({element, type, nodes, coordinates, thickness, layers});
    const auto points = static_cast<int>(volumes.points.size());
    if (count != 0 && count != points * layers) {
      throw Error(
          fmt::format("element {} (type {}) needs {} stresses ({} points x {} layers), but "
                      "{} were given",
                      element, type, points * layers, points, layers, count));
    }
    part->stage.set_volumes({element}, std::move(volumes));
    for (int k = 0; k < count; ++k) {
      const PointKey key{element, k / layers + 1, k % layers + 1};
      part->stage.set_values(
          {element}, key,
          point_values(*part, key, stresses != nullptr ? stresses + 6 * k : nullptr,
                       temperatures != nullptr ? temperatures + k : nullptr));
    }
  });
}

int zpost_pia_set_stress(zpost_pia_part* part, int64_t element, int point, int layer,
                         const double stress[6], const double* temperature) {
  return fill_stage(part, [&] {
    const PointKey key{element, point, layer};
    part->stage.set_values({element}, key, point_values(*part, key, stress, temperature));
  });
}

int zpost_pia_add_point(zpost_pia_part* part, int64_t element, int point, int layer, double volume,
                        const double stress[6], const double* temperature) {
  return fill_stage(part, [&] {
    const PointKey key{element, point, layer};
    const PointValues values = point_values(*part, key, stress, temperature);
    if (!(volume > 0 && std::isfinite(volume)))
      throw Error(fmt::format("{} needs a positive volume, but {} was given", key.text(), volume));
    part->stage.set_volumes(key, {{volume}});
    part->stage.set_values(key, key, values);
  });
}

int zpost_pia_close_stage(zpost_pia_part* part, double duration) {
  return with_part(part, [&] {
    check_not_spoilt(*part);
    part->risks.add_stage(part->stage, duration);
    part->stage.end();
    return ZPOST_PIA_OK;
  });
}

int zpost_pia_discard_stage(zpost_pia_part* part) {
  return with_part(part, [&] {
    part->stage.discard();
    part->is_spoilt = false;
    part->first_refusal.clear();
    return ZPOST_PIA_OK;
  });
}

int zpost_pia_result(zpost_pia_part* part, const char* name, double* value) {
  if (value != nullptr) *value = std::numeric_limits<double>::quiet_NaN();
  return with_part(part, [&]() -> int {
    if (name == nullptr || value == nullptr)
      throw Error("a result needs a name, and a place for its value");
    check_not_spoilt(*part);
    if (!part->stage.is_empty())
      throw Error("a stage is open, and the results would leave it out. Close or discard it");
    const zpost::plugins::PartResult result = part->risks.result(name);
    const std::string warnings = fmt::format("{}", fmt::join(result.warnings, "; "));
    *value = result.value;
    return warnings.empty() ? ZPOST_PIA_OK : report(ZPOST_PIA_WARNING, warnings);
  });
}

const char* zpost_pia_message(void) { return last_message.data(); }
