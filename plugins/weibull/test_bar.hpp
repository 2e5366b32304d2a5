// The bar that strengths were measured on: `*specimen`.
#pragma once

#include <zpost/declaration.hpp>

namespace zpost::plugins {

class TestBar {
 public:
  /// `tension VOLUME`, `tension b d L`, `bend3 b d L` or `bend4 b d L l`.
  explicit TestBar(Arguments& words);

  [[nodiscard]] bool is_bent() const { return kind_ != "tension"; }
  /// The volume that has the same risk under the bar's largest stress throughout.
  [[nodiscard]] double effective_volume(double m) const;
  [[nodiscard]] std::string text() const;

 private:
  std::string kind_;
  std::vector<double> sizes_;
};

}  // namespace zpost::plugins
