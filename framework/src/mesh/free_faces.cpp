#include <algorithm>
#include <limits>
#include <tuple>
#include <zpost/mesh.hpp>

namespace zpost {

std::vector<ElementFace> free_faces(const Mesh& mesh) {
  // A face is known by its distinct corners, so a collapsed brick's face matches a wedge's.
  struct Candidate {
    std::array<Index, 4> corners;
    ElementFace face;
  };
  constexpr Index unused = std::numeric_limits<Index>::max();
  std::vector<Candidate> candidates;
  for (Index e = 0; e < mesh.element_ids().size(); ++e) {
    const std::span<const Face> sides = faces(mesh.type(e).shape);
    for (std::size_t f = 0; f < sides.size(); ++f) {
      std::array<Index, 4> corners{unused, unused, unused, unused};
      std::size_t distinct = 0;
      for (std::size_t k = 0; k < corner_count(sides[f].shape); ++k) {
        const Index node = mesh.nodes(e)[sides[f].nodes.at(k)];
        if (std::count(corners.begin(), corners.end(), node) == 0) corners.at(distinct++) = node;
      }
      std::sort(corners.begin(), corners.end());
      if (distinct > dimension(sides[f].shape)) {
        candidates.push_back({corners, {e, static_cast<std::uint8_t>(f)}});
      }
    }
  }
  std::sort(candidates.begin(), candidates.end(),
            [](const Candidate& a, const Candidate& b) { return a.corners < b.corners; });

  std::vector<ElementFace> result;
  for (std::size_t i = 0; i < candidates.size(); ++i) {
    const auto same = [&](std::size_t j) {
      return j < candidates.size() && candidates[j].corners == candidates[i].corners;
    };
    if (!same(i - 1) && !same(i + 1)) result.push_back(candidates[i].face);
  }
  std::sort(result.begin(), result.end(), [](const ElementFace& a, const ElementFace& b) {
    return std::tie(a.element, a.face) < std::tie(b.element, b.face);
  });
  return result;
}

}  // namespace zpost
