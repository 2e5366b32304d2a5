// Which columns of block 523 make which variable.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>
#include <zpost/element.hpp>

#include "post_file.hpp"

namespace zpost::readers::marc {

inline constexpr std::int64_t cauchy_stress_code = 341;

/// Where the values of one layer come from.
struct Column {
  std::size_t index = 0;
  double factor = 1;
  /// For the plastic strain through a thickness, which Marc leaves at 0: the columns of the two in
  /// the plane, whose sum it cancels.
  std::optional<std::array<std::size_t, 2>> cancels{};
};

class PostCodes {
 public:
  PostCodes() = default;
  /// `swap_axes` exchanges 1 and 2. `has_shells` has the layers checked.
  PostCodes(std::vector<PostCode> codes, bool swap_axes, bool has_shells);

  /// The numbers of a shell's stored layers.
  [[nodiscard]] const std::vector<std::int64_t>& layers() const { return layers_; }
  /// Those that some of the types have.
  [[nodiscard]] std::vector<std::string> variables(std::span<const ElementType> types) const;
  /// One for each of the layers of an element of that kind; none if it lacks the variable.
  [[nodiscard]] std::vector<Column> columns(const std::string& variable, Kind kind) const;
  /// The code that gives the stress; 0 if none does.
  [[nodiscard]] std::int64_t stress_code(Kind kind) const;
  /// The column of the thickness, whatever its layer.
  [[nodiscard]] std::optional<std::size_t> thickness() const;
  [[nodiscard]] std::string advice(const std::string& variable) const;

 private:
  struct Quantity;
  static std::span<const Quantity> quantities();
  [[nodiscard]] std::vector<std::int64_t> layers_of(std::int64_t code) const;
  [[nodiscard]] std::vector<Column> columns(std::int64_t code, Kind kind) const;
  [[nodiscard]] std::int64_t first_code(const Quantity& quantity, Kind kind) const;

  std::vector<PostCode> codes_;
  bool swap_axes_ = false;
  std::vector<std::int64_t> layers_{0};
};

}  // namespace zpost::readers::marc
