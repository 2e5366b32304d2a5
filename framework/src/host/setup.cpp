#include "host/setup.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "deck/statements.hpp"
#include "host/selection.hpp"
#include "text/internal.hpp"

namespace zpost {
namespace {

constexpr std::array<const char*, 6> components{"11", "22", "33", "12", "23", "31"};

class HostSetup final : public Setup {
 public:
  HostSetup(Stage& stage, Plan& plan, const CoefficientSources& sources)
      : stage_(stage),
        plan_(plan),
        sources_(sources),
        at_nodes_(stage.block.at_nodes && stage.process->is_local()) {}

  Input input(const std::string& name) override {
    if (find(name) == nullptr && find(name + "11") != nullptr) {
      throw Error(fmt::format("{} is a tensor, but a scalar is needed, such as {}11", name, name));
    }
    return bind(variables().get(name, at_nodes_, stage_.root));
  }

  TensorInput tensor(const std::string& name) override {
    const auto exists = [&](const char* suffix) { return find(name + suffix) != nullptr; };
    if (std::none_of(components.begin(), components.end(), exists)) refuse_tensor(name);
    const bool from_file =
        std::any_of(components.begin(), components.end(), [&](const char* suffix) {
          return exists(suffix) && find(name + suffix)->maker == nullptr;
        });
    TensorInput result;
    for (std::size_t k = 0; k < components.size(); ++k) {
      Variable* component = find(name + components[k]);
      if (component == nullptr && from_file && !may_be_absent(k)) {
        throw Error(fmt::format("{} has only part of the tensor {}: {}{} is missing.{}",
                                source().file().string(), name, name, components[k],
                                source().advice(name)));
      }
      result.components[k] = bind(component != nullptr ? *component : variables().zero(at_nodes_));
    }
    return result;
  }

  TensorInput tensor_or_principal(const std::string& name) override {
    if (find(name + "11") != nullptr || find(name + "p1") == nullptr) return tensor(name);
    const Input zero = bind(variables().zero(at_nodes_));
    return {{input(name + "p1"), input(name + "p2"), input(name + "p3"), zero, zero, zero}};
  }

  bool has_variable(const std::string& name) override { return find(name) != nullptr; }

  Output output(const std::string& name) override {
    if (name.empty()) throw Error("a variable needs a name");
    const bool is_helper = stage_.root != &stage_;
    // It joins the others only when prepare() is over, so that no process reads its own output.
    outputs_.push_back(
        {name, at_nodes_, Variable::Origin::process, &stage_, is_helper ? stage_.root : nullptr});
    if (!is_helper) stage_.outcome->variables.push_back(name);
    return Internal::handle<Output>(outputs_.size() - 1);
  }

  Output risk_output(const std::string& name) override {
    const Output handle = output(name);
    outputs_.back().is_risk = !stage_.process->is_local();
    return handle;
  }

  State state(double initial) override {
    stage_.states.push_back({initial});
    return Internal::handle<State>(stage_.states.size() - 1);
  }

  OutputFile output_file(const std::string& name) override {
    stage_.files.push_back(plan_.shared().files.reserve(name));
    return Internal::handle<OutputFile>(stage_.files.size() - 1);
  }

  [[nodiscard]] bool given(const std::string& option) const override {
    return find_given(option) != nullptr;
  }

  [[noreturn]] void fail(const std::string& entry, const std::string& message) const override {
    const Location* where = find_given(entry);
    throw Error(where != nullptr ? *where : stage_.where, stage_.outcome->label + ": " + message);
  }

  Results& results() override { return *stage_.outcome; }
  const Mesh& mesh() override { return source().mesh(); }
  std::vector<Index> node_set(Arguments& name) override {
    return take_set(name, mesh(), true).members;
  }
  std::vector<std::size_t> maps() override {
    variables();
    return stage_.maps;
  }
  [[nodiscard]] bool has_load() const override {
    return stage_.block.load.has_value() && !stage_.process->is_local();
  }
  [[nodiscard]] std::string unit_name(Dimension dimension) const override {
    return stage_.outcome->units.name(dimension);
  }

  void run(const std::string& process, const std::string& options) override {
    variables();
    ProcessBlock block{process, stage_.where, {}, stage_.block};
    block.block.at_nodes = at_nodes_;
    const Statements statements = parse_statements({}, "**process " + options);
    for (const Statement& option : std::span(statements.list).subspan(1)) {
      block.options.push_back(option.arguments);
    }
    plan_.add_process(block, &stage_, stage_.stream);
  }

  void delegate(Process& helper, const std::filesystem::path& file,
                const std::vector<Arguments>& block_options) override {
    BlockOptions block = stage_.block;
    for (const Arguments& option : block_options) {
      if (!block.apply(option)) option.fail("is no block option");
    }
    plan_.add_helper(helper, stage_, plan_.stream(file), block);
  }

  void without_maps() override {
    if (stage_.region) throw Error("it asked for the results, so it cannot do without maps");
    takes_maps_ = false;
  }

  bool split(std::vector<Arguments> sets, bool keep_rest) override {
    variables();
    return stage_.region->split(std::move(sets), keep_rest, results());
  }

  void read_material(Arguments& file, const std::string& label,
                     const std::function<void(Declaration&)>& declare) override {
    Declarations declarations;
    declare(declarations);
    ProcessOutcome& outcome = *stage_.outcome;
    CoefficientSources sources = sources_;
    sources.material = &plan_.shared().inputs.material(file);
    sources.fitted = nullptr;
    // Without ***units, all the materials of a process are brought to those of its first.
    sources.fit_units = outcome.units;
    MaterialUse use = bind_coefficients(declarations, outcome.process, file.where(), sources);
    use.label = label;
    outcome.units = use.units;
    outcome.materials.push_back(std::move(use));
  }

  void offer(const Coefficients& provisional) override { stage_.root->offered = provisional; }
  void state_conditions(const std::string& text) override {
    stage_.root->offered_conditions = text;
  }
  [[nodiscard]] std::string conditions() const override {
    if (sources_.fitted != nullptr) return sources_.fit_conditions;
    const std::vector<MaterialUse>& used = stage_.outcome->materials;
    return used.empty() ? "" : used.back().conditions;
  }

  void complete() {
    if (!takes_maps_) {
      stage_.stream = nullptr;
      return;
    }
    for (Variable& output : outputs_) stage_.outputs.push_back(&variables().add(std::move(output)));
    if (!stage_.process->is_local()) stage_.volumes = &volumes(stage_.block.symmetry);
    if (has_load()) stage_.load.emplace(*stage_.block.load, variables(), results());
    variables();
  }

 private:
  /// Opens the results on first use.
  Variables& variables() {
    if (!takes_maps_) throw Error("it does without maps, so it cannot ask for the results");
    if (stage_.stream == nullptr) stage_.stream = &plan_.stream({});
    if (!stage_.region) {
      const Source& opened = stage_.source();
      if (opened.catalog().maps.empty()) {
        throw Error(fmt::format("{} holds a mesh but no complete increment of results.{}",
                                opened.file().string(), opened.advice("sig")));
      }
      stage_.maps = select_maps(stage_.block.maps, opened.catalog().maps);
      stage_.region.emplace(opened, stage_.block, at_nodes_, results());
    }
    return stage_.stream->variables;
  }
  const Source& source() { return variables().source(); }
  Variable* find(const std::string& name) { return variables().find(name, at_nodes_, stage_.root); }

  [[nodiscard]] const Location* find_given(const std::string& entry) const {
    const Declarations& declared = (stage_.owned ? stage_ : *stage_.root).declarations;
    const Declarations::Described* found = declared.find(entry);
    return found != nullptr && found->where ? &*found->where : nullptr;
  }

  Volumes& volumes(double symmetry) {
    Variables& all = variables();
    const BlockOptions& block = stage_.block;
    for (Volumes& other : stage_.stream->volumes) {
      if (other.serves(block.volume, block.thickness, symmetry)) return other;
    }
    return stage_.stream->volumes.emplace_back(all, block.volume, block.thickness, symmetry);
  }

  Input bind(Variable& variable) {
    if (variable.origin == Variable::Origin::volume && stage_.mesh_volumes == nullptr) {
      stage_.mesh_volumes = &volumes(1);
    }
    if (variable.maker != nullptr) {
      stage_.root->pass = std::max(stage_.root->pass, variable.maker->root->pass);
    }
    stage_.inputs.push_back(&variable);
    return Internal::handle<Input>(stage_.inputs.size() - 1);
  }

  /// A component that plane models do not have is 0; in a solid, its absence would falsify all.
  bool may_be_absent(std::size_t component) {
    return std::all_of(mesh().types().begin(), mesh().types().end(), [&](const ElementType& type) {
      const bool thin = type.kind == Kind::plane_stress || type.kind == Kind::shell;
      return type.rule.empty() ||
             (component > 3 ? type.kind != Kind::solid : component == 2 && thin);
    });
  }

  [[noreturn]] void refuse_tensor(const std::string& name) {
    const std::string file = source().file().string();
    if (find(name + "p1") != nullptr) {
      throw Error(
          fmt::format("it needs the directions of {}, but {} has its principal values only.{}",
                      name, file, source().advice(name)));
    }
    if (variables().find(name + "11", !at_nodes_, stage_.root) != nullptr) input(name + "11");
    std::vector<std::string> known;
    for (const Variable& variable : variables().all()) {
      if (variable.name.ends_with("12") && find(variable.name) != nullptr) {
        const std::string prefix = variable.name.substr(0, variable.name.size() - 2);
        if (find(prefix + "22") != nullptr) known.push_back(prefix);
      }
    }
    throw Error(fmt::format(
        "{} has no {} {} at its {}.{}{}", file, name == "sig" ? "stress tensor" : "tensor", name,
        at_nodes_ ? "nodes" : "integration points", known.empty() ? "" : " " + suggest(name, known),
        source().advice(name)));
  }

  Stage& stage_;
  Plan& plan_;
  const CoefficientSources& sources_;
  bool at_nodes_;
  bool takes_maps_ = true;
  std::vector<Variable> outputs_;
};

}  // namespace

void call_prepare(Stage& stage, Plan& plan, const CoefficientSources& sources) {
  HostSetup setup(stage, plan, sources);
  stage.process->prepare(setup);
  setup.complete();
}

}  // namespace zpost
