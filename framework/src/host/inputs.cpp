#include "host/inputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "text/spelling.hpp"

namespace zpost {

namespace fs = std::filesystem;

namespace {

/// A section for no loaded process is ignored, so other values might silently take its place.
void warn_of_misspelt_sections(const Material& material, Host& host) {
  for (const MaterialSection& section : material.sections) {
    if (host.plugins.find_process(section.process) != nullptr) continue;
    for (const auto& process : host.plugins.processes()) {
      if (!resembles(section.process, process.name)) continue;
      host.warnings.add(
          fmt::format("{}: the section {} is ignored, as no such process is loaded. "
                      "Did you mean '{}'?",
                      material.files[0].string(), section.process, process.name));
    }
  }
}

}  // namespace

Inputs::Inputs(const JobRequest& request, const Deck& deck, Host& host, StagedFiles& outputs)
    : request_(request), deck_(deck), host_(host), outputs_(outputs) {
  for (const fs::path& file : deck.files) {
    if (!request.deck_text || file != deck.file) add(file);
  }
  for (const fs::path& file : request.further_inputs) add(file);
  if (deck.material) warn_of_misspelt_sections(*deck.material, host);
  for (const fs::path& library : host.plugins.libraries()) outputs.protect(library);
  for (const fs::path& library : host.plugins.users_libraries()) add(library);
}

void Inputs::add(const fs::path& file) {
  if (std::find(files_.begin(), files_.end(), file) != files_.end()) return;
  files_.push_back(file);
  outputs_.protect(file);
}

fs::path Inputs::deck_results() const {
  if (!request_.results.empty()) return request_.results;
  if (!deck_.open) {
    return find_results(deck_.file.parent_path() / deck_.file.stem(), deck_.data_source,
                        host_.plugins, {deck_.file});
  }
  Arguments name = *deck_.open;
  const fs::path base = name.where().file.parent_path() / name.peek();
  std::error_code ignored;
  if (base.has_extension() || fs::is_regular_file(base, ignored)) return name.input_file();
  return find_results(base, deck_.data_source, host_.plugins, name.next_location());
}

std::shared_ptr<Source> Inputs::results(const fs::path& file) {
  const fs::path path = file.empty() ? deck_results() : file;
  for (const std::shared_ptr<Source>& source : sources_) {
    std::error_code ignored;
    if (fs::equivalent(source->file(), path, ignored)) return source;
  }
  // The deck's format is that of its own file, not of one from the command line or a process.
  const bool own = file.empty() && (request_.results.empty() || !deck_.open);
  auto source = std::make_shared<Source>(path, own ? deck_.data_source : std::nullopt,
                                         host_.plugins, host_.threads, host_.warnings);
  add(path);
  for (const fs::path& further : source->catalog().files) add(further);
  for (const fs::path& companion : source->catalog().companions) outputs_.protect(companion);
  return sources_.emplace_back(std::move(source));
}

const Material& Inputs::material(Arguments& name) {
  const fs::path file = find_material(name);
  if (!materials_.contains(file)) {
    warn_of_misspelt_sections(materials_.emplace(file, load_material(file)).first->second, host_);
  }
  for (const fs::path& read : materials_.at(file).files) add(read);
  return materials_.at(file);
}

const Material* Inputs::material(const BlockOptions& block) {
  if (!block.material_file && request_.material.empty()) {
    return deck_.material ? &*deck_.material : nullptr;
  }
  if (block.material_file && !request_.material.empty()) {
    host_.warnings.add("--material does not replace the deck's **material_file");
  }
  Arguments name =
      block.material_file.value_or(Arguments("--material", {}, {{request_.material, {}}}));
  return &material(name);
}

}  // namespace zpost
