// The reader of ABAQUS results files. open() reads the model data, surveys one increment of each
// layout and finds the others by their landmarks; read() decodes one increment on all threads.
#include <fmt/core.h>

#include <zpost/plugin.hpp>

#include "common/status_file.hpp"
#include "field_filler.hpp"
#include "variables.hpp"

namespace zpost::readers::abaqus {
namespace {

class AbaqusReader final : public Reader {
 public:
  [[nodiscard]] Format format() const override {
    return {"ABAQUS results file, binary or ASCII", {"fil"}, {".fil", ".fin"}};
  }

  [[nodiscard]] bool recognizes(const std::filesystem::path& file,
                                std::string_view head) const override {
    // An .odb is claimed only to say what to do.
    return file.extension() == ".odb" || find_encoding(head).has_value();
  }

  void open(const std::filesystem::path& path, Catalog& catalog, ReaderContext& context) override {
    if (path.extension() == ".odb") {
      throw Error({path},
                  "zpost does not read an .odb. Have ABAQUS write a .fil, by adding these lines to "
                  "the first step:\n  *EL FILE, POSITION=INTEGRATION POINTS, DIRECTIONS=YES\n  S, "
                  "PE\n  *NODE FILE\n  U, RF");
    }
    const FilFile& file = file_.emplace(path);
    try {
      survey(file, catalog, context);
    } catch (const Damage& damage) {
      throw Error(file.where(damage.position), damage.what());
    }
    const auto status = std::filesystem::path(path).replace_extension(".sta");
    if (end_of_status_file(status).find("analysis has not been completed") != std::string::npos) {
      warn_of_unfinished_job(
          status.filename().string() + " says that the analysis was not completed", context);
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
    return advice_for(variable, *opened_, all_);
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
    opened_ =
        std::make_unique<OpenedFile>(OpenedFile{file, catalog.mesh, model.axes, model.translations,
                                                std::move(history), std::move(placement)});
    filler_ = std::make_unique<FieldFiller>(*opened_);
    list_variables(*opened_, all_, catalog);
  }

  std::optional<FilFile> file_;
  Contents all_;
  std::unique_ptr<OpenedFile> opened_;
  std::unique_ptr<FieldFiller> filler_;
};

}  // namespace
}  // namespace zpost::readers::abaqus

ZPOST_PLUGIN(registry) { registry.add<zpost::readers::abaqus::AbaqusReader>("abaqus"); }
