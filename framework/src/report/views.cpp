#include "report/views.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "report/svg.hpp"

namespace zpost {
namespace {

constexpr int half_width = svg::page_width / 2 - 8;
constexpr int full_height = 330;
constexpr double margin = 12;

/// Along an axis, with the other two in their usual places.
Orientation along(std::size_t axis) {
  constexpr std::array<Orientation, 3> orientations{{{{{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}},
                                                     {{{1, 0, 0}, {0, 0, 1}, {0, -1, 0}}},
                                                     {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}}}};
  return orientations.at(axis);
}

Orientation rotated(Orientation orientation, std::size_t from, std::size_t towards, double angle) {
  for (std::size_t i = 0; i < 3; ++i) {
    const double a = orientation[from][i];
    const double b = orientation[towards][i];
    orientation[from][i] = std::cos(angle) * a + std::sin(angle) * b;
    orientation[towards][i] = std::cos(angle) * b - std::sin(angle) * a;
  }
  return orientation;
}

/// One from each octant, all nearer to that axis than to the others.
std::vector<Orientation> oblique_views(std::size_t axis) {
  std::vector<Orientation> views;
  for (const double elevation : {0.45, -0.45}) {
    for (const double azimuth : {0.55, -0.55, 2.59, -2.59}) {
      views.push_back(rotated(rotated(along(axis), 2, 0, azimuth), 2, 1, elevation));
    }
  }
  return views;
}

Box turned_box(const Scene& scene, const Orientation& orientation) {
  Box box;
  for (const Index point : scene.corners) box.add(turned(orientation, scene.points[point]));
  return box;
}

/// Shows all of the scene, with no more height than that needs.
Camera fit(const Scene& scene, const Orientation& orientation, int width) {
  const Box box = turned_box(scene, orientation);
  const Vector3 size = box.size();
  const double pixel =
      std::max(size[0] / (width - 2 * margin), size[1] / (full_height - 2 * margin));
  const double height = width == half_width ? full_height : size[1] / pixel + 2 * margin;
  return {orientation, box.centre(), pixel, width, static_cast<int>(std::lround(height))};
}

class Chooser {
 public:
  Chooser(const Mesh& mesh, std::shared_ptr<const Scene> surface, std::span<const double> shares,
          Index hottest)
      : mesh_(mesh),
        surface_(std::move(surface)),
        shares_(shares),
        hottest_(hottest),
        spot_(centre_of(mesh, hottest)) {
    Box box;
    for (const Index node : mesh.nodes(hottest)) box.add(mesh.coordinates()[node]);
    Vector3 size = box.size();
    std::sort(size.begin(), size.end());
    spot_size_ =
        size[1] > 0 ? std::sqrt(size[1] * size[2]) : std::max(size[2], surface_->dot_spacing);
    const Vector3 extent = surface_->box.size();
    for (const std::size_t axis : {1, 0}) {
      if (extent[axis] < 0.99 * extent[thinnest_]) thinnest_ = axis;
    }
    is_flat_ = extent[thinnest_] <= 1e-6 * std::hypot(extent[0], extent[1], extent[2]);
  }

  [[nodiscard]] std::vector<View> views() const {
    View whole = whole_view();
    const Vector3 size = turned_box(*surface_, whole.camera.orientation).size();
    // The views of a long model go one above the other, else side by side.
    const int width = size[0] > 1.7 * size[1] ? svg::page_width : half_width;
    whole.camera = fit(*surface_, whole.camera.orientation, width);
    View second = whole.shows_hottest ? whole : opened(whole, width);
    const bool zoomed = zoom(second);
    if (whole.shows_hottest && !zoomed) {
      whole.camera = fit(*surface_, whole.camera.orientation, svg::page_width);
      return {whole};
    }
    second.is_close_up = whole.shows_hottest;
    if (second.is_close_up) second.caption = "The hot spot";
    if (zoomed) second.caption += ", enlarged";
    return {whole, second};
  }

 private:
  /// Parts of a picture's area.
  struct Coverage {
    double hottest = 0;
    double hot = 0;
    /// With each pixel counted by its element's share.
    double weighted = 0;
  };

  [[nodiscard]] Coverage look(const View& view) const {
    const Raster raster = render(*view.scene, view.camera.resampled(0.5),
                                 view.see_through ? shares_ : std::span<const double>());
    const double pixel = 1 / static_cast<double>(raster.facets.size());
    Coverage coverage;
    for (const Index facet : raster.facets) {
      if (facet == Raster::nothing) continue;
      const Index element = view.scene->elements[facet];
      coverage.hottest += element == hottest_ ? pixel : 0;
      coverage.hot += shares_[element] > shares_[hottest_] / 10 ? pixel : 0;
      coverage.weighted += shares_[element] > 0 ? shares_[element] * pixel : 0;
    }
    return coverage;
  }

  /// Its spot is on the face of the hottest element that shows best, if any shows.
  [[nodiscard]] View outside_view(const Orientation& orientation) const {
    View view{.scene = surface_,
              .camera = fit(*surface_, orientation, half_width),
              .spot = spot_,
              .shows_hottest = false};
    double most_seen = 0;
    for (std::size_t facet = 0; facet < surface_->elements.size(); ++facet) {
      if (surface_->elements[facet] != hottest_) continue;
      Box box;
      for (const Index point : surface_->facet(facet))
        box.add(turned(orientation, surface_->points[point]));
      const double pixel = std::max(box.size()[0], box.size()[1]) / 200;
      const double seen =
          pixel * pixel * look({surface_, {orientation, box.centre(), pixel, 200, 200}}).hottest;
      if (seen <= 1.1 * most_seen) continue;
      most_seen = seen;
      view.spot = mean_of(surface_->points, surface_->facet(facet));
      view.shows_hottest = true;
    }
    return view;
  }

  [[nodiscard]] View whole_view() const {
    const bool dots = mesh_.type(hottest_).shape == Shape::point;
    if (is_flat_ || dots) {
      return {.scene = surface_,
              .camera = {is_flat_ ? along(thinnest_) : oblique_views(thinnest_)[0]},
              .see_through = dots,
              .spot = spot_,
              .caption = dots ? "The points, the hotter in front" : "The whole mesh"};
    }
    View best;
    double best_score = -1;
    for (const Orientation& orientation : oblique_views(thinnest_)) {
      const View view = outside_view(orientation);
      const double score = look(view).weighted * view.camera.pixel * view.camera.pixel;
      // An earlier, more usual, view stays unless this one is clearly better.
      if (view.shows_hottest == best.shows_hottest ? score > 1.1 * best_score
                                                   : view.shows_hottest || best_score < 0) {
        best = view;
        best_score = score;
      }
    }
    best.caption =
        best.shows_hottest ? "The outer faces" : "The outer faces, which hide the hot spot";
    return best;
  }

  [[nodiscard]] View opened(const View& whole, int width) const {
    if (dimension(mesh_.type(hottest_).shape) != 3) {
      return {.scene = surface_,
              .camera = whole.camera,
              .see_through = true,
              .spot = spot_,
              .caption = "Seen through, the hotter in front"};
    }
    const auto cut = std::make_shared<const Scene>(section(mesh_, thinnest_, spot_[thinnest_]));
    const double level = std::abs(spot_[thinnest_]) < 1e-6 * spot_size_ ? 0 : spot_[thinnest_];
    return {.scene = cut,
            .camera = fit(*cut, along(thinnest_), width),
            .spot = spot_,
            .caption = fmt::format("The section at X{} = {:.5g}", thinnest_ + 1, level)};
  }

  /// Goes closer until the hot elements fill enough of the picture. Returns whether it had to.
  bool zoom(View& view) const {
    constexpr double least_elements_across = 9;
    const double closest = least_elements_across * spot_size_ / half_width;
    Camera& camera = view.camera;
    const auto can_go_closer = [&] { return camera.pixel / 2 > closest && closest > 0; };
    if (!can_go_closer() || look(view).hot > 0.04) return false;
    if (camera.width != half_width) camera.height = 240;
    const Box box = turned_box(*view.scene, camera.orientation);
    const Vector3 spot = turned(camera.orientation, view.spot);
    do {
      camera.pixel /= 2;
      // On the spot, but with little empty space beyond the model.
      for (std::size_t i = 0; i < 2; ++i) {
        const double reach =
            ((i == 0 ? camera.width : camera.height) / 2.0 - margin) * camera.pixel;
        camera.centre[i] =
            box.size()[i] <= 2 * reach
                ? box.centre()[i]
                : std::min(std::max(spot[i], box.low[i] + reach), box.high[i] - reach);
      }
    } while (can_go_closer() && look(view).hot < 0.08);
    return true;
  }

  const Mesh& mesh_;
  std::shared_ptr<const Scene> surface_;
  std::span<const double> shares_;
  Index hottest_;
  Vector3 spot_;
  double spot_size_ = 0;
  std::size_t thinnest_ = 2;
  bool is_flat_ = false;
};

}  // namespace

std::vector<View> choose_views(const Mesh& mesh, const std::shared_ptr<const Scene>& surface,
                               std::span<const double> shares, Index hottest) {
  const Vector3 extent = surface->box.size();
  if (!std::isnormal(extent[0] + extent[1] + extent[2])) return {};
  return Chooser(mesh, surface, shares, hottest).views();
}

}  // namespace zpost
