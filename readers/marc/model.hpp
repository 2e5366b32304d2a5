// The post files of one run as one model.
#pragma once

#include <memory>
#include <vector>
#include <zpost/reader.hpp>

#include "post_codes.hpp"
#include "post_file.hpp"

namespace zpost::readers::marc {

/// One file's part of the mesh.
struct Domain {
  std::unique_ptr<PostFile> file{};
  Index first_element = 0;
  std::vector<Index> nodes{};  ///< In the file's order.
};

struct Model {
  std::vector<Domain> domains{};
  const Mesh* mesh = nullptr;
  PostCodes codes{};
  /// In an axisymmetric model Marc's x is the axis and its y the radius.
  bool swap_axes = false;
  /// 1 for the nodes that carry a pressure and no displacement; empty if there are none.
  std::vector<std::uint8_t> pressure_nodes{};
  /// Whether the plane elements and shells have more than one geometric property.
  bool has_several_geometries = false;
};

/// The file itself, or all files of its decomposed run, with the increments that they share.
std::vector<Domain> open_domains(const std::filesystem::path& path, Catalog& catalog,
                                 ReaderContext& context);

/// Fills and closes the catalog's mesh.
Model build_model(std::vector<Domain> domains, Catalog& catalog, ReaderContext& context);

/// One variable, and for each element type its column in each layer.
struct PointTarget {
  std::span<double> values{};
  std::vector<std::vector<Column>> columns{};
};

/// Returns false if the increment has no values at points.
bool read_points(const Model& model, std::size_t map, std::span<const PointTarget> targets,
                 ReaderContext& context);

/// In zpost's axes, by node index. Empty if the increment lacks them.
std::vector<Vector3> read_displacements(const Model& model, std::size_t map);
std::vector<Vector3> read_reactions(const Model& model, std::size_t map, ReaderContext& context);

/// Warns if the strains are large and the stress of `code` need not be Cauchy's.
void check_stress_measure(const Model& model, std::int64_t code, ReaderContext& context);

/// Sets the thickness where the file gives one, and holds the mesh against Marc's total volume.
void check_volume(const Model& model, Catalog& catalog, ReaderContext& context);

}  // namespace zpost::readers::marc
