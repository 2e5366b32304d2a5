#include "host/contexts.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <ostream>

#include "material/yaml_form.hpp"
#include "material/zset_form.hpp"
#include "output/describe.hpp"
#include "text/internal.hpp"

namespace zpost {
namespace {

/// Enough to keep many threads busy, and few enough for large sums.
constexpr std::size_t most_lanes = 128;

template <class Slots>
auto& slot_of(Slots& slots, const Handle& handle) {
  const int slot = Internal::slot(handle);
  if (slot < 0 || static_cast<std::size_t>(slot) >= slots.size()) {
    throw Error("it used an input, output, state or file that its prepare() did not ask for");
  }
  return slots[static_cast<std::size_t>(slot)];
}

PointName point_name(const Stage& stage, std::size_t point) {
  if (stage.region->at_nodes()) return {stage.source().mesh().node_ids()[point]};
  return stage.source().layout().name_of(point);
}

class HostBlock final : public Block {
 public:
  /// `map` is 0 after the last one.
  HostBlock(const Stage& stage, const Region::Run& run, std::size_t map)
      : stage_(stage), run_(run), map_(map), first_scratch_(scratch_used) {}
  HostBlock(const HostBlock&) = delete;
  HostBlock& operator=(const HostBlock&) = delete;
  ~HostBlock() override { scratch_used = first_scratch_; }

  [[nodiscard]] std::size_t size() const override { return run_.points; }
  std::span<const double> operator[](Input input) const override {
    if (map_ == 0) throw Error("it read an input in finish(), where there is no map");
    const Variable& variable = *slot_of(stage_.inputs, input);
    if (variable.origin == Variable::Origin::volume) return part_of(stage_.mesh_volumes->values());
    return part_of(variable.buffer.values());
  }
  std::span<double> operator[](Output output) const override {
    return part_of(slot_of(stage_.outputs, output)->buffer.values());
  }
  std::span<double> operator[](State state) const override {
    return part_of(slot_of(stage_.states, state).buffer.values());
  }
  [[nodiscard]] std::span<double> scratch() const override {
    if (scratch_used == scratch_pool.size()) scratch_pool.emplace_back();
    std::vector<double>& room = scratch_pool[scratch_used++];
    if (room.size() < size()) room.resize(size());
    return {room.data(), size()};
  }
  [[nodiscard]] double time() const override {
    return stage_.source().catalog().maps[(map_ > 0 ? map_ : stage_.maps_done.back()) - 1].time;
  }
  [[nodiscard]] std::size_t first_point() const override { return run_.first_point; }
  [[nodiscard]] std::span<const double> volumes() const override {
    if (stage_.volumes == nullptr) throw Error("a local process gets volumes from the input dV");
    return part_of(stage_.volumes->values());
  }
  [[nodiscard]] Index first_element() const override {
    if (stage_.region->at_nodes())
      throw Error("it needs elements, so it cannot run under **file node");
    return run_.first;
  }
  [[nodiscard]] std::span<const double> weights() const override {
    return stage_.source().layout().weights(first_element());
  }
  [[nodiscard]] std::size_t part() const override { return run_.part; }

  void check_finite(const Variable& variable) const {
    const std::span<const double> values = part_of(variable.buffer.values());
    if (std::isfinite(dot(values, values))) return;
    for (std::size_t i = 0; i < values.size(); ++i) {
      if (std::isfinite(values[i])) continue;
      const PointName name = point_name(stage_, run_.first_point + i);
      const std::string fault = fmt::format(
          "{} is not finite ({}) at {}, map {}", variable.name, values[i],
          variable.at_nodes ? fmt::format("node {}", name.element)
                            : fmt::format("element {}, point {}", name.element, name.point),
          map_);
      if (variable.maker != nullptr) throw Error(fault + ". Check the inputs there, and the units");
      throw Error({stage_.source().file()},
                  fault + ". Did the solver diverge, or is the file damaged?");
    }
  }

 private:
  template <class T>
  [[nodiscard]] std::span<T> part_of(std::span<T> all) const {
    return all.subspan(run_.first_point, run_.points);
  }

  static inline thread_local std::vector<std::vector<double>> scratch_pool;
  static inline thread_local std::size_t scratch_used = 0;
  const Stage& stage_;
  const Region::Run& run_;
  std::size_t map_;
  std::size_t first_scratch_;
};

/// What Map and Finish share.
template <class Base>
class HostContext : public Base {
 public:
  HostContext(Stage& stage, std::size_t map, const Workplace& workplace)
      : stage_(stage), map_(map), workplace_(workplace), inputs_checked_(map == 0) {}

  void for_each_block_in_order(const std::function<void(const Block&)>& work) override {
    for (const Region::Run& run : runs()) visit(run, work);
    inputs_checked_ = true;
  }
  void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) override {
    workplace_.threads.parallel_for(count, work);
  }
  [[nodiscard]] const Mesh& mesh() const override { return stage_.source().mesh(); }
  [[nodiscard]] std::span<const Vector3> coordinates() const override {
    return stage_.volumes != nullptr ? stage_.volumes->coordinates() : mesh().coordinates();
  }
  [[nodiscard]] double thickness(Index element) const override {
    if (stage_.volumes == nullptr) throw Error("only a global process has a thickness");
    return stage_.volumes->thickness(element);
  }
  [[nodiscard]] double symmetry() const override { return stage_.block.symmetry; }
  [[nodiscard]] PointName name_of(std::size_t point) const override {
    return point_name(stage_, point);
  }
  [[nodiscard]] bool is_wanted(Output output) const override {
    return slot_of(stage_.outputs, output)->is_wanted;
  }
  Results& results() override { return *stage_.outcome; }
  std::ostream& stream(OutputFile file) override {
    const std::filesystem::path& path = slot_of(stage_.files, file);
    return workplace_.files != nullptr ? workplace_.files->open(path) : nowhere_;
  }

  void check_outputs() {
    std::vector<const Variable*> checked;
    for (const Variable* output : stage_.outputs) {
      if (output->is_wanted || stage_.process->is_local()) checked.push_back(output);
    }
    if (checked.empty()) return;
    for_each_run([&](std::size_t, const Region::Run& run) {
      for (const Variable* output : checked) HostBlock(stage_, run, map_).check_finite(*output);
    });
  }

 protected:
  [[nodiscard]] std::size_t lanes() const override { return std::min(runs().size(), most_lanes); }
  void sweep(const std::function<void(std::size_t, const Block&)>& work) override {
    for_each_run([&](std::size_t lane, const Region::Run& run) {
      visit(run, [&](const Block& block) { work(lane, block); });
    });
    inputs_checked_ = true;
  }

  Stage& stage_;
  std::size_t map_;

 private:
  [[nodiscard]] std::span<const Region::Run> runs() const {
    return stage_.region ? stage_.region->runs() : std::span<const Region::Run>();
  }
  template <class Work>
  void for_each_run(const Work& work) {
    const std::span<const Region::Run> all = runs();
    const std::size_t count = lanes();
    parallel_for(count, [&](std::size_t lane) {
      for (std::size_t k = lane * all.size() / count; k < (lane + 1) * all.size() / count; ++k) {
        work(lane, all[k]);
      }
    });
  }
  /// The first sweep checks the file's values, just before the process pulls them into the cache.
  template <class Work>
  void visit(const Region::Run& run, const Work& work) const {
    const HostBlock block(stage_, run, map_);
    for (const Variable* input : stage_.inputs) {
      if (!inputs_checked_ && input->origin == Variable::Origin::file) block.check_finite(*input);
    }
    work(block);
  }

  const Workplace& workplace_;
  bool inputs_checked_;
  std::ostream nowhere_{nullptr};
};

class HostMap final : public HostContext<Map> {
 public:
  HostMap(Stage& stage, std::size_t map, std::optional<double> load, const Workplace& workplace)
      : HostContext(stage, map, workplace), load_(load) {}

  [[nodiscard]] std::size_t number() const override { return map_; }
  [[nodiscard]] double time() const override {
    return stage_.source().catalog().maps[map_ - 1].time;
  }
  [[nodiscard]] std::optional<double> load() const override { return load_; }
  void add_row(const Row& values) override {
    Row row{{"map", static_cast<std::int64_t>(map_)}, {"time", time()}};
    if (stage_.load) row.emplace_back("load", load_ ? Value(*load_) : Value());
    row.insert(row.end(), values.begin(), values.end());
    results().add_row("main", row);
  }

 private:
  std::optional<double> load_;
};

/// A fit depends on block options that the process itself cannot see.
std::string settings_text(const std::vector<Row>& settings) {
  std::string text;
  for (const Row& row : settings) {
    text += " From " + readable(value_of(row, "results"));
    for (const char* key : {"maps", "region", "volume_mode", "symmetry", "thickness", "load"}) {
      const Value value = value_of(row, key);
      if (value.index() != 0) text += fmt::format(", {} {}", key, readable(value));
    }
    text += ".";
  }
  return text;
}

class HostFinish final : public HostContext<Finish> {
 public:
  using HostContext::HostContext;

  void offer(const Coefficients& coefficients) override { stage_.root->offered = coefficients; }

  void write_material(OutputFile file, const std::string& section, const Coefficients& coefficients,
                      const std::string& source) override {
    const std::filesystem::path& path = slot_of(stage_.files, file);
    Material material;
    material.texts = {path.stem().string(), source + settings_text(stage_.outcome->settings),
                      stage_.root->offered_conditions};
    material.units = stage_.outcome->units;
    MaterialSection& values = material.add_section(section, stage_.where);
    for (const auto& [name, value] : coefficients) {
      if (value.given()) values.add({name, value, material.units, {}});
    }
    const std::string extension = lower_case(path.extension().string());
    const bool yaml = extension == ".yaml" || extension == ".yml";
    stream(file) << (yaml ? to_yaml_text(material) : to_zset_text(material));
  }
};

}  // namespace

void call_on_map(Stage& stage, std::size_t map, std::optional<double> load,
                 const Workplace& workplace) {
  HostMap context(stage, map, load, workplace);
  stage.process->on_map(context);
  context.check_outputs();
}

void call_finish(Stage& stage, const Workplace& workplace) {
  const bool must_offer = stage.root == &stage && std::exchange(stage.offered, {}).has_value();
  HostFinish context(stage, 0, workplace);
  stage.process->finish(context);
  if (must_offer && !stage.offered)
    throw Error("it gave no final values for the coefficients that it offered");
}

}  // namespace zpost
