#include "output/vtu_series.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace zpost {
namespace {

/// Sets `result` for each element or node of the variable's region to `reduce(first, count)` of its
/// points.
template <class Reduce>
void reduce_members(const Variable& variable, Threads& threads, std::span<double> result,
                    const Reduce& reduce) {
  const std::span<const Region::Run> runs = variable.maker->region->runs();
  threads.parallel_for(runs.size(), [&](std::size_t r) {
    const std::size_t points = runs[r].points / runs[r].count;
    for (Index k = 0; k < runs[r].count; ++k) {
      result[runs[r].first + k] = reduce(runs[r].first_point + k * points, points);
    }
  });
}

/// A local process accepts inverted and flat elements, so the volumes may be negative or all 0.
double weighted_mean(std::span<const double> values, std::span<const double> volumes) {
  double total = 0;
  for (const double volume : volumes) total += std::abs(volume);
  double mean = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    mean += values[i] * (total > 0 ? std::abs(volumes[i]) / total : 1 / double(values.size()));
  }
  return mean;
}

}  // namespace

VtuSeries::VtuSeries(const Plan& plan) : shared_(plan.shared()) {
  for (Stage* root : plan.roots()) {
    if (root->stream == nullptr) continue;
    stream_ = root->stream;
    for (const std::size_t map : root->maps) files_.try_emplace(map);
  }
  if (stream_ == nullptr) {
    shared_.host.warnings.add(
        "***data_output vtu writes nothing, as no process has a field to show. Add one that "
        "makes a variable from the deck's results");
    return;
  }
  const std::string& name = shared_.deck.output_name;
  collection_ = shared_.files.reserve(name + ".pvd");
  for (auto& [map, path] : files_) {
    path = shared_.files.reserve(fmt::format("{}_{:04}.vtu", name, map));
  }
  choose_variables();
}

void VtuSeries::choose_variables() {
  std::vector<const Variable*> made;
  std::multiset<std::pair<bool, std::string>> names{{true, "U"}, {true, "node_id"}};
  for (Variable& variable : stream_->variables.all()) {
    for (std::size_t axis = 0; axis < 3 && variable.at_nodes && variable.maker == nullptr; ++axis) {
      if (variable.name == fmt::format("U{}", axis + 1)) displacement_[axis] = &variable;
    }
    if (variable.maker == nullptr || variable.scope != nullptr) continue;
    variable.is_wanted = variable.maker->is_active = true;
    made.push_back(&variable);
    names.emplace(variable.at_nodes, variable.name);
  }
  for (const Variable* variable : made) {
    std::string name = variable->name;
    if (names.count({variable->at_nodes, name}) > 1) {
      do name.insert(0, variable->maker->outcome->label + ".");
      while (names.contains({variable->at_nodes, name}));
      names.emplace(variable->at_nodes, name);
    }
    variables_.emplace_back(name, variable);
  }
}

bool VtuSeries::takes(const Stream& stream, std::size_t map) const {
  return &stream == stream_ && files_.contains(map);
}

std::set<std::size_t> VtuSeries::maps(const Stream& stream) const {
  std::set<std::size_t> numbers;
  for (const auto& [map, path] : files_) {
    if (takes(stream, map)) numbers.insert(map);
  }
  return numbers;
}

void VtuSeries::add_needs(const Stream& stream, std::size_t map,
                          std::vector<Variable*>& needed) const {
  for (Variable* component : displacement_) {
    if (component != nullptr && takes(stream, map)) needed.push_back(component);
  }
}

void VtuSeries::fill_displacement(std::size_t map, std::span<double> values) const {
  const Source& source = stream_->variables.source();
  for (std::size_t axis = 0; axis < 3; ++axis) {
    // The file of a plane model may have no third component, which is 0 wherever the first is
    // known.
    const bool is_zero = axis == 2 && displacement_[2] == nullptr;
    const Variable* component = displacement_[is_zero ? 0 : axis];
    if (component == nullptr || !component->has_map(map)) continue;
    for (std::size_t n = 0; n < values.size() / 3; ++n) {
      if (!component->missing.empty() && component->missing[n] != 0) continue;
      const double value = values[3 * n + axis] = is_zero ? 0 : component->buffer.values()[n];
      if (std::isfinite(value)) continue;
      throw Error({source.file()},
                  fmt::format("{} is not finite ({}) at node {}, map {}. Did the solver diverge, "
                              "or is the file damaged?",
                              component->name, value, source.mesh().node_ids()[n], map));
    }
  }
}

const Volumes& VtuSeries::volumes_of(const Variable& variable) {
  if (variable.maker->volumes != nullptr) return *variable.maker->volumes;
  if (!initial_volumes_) {
    // Thickness and symmetry cancel in an element's mean.
    initial_volumes_.emplace(stream_->variables, VolumeMode::initial, 1.0, 1.0);
    initial_volumes_->update(0, shared_.host.threads);
  }
  return *initial_volumes_;
}

void VtuSeries::add_arrays(const std::string& name, const Variable& variable, std::size_t map,
                           std::vector<VtuArray>& arrays) {
  // Every file has every array, since ParaView takes their list from the first.
  const auto add = [&](const char* suffix, std::function<void(std::span<double>)> fill) {
    if (!variable.has_map(map)) fill = [](std::span<double>) {};
    arrays.push_back({name + suffix, variable.at_nodes, 1, std::move(fill)});
  };
  const std::span<const double> values = variable.buffer.values();
  add(variable.at_nodes ? "" : "_max", [this, &variable, values](std::span<double> result) {
    reduce_members(variable, shared_.host.threads, result, [&](std::size_t first, std::size_t n) {
      return *std::max_element(&values[first], &values[first] + n);
    });
  });
  if (variable.at_nodes) return;
  add("_mean", [this, &variable, values](std::span<double> result) {
    const std::span<const double> volumes = volumes_of(variable).values();
    reduce_members(variable, shared_.host.threads, result, [&](std::size_t first, std::size_t n) {
      return weighted_mean(values.subspan(first, n), volumes.subspan(first, n));
    });
  });
  if (!variable.is_risk) return;
  add("_share", [&variable](std::span<double> result) {
    const std::vector<double> shares = risk_shares(variable);
    std::copy(shares.begin(), shares.end(), result.begin());
  });
}

void VtuSeries::write(const Stream& stream, std::size_t map) {
  if (!takes(stream, map)) return;
  std::vector<VtuArray> arrays;
  if (displacement_ != decltype(displacement_){}) {
    arrays.push_back(
        {"U", true, 3, [this, map](std::span<double> values) { fill_displacement(map, values); }});
  }
  for (const auto& [name, variable] : variables_) add_arrays(name, *variable, map, arrays);
  const Source& source = stream.variables.source();
  const std::filesystem::path& path = files_.at(map);
  write_vtu(shared_.files.open(path), source.mesh(), map, source.catalog().maps[map - 1].time,
            arrays);
  shared_.files.close(path);
}

void VtuSeries::finish() {
  if (stream_ == nullptr) return;
  std::vector<PvdEntry> entries;
  bool time_rises = true;
  for (const auto& [map, path] : files_) {
    const double time = stream_->variables.source().catalog().maps[map - 1].time;
    time_rises = time_rises && (entries.empty() || time > entries.back().timestep);
    entries.push_back({time, path.filename().string()});
  }
  // ParaView would lay maps of one time over each other, and sort the others.
  if (!time_rises) {
    auto entry = entries.begin();
    for (const auto& [map, path] : files_) (entry++)->timestep = static_cast<double>(map);
    shared_.host.warnings.add(fmt::format(
        "the time does not rise from each map to the next, so the time steps of {} are the "
        "numbers of the maps",
        collection_.filename().string()));
  }
  write_pvd(shared_.files.open(collection_), entries);
}

}  // namespace zpost
