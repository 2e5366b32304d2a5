// The `load` column: **load evaluated at each map.
#pragma once

#include "deck/block_options.hpp"
#include "host/variables.hpp"

namespace zpost {

class Load {
 public:
  Load(LoadOption option, Variables& variables, Results& results);

  /// The nodal variable that at() reads; null if it needs none.
  [[nodiscard]] Variable* input() const { return input_; }
  /// Empty if the map has none.
  [[nodiscard]] std::optional<double> at(std::size_t map) const;

 private:
  struct Listed {
    Location where;
    double step;
    double increment;
    double load;
  };
  void read_file(Results& results);
  void read_words(Results& results);
  void check_count(const Location& where) const;
  void match_rows(std::span<const Listed> rows, Results& results);

  LoadOption option_;
  const Source* source_;
  Variable* input_ = nullptr;
  std::vector<Index> nodes_;
  std::vector<std::optional<double>> by_map_;
};

}  // namespace zpost
