#include "report/painting.hpp"

#include <png.h>

#include <algorithm>
#include <boost/archive/iterators/base64_from_binary.hpp>
#include <boost/archive/iterators/transform_width.hpp>
#include <cmath>
#include <zpost/error.hpp>

namespace zpost {
namespace {

/// For print and fine screens.
constexpr double oversampling = 2;

// The palette: each band in shades from full light downwards, then paper and ink.
constexpr std::size_t shades = 24;
constexpr std::size_t paper = (ColourScale::outside + 1) * shades;
constexpr std::size_t ink = paper + 1;
/// A line is this many shades darker than its facet.
constexpr std::size_t line_shades = 9;

/// Whether a darker line would not show on it, so that it gets paler ones.
bool is_dark(std::size_t band) {
  return band + 2 >= ColourScale::steps && band != ColourScale::outside;
}

std::vector<Rgb> palette() {
  std::vector<Rgb> colours;
  for (std::size_t k = 0; k < paper; ++k) {
    const std::size_t band = k / shades;
    const std::size_t shade = k % shades;
    const bool is_pale = shade >= line_shades && is_dark(band);
    for (std::uint8_t& channel : colours.emplace_back(ColourScale::colour(band))) {
      const double value = is_pale ? std::lerp(channel, 255, 0.25)
                                   : channel * (1 - 0.022 * static_cast<double>(shade));
      channel = static_cast<std::uint8_t>(std::lround(value));
    }
  }
  colours.push_back({255, 255, 255});
  colours.push_back({50, 54, 60});
  return colours;
}

std::string png_address(const std::vector<std::uint8_t>& pixels, const Camera& camera) {
  const std::vector<Rgb> colours = palette();
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = static_cast<png_uint_32>(camera.width);
  image.height = static_cast<png_uint_32>(camera.height);
  image.format = PNG_FORMAT_RGB_COLORMAP;
  image.colormap_entries = static_cast<png_uint_32>(colours.size());
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<std::uint8_t> bytes(size);
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, colours.data()) ==
      0) {
    throw Error(std::string("the report's picture could not be encoded: ") + image.message);
  }
  namespace iterators = boost::archive::iterators;
  using Base64 = iterators::base64_from_binary<iterators::transform_width<std::uint8_t*, 6, 8>>;
  return "data:image/png;base64," + std::string(Base64(bytes.data()), Base64(bytes.data() + size)) +
         std::string((3 - size % 3) % 3, '=');
}

class Painter {
 public:
  Painter(const View& view, std::span<const double> shares, const ColourScale& scale)
      : view_(view),
        camera_(view.camera.resampled(oversampling)),
        raster_(render(*view.scene, camera_, view.see_through ? shares : shares.first(0))),
        look_of_(view.scene->elements.size(), Raster::nothing) {
    for (const Index facet : raster_.facets) {
      if (facet == Raster::nothing || look_of_[facet] != Raster::nothing) continue;
      look_of_[facet] = static_cast<Index>(looks_.size());
      looks_.push_back(look_at(facet, scale.band(shares[view.scene->elements[facet]])));
    }
  }

  [[nodiscard]] std::string address() const {
    std::vector<std::uint8_t> pixels;
    for (int row = 0; row < camera_.height; ++row) {
      for (int column = 0; column < camera_.width; ++column) {
        pixels.push_back(static_cast<std::uint8_t>(colour_at(row, column)));
      }
    }
    return png_address(pixels, camera_);
  }

 private:
  enum class Edge : std::uint8_t { none, element, outline };

  struct Look {
    /// Of unit length, and towards the viewer.
    Vector3 normal{0, 0, 1};
    std::size_t band = 0;
    std::size_t shade = 0;
    bool is_dot = false;
    /// Whether its edges would not smother its colour.
    bool is_wide = true;
  };

  [[nodiscard]] Look look_at(Index facet, std::size_t band) const {
    const std::span<const Index> corners = view_.scene->facet(facet);
    if (corners.size() == 1) {
      return {.band = band,
              .shade = band == 0 ? 5U : 0U,
              .is_dot = true,
              .is_wide = view_.scene->dot_spacing > 8 * camera_.pixel};
    }
    // Newell's sum: twice the area, along the normal.
    Vector3 area{};
    double perimeter = 0;
    for (std::size_t k = 0; k < corners.size(); ++k) {
      const Vector3 a = camera_.project(view_.scene->points[corners[k]]);
      const Vector3 b = camera_.project(view_.scene->points[corners[(k + 1) % corners.size()]]);
      for (std::size_t i = 0; i < 3; ++i) {
        area[i] += (a[(i + 1) % 3] - b[(i + 1) % 3]) * (a[(i + 2) % 3] + b[(i + 2) % 3]);
      }
      perimeter += std::hypot(a[0] - b[0], a[1] - b[1]);
    }
    Look look{.band = band, .is_wide = std::abs(area[2]) > 3 * perimeter};
    const double length = std::copysign(std::hypot(area[0], area[1], area[2]), area[2]);
    if (!std::isnormal(length)) return look;
    for (std::size_t i = 0; i < 3; ++i) look.normal[i] = area[i] / length;
    // Strong shading would make one band look like the next, so only the greys get it.
    const bool is_grey = band == 0 || band == ColourScale::outside;
    const double lit = look.normal[2] - 0.25 * look.normal[0] - 0.55 * look.normal[1];
    look.shade =
        static_cast<std::size_t>(std::lround(std::clamp(1 - lit, 0.0, 1.0) * (is_grey ? 12 : 3)));
    return look;
  }

  [[nodiscard]] Edge edge_between(std::size_t p, std::size_t q) const {
    const Index first = raster_.facets[p];
    const Index second = raster_.facets[q];
    if (first == second) return Edge::none;
    const Look& a = looks_[look_of_[first]];
    if (a.is_dot) return a.is_wide ? Edge::element : Edge::none;
    if (second == Raster::nothing) return Edge::outline;
    const Look& b = looks_[look_of_[second]];
    if (q < p) return Edge::none;  // The other pixel draws it.
    if (!view_.see_through) {
      const double cosine =
          a.normal[0] * b.normal[0] + a.normal[1] * b.normal[1] + a.normal[2] * b.normal[2];
      const double step = std::abs(raster_.nearness[p] - raster_.nearness[q]);
      const bool is_jump = step * std::min(a.normal[2], b.normal[2]) > 2;
      if (std::abs(cosine) < 0.7 || is_jump) return Edge::outline;
    }
    return a.is_wide && b.is_wide ? Edge::element : Edge::none;
  }

  [[nodiscard]] std::size_t colour_at(int row, int column) const {
    const auto width = static_cast<std::size_t>(camera_.width);
    const std::size_t pixel = row * width + column;
    if (raster_.facets[pixel] == Raster::nothing) return paper;
    Edge edge = Edge::none;
    if (row > 0 && column > 0 && row + 1 < camera_.height && column + 1 < camera_.width) {
      for (const std::size_t neighbour : {pixel - width, pixel - 1, pixel + 1, pixel + width}) {
        edge = std::max(edge, edge_between(pixel, neighbour));
      }
    }
    const Look& look = looks_[look_of_[raster_.facets[pixel]]];
    if (edge == Edge::outline && !is_dark(look.band)) return ink;
    const bool is_hatch = look.band == ColourScale::outside && (row + column) % 16 == 0;
    return look.band * shades + look.shade + (edge != Edge::none || is_hatch ? line_shades : 0);
  }

  const View& view_;
  Camera camera_;
  Raster raster_;
  /// For each facet that is seen, an index into looks_.
  std::vector<Index> look_of_;
  std::vector<Look> looks_;
};

}  // namespace

std::string paint(const View& view, std::span<const double> shares, const ColourScale& scale) {
  return Painter(view, shares, scale).address();
}

}  // namespace zpost
