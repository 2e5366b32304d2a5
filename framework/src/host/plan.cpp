#include "host/plan.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/setup.hpp"
#include "material/zset_form.hpp"

namespace zpost {

namespace {

/// Without ***units each material is used as it stands, so two that differ cannot both be right.
void warn_of_other_units(ProcessOutcome& outcome, std::span<Stage* const> earlier) {
  for (const Stage* stage : earlier) {
    const Units& other = stage->outcome->units;
    if (outcome.units.or_else(other) == other.or_else(outcome.units)) continue;
    return outcome.warn(
        fmt::format("its material takes the results to be in {}, but that of {} in {}. State "
                    "theirs with ***units, so that both are converted",
                    outcome.units.text(), stage->outcome->label, other.text()));
  }
}

}  // namespace

void CommonOptions::declare(Declaration& declaration) {
  declaration.option("label", label, "its name in the outputs");
  declaration
      .parsed_option("model_coef", "NAME VALUE...", "coefficients that override the material file",
                     [this](Arguments& words) { parse_coefficients(words, overrides); })
      .repeatable();
  declaration.parsed_option("coefficients_from", "LABEL",
                            "takes the coefficients of an earlier fit", [this](Arguments& words) {
                              fit = words;
                              words.word();
                            });
}

Plan::Plan(Shared& shared) : shared_(shared) {
  constexpr std::size_t most_processes = 1000;
  if (shared.deck.processes.size() > most_processes) {
    throw Error(shared.deck.processes[most_processes].where,
                fmt::format("beyond the limit of {} processes", most_processes));
  }
  for (const ProcessBlock& process : shared.deck.processes) add_process(process, nullptr, nullptr);
}

std::size_t Plan::passes() const {
  std::size_t last = 0;
  for (const Stage* root : roots_) last = std::max(last, root->pass);
  return last + 1;
}

Stream& Plan::stream(const std::filesystem::path& file) {
  std::shared_ptr<Source> source = shared_.inputs.results(file);
  for (Stream& open : streams_) {
    if (&open.variables.source() == source.get()) return open;
  }
  return streams_.emplace_back(std::move(source));
}

void Plan::add_process(const ProcessBlock& process, Stage* owner, Stream* stream) {
  const auto& factory = shared_.host.plugins.process(process.name, process.where);
  Stage& stage = stages_.emplace_back();
  stage.where = process.where;
  stage.block = process.block;
  stage.stream = stream;
  stage.root = owner != nullptr ? owner->root : &stage;
  stage.outcome =
      owner != nullptr ? owner->outcome : &outcomes_.emplace_back(shared_.host.warnings);
  if (owner == nullptr) stage.outcome->process = stage.outcome->label = factory.name;

  CommonOptions common;
  stage.call([&] {
    stage.owned = factory.make();
    stage.process = stage.owned.get();
    stage.process->declare(stage.declarations);
    common.declare(stage.declarations);
    for (const auto& file : stage.declarations.apply(factory.name, stage.where, process.options)) {
      shared_.inputs.add(file);
    }
  });
  if (owner == nullptr) name(stage, common);

  CoefficientSources sources{.material = shared_.inputs.material(stage.block),
                             .overrides = &common.overrides,
                             .deck_units = shared_.deck.units};
  const std::optional<Material>& own = shared_.deck.material;
  if (own && sources.material != &*own && own->find(factory.name) != nullptr) {
    stage.outcome->warn(
        fmt::format("the deck's own data for {} is not used, as {} takes its place. *model_coef "
                    "overrides a file",
                    factory.name, sources.material->files[0].string()));
  }
  if (common.fit) find_fit(stage, *common.fit, sources);
  MaterialUse use = bind_coefficients(stage.declarations, factory.name, stage.where, sources);
  if (owner == nullptr) stage.outcome->units = use.units;
  if (!use.coefficients.empty()) stage.outcome->materials.push_back(std::move(use));
  prepare(stage, sources);
  if (owner != nullptr) return;

  stage.outcome->is_local = stage.process->is_local();
  for (const Declarations::Option& option : stage.declarations.options) {
    const bool said_elsewhere = option.name == "label" || option.name == "model_coef";
    if (said_elsewhere || std::holds_alternative<std::monostate>(option.value())) continue;
    stage.outcome->options.emplace_back(option.name, option.value());
  }
  warn_of_other_units(*stage.outcome, roots_);
  roots_.push_back(&stage);
}

void Plan::add_helper(Process& helper, Stage& owner, Stream& stream, const BlockOptions& block) {
  Stage& stage = stages_.emplace_back();
  stage.root = owner.root;
  stage.where = owner.where;
  stage.block = block;
  stage.process = &helper;
  stage.outcome = owner.outcome;
  stage.stream = &stream;
  prepare(stage, {.deck_units = shared_.deck.units});
}

void Plan::name(Stage& stage, const CommonOptions& common) {
  const auto is_taken = [&](const std::string& label) {
    return std::any_of(roots_.begin(), roots_.end(), [&](const Stage* other) {
      return lower_case(other->outcome->label) == lower_case(label);
    });
  };
  std::string& label = stage.outcome->label;
  if (common.label.empty()) {
    for (int k = 2; is_taken(label); ++k) label = fmt::format("{}_{}", stage.outcome->process, k);
    return;
  }
  label = common.label;
  if (is_taken(label)) {
    throw Error(*stage.declarations.find("label")->where,
                fmt::format("an earlier process has the label {}. Choose another", label));
  }
}

void Plan::find_fit(Stage& stage, Arguments label, CoefficientSources& sources) {
  const std::string wanted = label.word();
  std::vector<std::string> known;
  for (const Stage* fit : roots_) {
    if (!fit->offered) continue;
    const std::string& fit_label = known.emplace_back(fit->outcome->label);
    if (lower_case(fit_label) != lower_case(wanted)) continue;
    const auto final = shared_.fitted.find(fit_label);
    sources.fitted = final != shared_.fitted.end() ? &final->second : &*fit->offered;
    sources.fit_label = fit_label;
    sources.fit_units = fit->outcome->units;
    sources.fit_conditions = fit->offered_conditions;
    stage.root->pass = std::max(stage.root->pass, fit->pass + 1);
    return;
  }
  label.fail(fmt::format("no earlier fit has the label '{}'. {}", wanted, suggest(wanted, known)));
}

void Plan::prepare(Stage& stage, const CoefficientSources& sources) {
  if (stage.block.load && !stage.block.load->file.empty())
    shared_.inputs.add(stage.block.load->file);
  stage.call([&] { call_prepare(stage, *this, sources); });
  order_.push_back(&stage);
  if (stage.stream != nullptr) stage.stream->chain.push_back(&stage);
}

}  // namespace zpost
