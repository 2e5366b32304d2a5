// Finds the increments without reading their values.
#include <fmt/core.h>

#include <algorithm>

#include "post_file.hpp"

namespace zpost::readers::marc {
namespace {

[[noreturn]] void refuse_remeshing(const Records& records) {
  records.fail(
      "a new mesh begins here (remeshing, adaptive refinement or deactivation), and a point's "
      "history cannot be followed across meshes. Write a post file that ends before it");
}

/// Returns false for a mode, a harmonic or another sub-increment, which is no step of the load.
bool read_numbers(Records& records, Increment& increment, bool& announces_points) {
  require_variant(records, {51701});
  const auto words = records.integers<12>();
  if (words[0] != 0) refuse_remeshing(records);
  increment.number = static_cast<int>(records.checked(words[1], "increments", 0, INT32_MAX));
  announces_points = words[3] > 100;
  return words[2] == 0 && (words[6] < 1 || words[6] > 4);
}

void read_totals(Records& records, Increment& increment) {
  require_variant(records, {51800, 51801});
  const std::size_t count =
      records.block() == 51800 ? 6 : records.checked(records.integers<1>()[0], "totals", 1, 1000);
  records.begin(count);
  for (std::size_t word = 1; word <= count; ++word) {
    const double value = records.real();
    if (word == 1) increment.time = value;
    if (word == 7) increment.volume = value;
  }
}

void find_vectors(Records& records, const PostFile& file, Increment& increment,
                  ReaderContext& context) {
  require_variant(records, {52401});
  const std::size_t count = records.checked(records.integers<2>()[0], "nodal vectors", 0, 10000);
  for (std::size_t k = 0; k < count; ++k) {
    const std::string name = records.text(48);
    const auto words = records.integers<12>();
    const std::int64_t quantity = words[0];
    const bool is_complex = words[5] == 4 || words[5] == 5;
    const std::int64_t storage = words[6];
    NodalVector* wanted = quantity == 1   ? &increment.displacement
                          : quantity == 5 ? &increment.reaction
                                          : nullptr;
    if (is_complex || (storage != 0 && storage != -1)) {
      records.skip_numbers();
      if (wanted == nullptr) continue;
      context.warn(
          fmt::format("the nodal vector '{}' is complex or for chosen nodes only, so it "
                      "is left out",
                      name));
      continue;
    }
    NodalVector vector{records.checked(words[3], "components", 1, 1000)};
    if (storage == -1) {
      vector.offset = records.offset();
      records.skip(1, file.sizes.nodes * vector.components);
    }
    if (wanted != nullptr) *wanted = vector;
  }
}

/// From after its `****` to after its `----`. None if it is no step of the load.
std::optional<Increment> read_increment(Records& records, const PostFile& file,
                                        ReaderContext& context) {
  Increment increment;
  bool is_step = true;
  bool announces_points = false;
  std::vector<int> kinds_read;
  for (Mark mark = records.mark(); mark != Mark::increment_end; mark = records.mark()) {
    if (mark != Mark::block) records.damaged("expected =beg= or ---- after this block");
    const int kind = records.block() / 100;
    if (kind == 519 || kind == 502 || kind == 507 || kind == 508) refuse_remeshing(records);
    if (std::count(kinds_read.begin(), kinds_read.end(), kind) > 0) {
      records.damaged("it comes twice in one increment");
    }
    if (kind == 517) {
      is_step = read_numbers(records, increment, announces_points);
    } else if (kind == 518) {
      read_totals(records, increment);
    } else if (kind == 523 && is_step) {
      require_variant(records, {52300});
      if (file.sizes.codes > 0 && file.sizes.slots > 0) {
        increment.point_values = records.offset();
        records.skip(file.sizes.elements * file.sizes.slots, file.sizes.codes);
      }
    } else if (kind == 524 && is_step) {
      find_vectors(records, file, increment, context);
    } else {
      records.skip_block();
      continue;
    }
    records.end_block();
    kinds_read.push_back(kind);
  }
  for (const int kind : {517, 518, is_step && announces_points ? 523 : 517}) {
    if (std::count(kinds_read.begin(), kinds_read.end(), kind) > 0) continue;
    records.damaged(fmt::format("the increment ends without its block {}", kind));
  }
  return is_step ? std::optional(increment) : std::nullopt;
}

}  // namespace

void find_increments(PostFile& file, ReaderContext& context) {
  Records records = file.records(file.model_end);
  const std::string subject = file.domains > 0 ? file.name() : "the file";
  try {
    while (!records.at_end()) {
      const Mark mark = records.mark();
      if (mark == Mark::file_end) {
        if (records.at_end()) return;
        records.fail("more follows the ++++ that ends a post file. Were two files joined?");
      }
      if (mark != Mark::increment) records.damaged("expected **** or ++++ after the increment");
      if (const std::optional<Increment> increment = read_increment(records, file, context)) {
        file.increments.push_back(*increment);
      } else {
        context.warn(
            "sub-increments (modes, harmonics, buckling) are no steps of the load, so "
            "they are left out");
      }
    }
    context.warn(subject + " lacks the ++++ that ends a post file: the job may not have finished");
  } catch (const CutShort&) {
    context.warn(
        fmt::format("{} ends inside an increment, at byte {}: its {} complete increments "
                    "are used. Is the job still running, or was the copy cut short?",
                    subject, file.input.size(), file.increments.size()));
  }
}

}  // namespace zpost::readers::marc
