#include "element_types.hpp"

#include <array>
#include <numeric>
#include <string_view>

#include "common/mirror.hpp"

namespace zpost::readers::zset {
namespace {

using enum Shape;

struct Entry {
  std::string_view name;  ///< cax is listed as c2d.
  Shape shape;
  std::size_t nodes;
  std::size_t points;
};

// clang-format off
constexpr auto entries = std::to_array<Entry>({
    {"c2d3", tri3, 3, 3},       {"c2d3r", tri3, 3, 1},
    {"c2d4", quad4, 4, 4},      {"c2d4r", quad4, 4, 1},
    {"c2d6", tri6, 6, 6},       {"c2d6r", tri6, 6, 3},
    {"c2d8", quad8, 8, 9},      {"c2d8r", quad8, 8, 4},
    {"c3d4", tet4, 4, 4},       {"c3d4r", tet4, 4, 1},
    {"c3d10", tet10, 10, 5},    {"c3d10r", tet10, 10, 1},   {"c3d10_4", tet10, 10, 4},
    {"c3d6", wedge6, 6, 6},     {"c3d6r", wedge6, 6, 2},
    {"c3d15", wedge15, 15, 18}, {"c3d15r", wedge15, 15, 6}, {"c3d15_9", wedge15, 15, 9},
    {"c3d8", hex8, 8, 8},       {"c3d8r", hex8, 8, 1},
    {"c3d20", hex20, 20, 27},   {"c3d20r", hex20, 20, 8},
    {"c3d5", none, 5, 5},       {"c3d13", none, 13, 27},    {"c3d13r", none, 13, 5}});
// clang-format on

/// Z-set goes round a quadratic element's face, taking corners and mid-side nodes as they come.
std::vector<std::size_t> node_order(Shape shape) {
  switch (shape) {
    case tri6:
      return {0, 2, 4, 1, 3, 5};
    case quad8:
      return {0, 2, 4, 6, 1, 3, 5, 7};
    case tet10:
      return {0, 1, 2, 9, 3, 4, 5, 6, 7, 8};
    case wedge15:
      return {0, 2, 4, 9, 11, 13, 1, 3, 5, 10, 12, 14, 6, 7, 8};
    case hex20:
      return {0, 2, 4, 6, 12, 14, 16, 18, 1, 3, 5, 7, 13, 15, 17, 19, 8, 9, 10, 11};
    default:
      std::vector<std::size_t> order(node_count(shape));
      std::iota(order.begin(), order.end(), 0);
      return order;
  }
}

std::vector<QuadraturePoint> rule(const Entry& entry) {
  if (entry.shape == none) return {};
  if (entry.shape == tet10 && entry.points == 5) {
    // The fifth point, at the centre, has the weight -4/5, which can make a risk negative. It is
    // left out, and each outer point stands for a quarter.
    constexpr double a = 1. / 2;
    constexpr double b = 1. / 6;
    constexpr double weight = 1. / 24;
    return {{{b, b, b}, weight}, {{a, b, b}, weight}, {{b, a, b}, weight}, {{b, b, a}, weight}};
  }
  const std::vector<QuadraturePoint> usual = gauss_rule(entry.shape, entry.points);
  // In a quadrilateral the second coordinate varies fastest, though in a brick the first does.
  return entry.shape == quad4 || entry.shape == quad8 ? mirrored_rule(usual) : usual;
}

}  // namespace

ZsetType find_type(const std::string& name) {
  const bool is_ring = name.starts_with("cax");
  const std::string listed = is_ring ? "c2d" + name.substr(3) : name;
  for (const Entry& entry : entries) {
    if (entry.name != listed) continue;
    // The name does not tell plane stress from plane strain: see settle_plane_kind().
    const Kind kind = entry.shape == none           ? Kind::unknown
                      : dimension(entry.shape) == 3 ? Kind::solid
                      : is_ring                     ? Kind::axisymmetric
                                                    : Kind::plane_strain;
    const bool seen = name == "c2d4" || name == "c3d8" || name == "c3d10";
    return {{name, entry.shape, kind, rule(entry)},
            entry.nodes,
            entry.points,
            node_order(entry.shape),
            seen || entry.points == 1 || entry.shape == none};
  }
  return {{name}};
}

}  // namespace zpost::readers::zset
