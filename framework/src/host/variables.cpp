#include "host/variables.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace zpost {

using Origin = Variable::Origin;

Variables::Variables(std::shared_ptr<Source> source) : source_(std::move(source)) {
  for (const bool at_nodes : {false, true}) {
    add({"", at_nodes, Origin::zero});
    for (const char* name : {"X1", "X2", "X3"}) add({name, at_nodes, Origin::position});
    const Catalog& catalog = source_->catalog();
    for (const std::string& name : at_nodes ? catalog.node_variables : catalog.point_variables) {
      add({name, at_nodes, Origin::file});
    }
  }
  add({"dV", false, Origin::volume});
}

Variable* Variables::find(const std::string& name, bool at_nodes, const Stage* scope) {
  const auto found = std::find_if(variables_.rbegin(), variables_.rend(), [&](const Variable& v) {
    return v.name == name && v.at_nodes == at_nodes && (v.scope == nullptr || v.scope == scope);
  });
  return found == variables_.rend() || name.empty() ? nullptr : &*found;
}

Variable& Variables::get(const std::string& name, bool at_nodes, const Stage* scope) {
  if (Variable* variable = find(name, at_nodes, scope)) return *variable;
  if (find(name, !at_nodes, scope) != nullptr) {
    throw Error(at_nodes
                    ? fmt::format("{} is at the integration points, but **file node is in "
                                  "force. Write **file integ",
                                  name)
                    : fmt::format("{} is at the nodes. Local processes work there under **file "
                                  "node; nodal values are not integrated",
                                  name));
  }
  std::vector<std::string> known;
  for (const Variable& variable : variables_) {
    if (find(variable.name, at_nodes, scope) == &variable) known.push_back(variable.name);
  }
  throw Error(fmt::format("{} has no variable {} at its {}, and no earlier process makes it. {}{}",
                          source_->file().string(), name, at_nodes ? "nodes" : "integration points",
                          suggest(name, known), source_->advice(name)));
}

Variable& Variables::zero(bool at_nodes) {
  return *std::find_if(variables_.begin(), variables_.end(), [&](const Variable& variable) {
    return variable.origin == Origin::zero && variable.at_nodes == at_nodes;
  });
}

std::span<double> Variables::allocate(Variable& variable) const {
  return variable.buffer.allocate(variable.at_nodes ? source_->mesh().node_ids().size()
                                                    : source_->layout().size());
}

void Variables::fill_position(Variable& variable) const {
  const Mesh& mesh = source_->mesh();
  const auto axis = static_cast<std::size_t>(variable.name[1] - '1');
  auto value = allocate(variable).begin();
  if (variable.at_nodes) {
    for (const Vector3& position : mesh.coordinates()) *value++ = position.at(axis);
    return;
  }
  const std::vector<ElementGeometry> geometries(mesh.types().begin(), mesh.types().end());
  std::vector<Vector3> nodes;
  std::vector<Vector3> points;
  for (Index e = 0; e < mesh.element_ids().size(); ++e) {
    nodes.clear();
    for (const Index node : mesh.nodes(e)) nodes.push_back(mesh.coordinates()[node]);
    points.resize(mesh.type(e).rule.size());
    geometries[mesh.type_index(e)].positions(nodes, points);
    for (const Vector3& point : points) {
      value = std::fill_n(value, source_->layout().levels(e).size(), point.at(axis));
    }
  }
}

void Variables::load(std::size_t map, const std::vector<Variable*>& needed) {
  const PointLayout& layout = source_->layout();
  std::vector<Variable*> targets;
  std::vector<Field> fields;
  for (Variable* variable : needed) {
    if (variable->origin == Origin::zero) allocate(*variable);
    if (variable->origin == Origin::position && variable->buffer.values().empty()) {
      fill_position(*variable);
    }
    if (variable->origin != Origin::file ||
        std::count(targets.begin(), targets.end(), variable) > 0) {
      continue;
    }
    Field& field =
        fields.emplace_back(Field{variable->name, variable->at_nodes, allocate(*variable)});
    if (!field.at_nodes && layout.differs_from_file()) {
      if (stored_.size() < fields.size()) stored_.resize(fields.size());
      field.values = stored_[targets.size()].allocate(source_->mesh().value_offsets().back());
    }
    targets.push_back(variable);
  }
  if (fields.empty()) return;
  source_->read(map, fields);
  for (std::size_t k = 0; k < fields.size(); ++k) {
    Field& field = fields[k];
    Variable& variable = *targets[k];
    variable.map = field.found ? map : 0;
    if (std::all_of(field.missing.begin(), field.missing.end(), std::logical_not<>())) {
      field.missing.clear();
    }
    variable.missing = std::move(field.missing);
    if (field.found && !field.at_nodes && layout.differs_from_file()) {
      layout.interpolate(field.values, variable.buffer.values());
    }
  }
}

}  // namespace zpost
