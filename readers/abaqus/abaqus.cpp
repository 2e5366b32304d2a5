// The reader of ABAQUS results files. open() reads the model data, surveys one increment of each
// layout and finds the others by their landmarks; read() decodes one increment on all threads.
#include <fmt/core.h>

#include <zpost/plugin.hpp>

#include "field_filler.hpp"

namespace zpost::readers::abaqus {
namespace {

bool has(const Tally& tally, const Family& family) {
  return std::any_of(family.sources.begin(), family.sources.end(),
                     [&](Quantity quantity) { return tally.count(quantity) > 0; });
}

void list_variables(const Tally& usable, Catalog& catalog) {
  for (const Family& family : families()) {
    if (!has(usable, family) || (family.stem == "sigp" && usable.count(Quantity::stress) > 0)) {
      continue;
    }
    std::vector<std::string>& names =
        is_nodal(family.sources[0]) ? catalog.node_variables : catalog.point_variables;
    for (const std::string& suffix : family.suffixes) names.push_back(family.stem + suffix);
    for (std::size_t k = 1; family.suffixes.empty() && k <= usable.state_variables; ++k) {
      names.push_back(family.stem + std::to_string(k));
    }
  }
}

class AbaqusReader final : public Reader {
 public:
  [[nodiscard]] Format format() const override {
    return {"ABAQUS results file, binary or ASCII", {"fil"}, {".fil", ".fin"}};
  }

  [[nodiscard]] bool recognizes(const std::filesystem::path& /*file*/,
                                std::string_view head) const override {
    return find_encoding(head).has_value();
  }

  void open(const std::filesystem::path& path, Catalog& catalog, ReaderContext& context) override {
    const FilFile& file = file_.emplace(path);
    try {
      survey(file, catalog, context);
    } catch (const Damage& damage) {
      throw Error(file.where(damage.position), damage.what());
    }
    for (const char* extension : {".odb", ".dat", ".msg", ".sta", ".res", ".sel"}) {
      catalog.companions.push_back(std::filesystem::path(path).replace_extension(extension));
    }
  }

  void read(std::size_t map, std::span<Field> fields, ReaderContext& context) override {
    try {
      filler_->fill(opened_->history.increments.at(map), fields, context);
    } catch (const Damage& damage) {
      throw Error(opened_->file.where(damage.position), damage.what());
    }
  }

  [[nodiscard]] std::string advice(const std::string& variable) const override {
    const std::optional<Component> component = find_component(variable);
    if (!component) return {};
    const Family& family = *component->family;
    if (is_nodal(family.sources[0])) {
      return fmt::format("Add these lines to each step of the ABAQUS job:\n  *NODE FILE\n  {}",
                         family.request);
    }
    const bool is_stress = family.request == "S";
    const bool is_explicit =
        !opened_->history.increments.empty() && opened_->history.increments[0].is_explicit();
    return fmt::format("{}Add these lines to each step of the ABAQUS job:\n{}\n  {}",
                       why_unusable(family, is_stress),
                       is_explicit ? "  *FILE OUTPUT, NUMBER INTERVAL=20\n  *EL FILE"
                                   : "  *EL FILE, POSITION=INTEGRATION POINTS",
                       is_explicit && family.stem == "epcum" ? "PEEQ"
                       : is_stress && !is_explicit           ? "S, PE"
                                                             : family.request);
  }

 private:
  void survey(const FilFile& file, Catalog& catalog, ReaderContext& context) {
    std::unique_ptr<Cursor> cursor = file.cursor(file.encoding().start, file.encoding().start);
    if (!cursor->next()) {
      throw Damage(0, "the file ends inside its first record or block. Copy it again");
    }
    ModelData model = read_model_data(*cursor);
    History history = find_increments(file, std::move(cursor), model, context);
    keep_load_history(history, context);
    for (const Increment& increment : history.increments) {
      catalog.maps.push_back(increment.info);
      all_.add(history.layout(increment).contents());
    }
    catalog.mesh = std::move(model.mesh);
    catalog.notes.push_back(fmt::format("release {}", model.release));
    Placement placement = place_values(file, history, all_, catalog, context);
    list_variables(placement.usable(all_), catalog);
    opened_ =
        std::make_unique<OpenedFile>(OpenedFile{file, catalog.mesh, model.axes, model.translations,
                                                std::move(history), std::move(placement)});
    filler_ = std::make_unique<FieldFiller>(*opened_);
  }

  /// A sentence if the file has the variable, but not in a form that zpost can integrate.
  [[nodiscard]] std::string why_unusable(const Family& family, bool is_stress) const {
    if (opened_->history.increments.empty())
      return "The file has no increments of a load history. ";
    const auto holds = [&](const Tally& tally) {
      return is_stress ? tally.has_stress() : has(tally, family);
    };
    const Tally usable = opened_->placement.usable(all_);
    if (has(usable, family)) return {};
    if (holds(usable)) return "The file has principal stresses, but not the tensor. ";
    for (std::size_t k = 0; k < all_.types.size(); ++k) {
      if (!holds(all_.at(k, Site::points)) && !holds(all_.at(k, Site::centroid))) continue;
      const Site site = opened_->placement.types[k].site;
      const char* cause =
          site == Site::other ? "which zpost does not integrate"
          : holds(all_.at(k, site))
              ? "as principal values, which cannot be interpolated through the thickness"
              : "at another position than their stress";
      return fmt::format("The file has it for the {} elements, {}. ", opened_->mesh.types()[k].name,
                         cause);
    }
    return holds(all_.extrapolated)
               ? "The file has it at the nodes only, and nodal averages are not integrated. "
               : "";
  }

  std::optional<FilFile> file_;
  Contents all_;
  std::unique_ptr<OpenedFile> opened_;
  std::unique_ptr<FieldFiller> filler_;
};

}  // namespace
}  // namespace zpost::readers::abaqus

ZPOST_PLUGIN(registry) { registry.add<zpost::readers::abaqus::AbaqusReader>("abaqus"); }
