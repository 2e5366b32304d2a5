// A process and a reader that throw in the hook FAULT_HOOK what FAULT_KIND says.
#include <cstdlib>
#include <zpost/plugin.hpp>

namespace {

bool is_set(const char* variable, std::string_view value) {
  const char* found = std::getenv(variable);
  return found != nullptr && found == value;
}

void pass(const std::string& hook) {
  if (!is_set("FAULT_HOOK", hook)) return;
  if (is_set("FAULT_KIND", "error")) throw zpost::Error("broke in " + hook);
  if (is_set("FAULT_KIND", "standard")) throw std::logic_error("broke in " + hook);
  throw 42;
}

class FaultyProcess : public zpost::Process {
 public:
  FaultyProcess() { pass("constructor"); }
  void declare(zpost::Declaration& declaration) override {
    pass("declare");
    declaration.parsed_option("parse", "", "", [](zpost::Arguments&) { pass("parser"); });
  }
  void prepare(zpost::Setup& setup) override {
    pass("prepare");
    file_ = setup.output_file("faulty.txt");
  }
  void on_map(zpost::Map& map) override {
    map.stream(file_) << "half a file";
    pass("on_map");
    map.for_each_block([](const zpost::Block& block) {
      if (block.first_point() > 0) pass("for_each_block");
    });
    map.reduce(0, [](const zpost::Block&, int&) { pass("reduce"); });
    map.for_each_block_in_order([](const zpost::Block&) { pass("in_order"); });
    map.parallel_for(50, [](std::size_t) { pass("parallel_for"); });
    if (is_set("FAULT_HOOK", "handle")) {
      map.for_each_block([](const zpost::Block& block) { block[zpost::Input()]; });
    }
  }
  void finish(zpost::Finish& /*finish*/) override { pass("finish"); }
  [[nodiscard]] bool is_local() const override {
    pass("is_local");
    return false;
  }

 private:
  zpost::OutputFile file_;
};

class FaultyLocal : public zpost::LocalProcess {
 public:
  void compute(const zpost::Block& /*block*/) const override { pass("compute"); }
};

/// Any file that begins with "faulty" has 5000 points and one map.
class FaultyReader : public zpost::Reader {
 public:
  FaultyReader() { pass("reader"); }
  [[nodiscard]] zpost::Format format() const override {
    pass("format");
    return {.extensions = {".faulty"}};
  }
  [[nodiscard]] bool recognizes(const std::filesystem::path& /*file*/,
                                std::string_view head) const override {
    pass("recognizes");
    return head.starts_with("faulty");
  }
  void open(const std::filesystem::path& /*file*/, zpost::Catalog& catalog,
            zpost::ReaderContext& /*context*/) override {
    pass("open");
    for (zpost::Id id = 1; id <= 5000; ++id) catalog.mesh.add_volume_point(id, {}, 1);
    catalog.maps.emplace_back();
    catalog.point_variables = {"x"};
  }
  void read(std::size_t /*map*/, std::span<zpost::Field> fields,
            zpost::ReaderContext& context) override {
    pass("read");
    context.parallel_for(50, [](std::size_t) { pass("read_in_parallel"); });
    std::fill(fields[0].values.begin(), fields[0].values.end(), 1);
    fields[0].found = true;
  }
  [[nodiscard]] std::string advice(const std::string& /*variable*/) const override {
    pass("advice");
    return "";
  }
};

}  // namespace

ZPOST_PLUGIN(registry) {
  pass("registration");
  registry.add<FaultyProcess>("faulty");
  registry.add<FaultyLocal>("faulty_local");
  registry.add<FaultyReader>("faulty");
  if (const char* name = std::getenv("FAULT_NAME")) registry.add<FaultyLocal>(name);
}
