#include "host/volumes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace zpost {
namespace {

constexpr double unknown = std::numeric_limits<double>::quiet_NaN();

bool has_thickness(Kind kind) {
  return kind == Kind::plane_stress || kind == Kind::plane_strain || kind == Kind::shell;
}

bool has_value(const Variable* variable, std::size_t map, std::size_t member) {
  return variable != nullptr && variable->has_map(map) &&
         (variable->missing.empty() || variable->missing[member] == 0);
}

}  // namespace

Volumes::Volumes(Variables& variables, VolumeMode mode, std::optional<double> thickness,
                 double symmetry)
    : source_(&variables.source()),
      mode_(mode),
      thickness_(thickness),
      symmetry_(symmetry),
      geometries_(source_->mesh().types().begin(), source_->mesh().types().end()) {
  const auto from_file = [&](const std::string& name, bool at_nodes) -> Variable* {
    for (Variable& variable : variables.all()) {
      if (variable.name == name && variable.at_nodes == at_nodes && variable.maker == nullptr) {
        return inputs_.emplace_back(&variable);
      }
    }
    return nullptr;
  };
  if (mode == VolumeMode::file && from_file("ivol", false) == nullptr) {
    throw Error(fmt::format("**volume file needs the solver's point volumes, but {} has none.{}",
                            source_->file().string(), source_->advice("ivol")));
  }
  if (mode != VolumeMode::deformed) return;
  for (std::size_t axis = 0; axis < 3; ++axis) {
    current_[axis] = from_file(fmt::format("COORD{}", axis + 1), true);
    displacement_[axis] = from_file(fmt::format("U{}", axis + 1), true);
  }
  if (inputs_.empty()) {
    throw Error(
        fmt::format("**volume deformed needs displacements or current coordinates, but {} "
                    "has neither.{}",
                    source_->file().string(), source_->advice("U1")));
  }
}

bool Volumes::serves(VolumeMode mode, std::optional<double> thickness, double symmetry) const {
  return !change_with_map() && mode == mode_ && thickness == thickness_ && symmetry == symmetry_;
}

std::string Volumes::lacking(std::size_t map) const {
  const auto present = [&](const Variable* variable) { return variable->has_map(map); };
  if (inputs_.empty() || std::any_of(inputs_.begin(), inputs_.end(), present)) return "";
  return mode_ == VolumeMode::file ? "ivol" : "U1";
}

std::span<const Vector3> Volumes::coordinates() const {
  return moved_.empty() ? source_->mesh().coordinates() : moved_;
}

double Volumes::thickness(Index element) const {
  const Mesh& mesh = source_->mesh();
  const ElementType& type = mesh.type(element);
  if (!has_thickness(type.kind)) return type.shape == Shape::point ? mesh.thickness(element) : 1;
  if (thickness_) return *thickness_;
  return mesh.thickness(element) != 0 || type.kind == Kind::shell ? mesh.thickness(element) : 1;
}

std::string Volumes::thickness_text(const Region& region) const {
  double least = std::numeric_limits<double>::infinity();
  double most = 0;
  bool assumed = false;
  for (const Region::Run& run : region.runs()) {
    if (!has_thickness(source_->mesh().type(run.first).kind)) continue;
    for (Index e = run.first; e < run.first + run.count; ++e) {
      least = std::min(least, thickness(e));
      most = std::max(most, thickness(e));
      assumed = assumed || source_->mesh().thickness(e) == 0;
    }
  }
  if (most == 0) return "";
  if (mode_ == VolumeMode::file) return "as in the solver's volumes";
  return fmt::format("{:.7g}{} ({})", least, most > least ? fmt::format(" to {:.7g}", most) : "",
                     thickness_ ? "**thickness"
                     : assumed  ? "assumed where the file gives none; **thickness sets it"
                                : "from the file");
}

void Volumes::move_nodes(std::size_t map) {
  const std::span<const Vector3> initial = source_->mesh().coordinates();
  moved_.resize(initial.size());
  const auto flat = [](const ElementType& type) {
    return type.kind != Kind::solid && type.kind != Kind::shell;
  };
  const bool plane =
      std::all_of(source_->mesh().types().begin(), source_->mesh().types().end(), flat);
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t n = 0; n < initial.size(); ++n) {
      if (plane && axis == 2) {
        moved_[n][axis] = initial[n][axis];
      } else if (has_value(current_[axis], map, n)) {
        moved_[n][axis] = current_[axis]->buffer.values()[n];
      } else {
        moved_[n][axis] = has_value(displacement_[axis], map, n)
                              ? initial[n][axis] + displacement_[axis]->buffer.values()[n]
                              : unknown;
      }
    }
  }
}

void Volumes::compute(Index first, Index end) {
  const Mesh& mesh = source_->mesh();
  const PointLayout& layout = source_->layout();
  const std::span<const Vector3> positions = coordinates();
  std::vector<Vector3> nodes;
  std::vector<double> points;
  double* volume = buffer_.values().data() + layout.offsets()[first];
  for (Index e = first; e < end; ++e) {
    const ElementType& type = mesh.type(e);
    if (mode_ == VolumeMode::file) {
      const bool usable = has_value(inputs_[0], inputs_[0]->map, e) && type.kind != Kind::shell;
      for (std::size_t p = layout.offsets()[e]; p < layout.offsets()[e + 1]; ++p) {
        *volume++ = usable ? symmetry_ * inputs_[0]->buffer.values()[p] : unknown;
      }
      continue;
    }
    nodes.clear();
    for (const Index node : mesh.nodes(e)) nodes.push_back(positions[node]);
    points.resize(type.rule.size());
    geometries_[mesh.type_index(e)].volumes(nodes, points);
    const double factor = symmetry_ * thickness(e);
    for (const double point : points) {
      for (const ShellLevel& level : layout.levels(e)) *volume++ = factor * point * level.share;
    }
  }
}

void Volumes::update(std::size_t map, Threads& threads) {
  if (!change_with_map() && !values().empty()) return;
  buffer_.allocate(source_->layout().size());
  if (mode_ == VolumeMode::deformed) move_nodes(map);
  constexpr std::size_t batch = 2048;
  const std::size_t elements = source_->mesh().element_ids().size();
  threads.parallel_for((elements + batch - 1) / batch, [&](std::size_t k) {
    compute(static_cast<Index>(k * batch), static_cast<Index>(std::min(elements, (k + 1) * batch)));
  });
}

void Volumes::check(const Region& region, std::size_t map) const {
  for (const Region::Run& run : region.runs()) {
    for (std::size_t p = 0; p < run.points; ++p) {
      const double volume = values()[run.first_point + p];
      if (volume > 0 && std::isfinite(volume)) continue;
      refuse(run.first + static_cast<Index>(p / (run.points / run.count)), run.first_point + p,
             map);
    }
  }
}

void Volumes::refuse(Index element, std::size_t point, std::size_t map) const {
  const Mesh& mesh = source_->mesh();
  const ElementType& type = mesh.type(element);
  const std::string name = fmt::format("element {} ({}) of {}", mesh.element_ids()[element],
                                       type.name, source_->file().string());
  if (type.kind == Kind::shell && mode_ == VolumeMode::file) {
    throw Error(name + " is a shell, for which **volume file does not work. Use **thickness");
  }
  if (type.kind == Kind::shell && thickness(element) == 0) {
    throw Error(name + " is a shell with no thickness. Give it with **thickness");
  }
  if (mode_ == VolumeMode::file || type.shape == Shape::point) {
    throw Error(fmt::format("the file gives {} no positive volume at point {} in map {}.{}", name,
                            source_->layout().name_of(point).point, map, source_->advice("ivol")));
  }
  for (const Index node : mesh.nodes(element)) {
    const Vector3& position = coordinates()[node];
    if (std::isfinite(position[0] + position[1] + position[2])) continue;
    throw Error(
        fmt::format("**volume deformed needs the position of node {} of {}, but map {} has "
                    "no finite one.{}",
                    mesh.node_ids()[node], name, map, source_->advice("U1")));
  }
  throw Error(
      fmt::format("{} is inverted or flat{}: its volume at point {} is {:.3g}. Check its "
                  "node order and shape{}, or leave it out by **elset",
                  name, change_with_map() ? fmt::format(" in map {}", map) : "",
                  source_->layout().name_of(point).point, values()[point] / symmetry_,
                  type.kind == Kind::axisymmetric ? " and that its radius is positive" : ""));
}

}  // namespace zpost
