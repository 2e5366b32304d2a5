#include "host/stage.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "host/contexts.hpp"
#include "host/selection.hpp"

namespace zpost {
namespace {

/// The name of an input that the map does not have anywhere in the region; empty if it has all.
std::string find_lacking(const Stage& stage, std::size_t map) {
  for (const Variable* input : stage.inputs) {
    if (input->has_map(map) && !stage.region->is_outside(input->missing)) continue;
    const Stage* maker = input->maker;
    const bool passed_on = maker != nullptr && maker->selects(map) && !input->has_map(map);
    return passed_on ? maker->lacking : input->name;
  }
  for (const Volumes* volumes : {stage.volumes, stage.mesh_volumes}) {
    if (volumes != nullptr && !volumes->lacking(map).empty()) return volumes->lacking(map);
  }
  return "";
}

/// Settles the region by the inputs' coverage. Returns false if they have nothing in common.
bool cover_region(Stage& stage, std::size_t map) {
  std::vector<std::uint8_t> missing;
  std::string names;
  for (const Variable* input : stage.inputs) {
    if (input->missing.empty()) continue;
    missing.resize(input->missing.size());
    std::transform(missing.begin(), missing.end(), input->missing.begin(), missing.begin(),
                   std::bit_or<>());
    names += (names.empty() ? "" : " or ") + input->name;
  }
  if (stage.region->is_outside(missing)) {
    stage.lacking = names;
    return false;
  }
  stage.region->cover(missing, names, map, *stage.outcome);
  return true;
}

void update_volumes(Stage& stage, std::size_t map, Threads& threads) {
  for (Volumes* volumes : {stage.volumes, stage.mesh_volumes}) {
    if (volumes == nullptr || (!volumes->change_with_map() && !stage.maps_done.empty())) continue;
    volumes->update(map, threads);
    volumes->check(*stage.region, map);
  }
}

void allocate(Stage& stage) {
  const Source& source = stage.source();
  const std::size_t size =
      stage.region->at_nodes() ? source.mesh().node_ids().size() : source.layout().size();
  for (Stage::StateArray& state : stage.states) {
    const std::span<double> values = state.buffer.allocate(size);
    if (state.initial != 0) std::fill(values.begin(), values.end(), state.initial);
  }
  for (Variable* output : stage.outputs) {
    output->buffer.allocate(size);
    output->missing = stage.region->left_out();
  }
}

void report_gaps(const Stage& stage) {
  const Source& source = stage.source();
  const std::string file = source.file().string();
  if (stage.maps_done.empty()) {
    throw Error(fmt::format("none of the selected maps ({}) of {} has {} in {}.{}",
                            ranges_text(stage.maps), file, stage.lacking, stage.region->name(),
                            source.advice(stage.lacking)));
  }
  std::vector<std::size_t> skipped;
  std::set_difference(stage.maps.begin(), stage.maps.end(), stage.maps_done.begin(),
                      stage.maps_done.end(), std::back_inserter(skipped));
  if (!skipped.empty()) {
    stage.outcome->warn(fmt::format("skipped map{} {} of {}, for lack of {}",
                                    skipped.size() > 1 ? "s" : "", ranges_text(skipped), file,
                                    stage.lacking));
  }
  if (!stage.load || stage.load->input() == nullptr) return;
  if (stage.maps_with_zero_load == stage.maps_done.size()) {
    stage.outcome->warn(fmt::format(
        "**load {} is 0 in every map. Check its nodes and its direction", stage.block.load->text));
  }
  if (stage.maps_without_load.empty()) return;
  const std::string& name = stage.load->input()->name;
  if (stage.maps_without_load.size() == stage.maps_done.size()) {
    throw Error(fmt::format("no selected map of {} has {} at the nodes of **load {}.{}", file, name,
                            stage.block.load->text, source.advice(name)));
  }
  stage.outcome->warn(fmt::format("maps {} of {} lack {}, so they have no load",
                                  ranges_text(stage.maps_without_load), file, name));
}

void record_settings(const Stage& stage, std::span<const std::size_t> maps) {
  if (stage.root != &stage && stage.owned) return;  // The root says the same.
  const Region& region = *stage.region;
  const auto whole = [](std::size_t count) { return Value(static_cast<std::int64_t>(count)); };
  Row row{{"results", stage.source().file().string()},
          {"maps", ranges_text(maps)},
          {"region", region.name()},
          {region.at_nodes() ? "nodes" : "elements", whole(region.members())}};
  if (!region.at_nodes()) row.emplace_back("points", whole(region.points()));
  if (const Volumes* volumes = stage.volumes) {
    double total = 0;
    for (const Region::Run& run :
         volumes->values().empty() ? region.runs().first(0) : region.runs()) {
      const std::span<const double> values = volumes->values().subspan(run.first_point, run.points);
      total += std::accumulate(values.begin(), values.end(), 0.0);
    }
    constexpr std::array<const char*, 3> modes{"initial", "deformed", "file"};
    row.emplace_back("volume_mode", modes.at(static_cast<std::size_t>(stage.block.volume)));
    row.emplace_back("volume_mesh", total > 0 ? Value(total / stage.block.symmetry) : Value());
    row.emplace_back("symmetry", stage.block.symmetry);
    row.emplace_back("volume", total > 0 ? Value(total) : Value());
    const std::string thickness = volumes->thickness_text(region);
    if (!thickness.empty()) row.emplace_back("thickness", thickness);
    if (stage.block.thickness && (thickness.empty() || stage.block.volume == VolumeMode::file)) {
      stage.outcome->warn(
          "**thickness has no effect: it is for plane elements and shells, and not "
          "for the solver's own volumes");
    }
    const auto is_ring = [&](const Region::Run& run) {
      return stage.source().mesh().type(run.first).kind == Kind::axisymmetric;
    };
    if (std::any_of(region.runs().begin(), region.runs().end(), is_ring)) {
      row.emplace_back("axes", "1 radial, 2 axial, 3 hoop; volumes and forces of the full circle");
    }
  }
  if (stage.load) row.emplace_back("load", stage.block.load->text);
  stage.outcome->settings.push_back(std::move(row));
}

}  // namespace

const Source& Stage::source() const {
  if (stream == nullptr) throw Error("it gets no maps, so it has no mesh and no region");
  return stream->variables.source();
}

bool Stage::selects(std::size_t map) const {
  return std::binary_search(maps.begin(), maps.end(), map);
}

void Stage::add_needs(std::vector<Variable*>& needed) const {
  needed.insert(needed.end(), inputs.begin(), inputs.end());
  for (const Volumes* used : {volumes, mesh_volumes}) {
    if (used != nullptr) needed.insert(needed.end(), used->inputs().begin(), used->inputs().end());
  }
  if (load && load->input() != nullptr) needed.push_back(load->input());
}

void run_map(Stage& stage, std::size_t map, const Workplace& workplace) {
  stage.call([&] {
    if (const std::string lacking = find_lacking(stage, map); !lacking.empty()) {
      stage.lacking = lacking;
      return;
    }
    if (!cover_region(stage, map)) return;
    update_volumes(stage, map, workplace.threads);
    if (stage.maps_done.empty()) allocate(stage);
    const std::optional<double> load = stage.load ? stage.load->at(map) : std::nullopt;
    if (stage.load && !load) stage.maps_without_load.push_back(map);
    if (load == 0.0) ++stage.maps_with_zero_load;
    call_on_map(stage, map, load, workplace);
    for (Variable* output : stage.outputs) output->map = map;
    stage.maps_done.push_back(map);
  });
}

void finish_stage(Stage& stage, const Workplace& workplace) {
  stage.call([&] {
    if (stage.stream != nullptr) {
      report_gaps(stage);
      record_settings(stage, stage.maps_done);
    }
    call_finish(stage, workplace);
  });
  if (stage.root != &stage) return;
  for (const MaterialUse& use : stage.outcome->materials) {
    for (const UsedCoefficient& used : use.coefficients) {
      if (!used.value.range_was_left()) continue;
      stage.outcome->warn(
          fmt::format("the temperature left the range of the table of {}{} ({:g} to {:g}), "
                      "so its end value was held",
                      used.name, use.label.empty() ? "" : " for " + use.label,
                      used.value.temperatures().front(), used.value.temperatures().back()));
    }
  }
}

void check_stage(Stage& stage, Threads& threads) {
  if (stage.stream == nullptr) return;
  stage.call([&] {
    if (stage.block.volume == VolumeMode::initial) update_volumes(stage, stage.maps[0], threads);
    record_settings(stage, stage.maps);
  });
}

std::vector<double> risk_shares(const Variable& risk) {
  const Stage& stage = *risk.maker;
  std::vector<double> shares(stage.source().mesh().element_ids().size(),
                             std::numeric_limits<double>::quiet_NaN());
  double total = 0;
  for (const Region::Run& run : stage.region->runs()) {
    const std::size_t points = run.points / run.count;
    for (Index k = 0; k < run.count; ++k) {
      const std::size_t first = run.first_point + k * points;
      total += shares[run.first + k] = dot(risk.buffer.values().subspan(first, points),
                                           stage.volumes->values().subspan(first, points));
    }
  }
  for (double& share : shares) share /= total > 0 ? total : 1;
  return shares;
}

}  // namespace zpost
