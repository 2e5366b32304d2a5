// Chooses the views that show a risk: from where, how close, and whether to cut the model open.
#pragma once

#include <memory>

#include "report/raster.hpp"

namespace zpost {

struct View {
  std::shared_ptr<const Scene> scene;
  /// In CSS pixels.
  Camera camera;
  /// Whether hotter elements hide cooler ones, in place of nearer ones hiding farther ones.
  bool see_through = false;
  /// Where to point at the hottest element.
  Vector3 spot{};
  bool shows_hottest = true;
  /// Whether it enlarges a part of the view before it.
  bool is_close_up = false;
  std::string caption{};
};

/// The whole model, then a second view if the hot spot is small or hidden. None if the model has
/// no extent. `surface` is outer_surface() of the mesh.
std::vector<View> choose_views(const Mesh& mesh, const std::shared_ptr<const Scene>& surface,
                               std::span<const double> shares, Index hottest);

}  // namespace zpost
