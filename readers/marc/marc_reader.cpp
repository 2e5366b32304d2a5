// Marc post files: .t16 (binary) and .t19 (formatted).
#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <zpost/plugin.hpp>

#include "common/status_file.hpp"
#include "model.hpp"

namespace zpost::readers::marc {
namespace {

void check_exit_number(const std::filesystem::path& status, ReaderContext& context) {
  const std::string end = end_of_status_file(status);
  const std::size_t line = end.rfind("ends with exit number");
  const std::size_t digits = end.find_first_of("0123456789", line);
  if (digits == std::string::npos) return;
  const std::string number =
      end.substr(digits, end.find_first_not_of("0123456789", digits) - digits);
  if (number == "3004") return;
  warn_of_unfinished_job(fmt::format("{} gives the exit number {}, not the 3004 of a complete job",
                                     status.filename().string(), number),
                         context);
}

class MarcReader : public Reader {
 public:
  [[nodiscard]] Format format() const override {
    return {"Marc post files of revisions 9 to 14, binary or formatted",
            {"t16", "t19"},
            {".t16", ".t19"}};
  }

  [[nodiscard]] bool recognizes(const std::filesystem::path& /*file*/,
                                std::string_view head) const override {
    return find_form(head).has_value();
  }

  void open(const std::filesystem::path& file, Catalog& catalog, ReaderContext& context) override {
    model_ = build_model(open_domains(file, catalog, context), catalog, context);
    for (const Increment& increment : first_file().increments) {
      catalog.maps.push_back({1, increment.number, increment.time});
    }
    list_variables(catalog);
    add_notes(catalog);
    for (const std::int64_t code : stress_codes()) check_stress_measure(model_, code, context);
    check_exit_number(std::filesystem::path(file).replace_extension(".sts"), context);
    check_volume(model_, catalog, context);
    for (const char* extension : {".dat", ".out", ".sts", ".log", ".t16", ".t19"}) {
      catalog.companions.push_back(std::filesystem::path(file).replace_extension(extension));
    }
  }

  void read(std::size_t map, std::span<Field> fields, ReaderContext& context) override {
    read_at_points(map, fields, context);
    read_at_nodes(fields, "U", context, [&] { return read_displacements(model_, map); });
    read_at_nodes(fields, "RU", context, [&] { return read_reactions(model_, map, context); });
  }

  [[nodiscard]] std::string advice(const std::string& variable) const override {
    if (variable == "ivol") return "Marc's point volumes are not read: use **volume deformed.";
    for (const char axis : {'1', '2', '3'}) {
      if (variable == std::string("U") + axis) {
        return "Ask Marc for the nodal post code 1 (displacement) in the POST option.";
      }
      if (variable == std::string("RU") + axis) {
        return "Ask Marc for the nodal post code 5 (reaction force) in the POST option.";
      }
    }
    return model_.codes.advice(variable);
  }

 private:
  [[nodiscard]] const PostFile& first_file() const { return *model_.domains[0].file; }

  void list_variables(Catalog& catalog) const {
    bool has_points = false;
    std::size_t displacements = 0;
    std::size_t reactions = 0;
    for (const Increment& increment : first_file().increments) {
      has_points |= increment.point_values.has_value();
      displacements = std::max(displacements, increment.displacement.components);
      reactions = std::max(reactions, increment.reaction.components);
    }
    if (has_points) catalog.point_variables = model_.codes.variables(catalog.mesh.types());
    for (const auto& [prefix, count] : {std::pair("U", displacements), {"RU", reactions}}) {
      for (std::size_t axis = 1; axis <= std::min<std::size_t>(count, 3); ++axis) {
        catalog.node_variables.push_back(prefix + std::to_string(axis));
      }
    }
  }

  [[nodiscard]] std::set<std::int64_t> stress_codes() const {
    std::set<std::int64_t> codes;
    for (const ElementType& type : model_.mesh->types()) {
      if (!type.rule.empty()) codes.insert(model_.codes.stress_code(type.kind));
    }
    codes.erase(0);
    return codes;
  }

  void add_notes(Catalog& catalog) const {
    catalog.notes.push_back(fmt::format("revision {}", first_file().sizes.revision));
    const std::set<std::int64_t> codes = stress_codes();
    if (!codes.empty()) {
      catalog.notes.push_back(fmt::format("stress from post code {}", fmt::join(codes, " and ")));
    }
    if (model_.swap_axes) {
      catalog.notes.emplace_back("axes exchanged: 1 is radial (Marc's y), 2 axial (Marc's x)");
    }
  }

  void read_at_points(std::size_t map, std::span<Field> fields, ReaderContext& context) const {
    const Mesh& mesh = *model_.mesh;
    std::vector<PointTarget> targets;
    for (Field& field : fields) {
      if (field.at_nodes) continue;
      PointTarget& target = targets.emplace_back(PointTarget{field.values});
      bool everywhere = true;
      for (const ElementType& type : mesh.types()) {
        target.columns.push_back(model_.codes.columns(field.name, type.kind));
        everywhere &= !target.columns.back().empty();
      }
      for (Index e = 0; !everywhere && e < mesh.element_ids().size(); ++e) {
        field.missing.push_back(target.columns[mesh.type_index(e)].empty() ? 1 : 0);
      }
    }
    if (targets.empty() || !read_points(model_, map, targets, context)) return;
    for (Field& field : fields) field.found = !field.at_nodes;
  }

  template <class Read>
  void read_at_nodes(std::span<Field> fields, std::string_view prefix, ReaderContext& context,
                     const Read& read_vectors) const {
    std::optional<std::vector<Vector3>> vectors;
    for (Field& field : fields) {
      if (!field.at_nodes || !field.name.starts_with(prefix)) continue;
      if (!vectors) vectors = read_vectors();
      const auto axis = static_cast<std::size_t>(field.name.back() - '1');
      for (std::size_t n = 0; n < vectors->size(); ++n) field.values[n] = (*vectors)[n][axis];
      field.found = !vectors->empty();
      field.missing = model_.pressure_nodes;
    }
    const auto is_turned = [](const Domain& part) { return part.file->sizes.has_transformations; };
    if (vectors && std::any_of(model_.domains.begin(), model_.domains.end(), is_turned)) {
      context.warn(
          "the model has nodal transformations, so displacements and reactions at those nodes may "
          "be in local axes");
    }
  }

  Model model_;
};

}  // namespace
}  // namespace zpost::readers::marc

ZPOST_PLUGIN(registry) { registry.add<zpost::readers::marc::MarcReader>("marc"); }
