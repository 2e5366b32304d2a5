#include "cursor.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace zpost::readers::abaqus {

std::size_t Cursor::bytes_to_read(std::uint64_t offset, std::uint64_t expected_end) {
  // Beyond the expected end, each piece is twice the one before.
  const std::uint64_t distance = std::max(offset, expected_end) - std::min(offset, expected_end);
  return std::clamp<std::uint64_t>(distance, 2048, most_bytes_at_once);
}

void Cursor::refuse_length(Position where, std::int64_t length) {
  throw Damage(where, fmt::format("found a record of {} words, but a record has 2 to {}. {}",
                                  length, most_words, damaged));
}

void Cursor::refuse_short(std::size_t attribute) const {
  fail(fmt::format("record {} has {} attributes, but at least {} were expected. {}", key_, size_,
                   attribute, damaged));
}

}  // namespace zpost::readers::abaqus
