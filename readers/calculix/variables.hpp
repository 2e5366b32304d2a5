// zpost's variables, from the tables of an increment.
#pragma once

#include <span>
#include <vector>

#include "decoder.hpp"
#include "increments.hpp"

namespace zpost::readers::calculix {

/// Where a variable comes from.
struct Origin {
  std::string name{};
  bool at_nodes = false;
  Quantity quantity = Quantity::stress;
  std::size_t column = 0;
};

/// The variables that any of the increments has.
std::vector<Origin> list_variables(const std::vector<Increment>& increments);

void read_fields(const Increment& increment, std::span<const Origin> origins,
                 std::span<Field> fields, Decoder& decoder, ReaderContext& context);

}  // namespace zpost::readers::calculix
