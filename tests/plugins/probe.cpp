// A process with a coefficient of each kind. It reads no results, and reports its table at *at.
#include <zpost/plugin.hpp>

namespace {

class Probe : public zpost::Process {
 public:
  void declare(zpost::Declaration& declaration) override {
    declaration.option("at", temperatures_, "temperatures");
    declaration.fallback_section("weibull");
    declaration.coefficient("V0", volume_, "").optional().above(0).unit({.length = 3});
    declaration.coefficient("m", modulus_, "").alias("modulus").above(0);
    declaration.coefficient("sigma_u", scale_, "").above(0).unit({.stress = 1});
    declaration.coefficient("B", growth_, "").unit({.stress = 2, .time = 1});
    declaration.coefficient("flaws", flaws_, "").unit({.length = -2});
    declaration.coefficient("t0", duration_, "").optional().unit({.time = 1});
  }
  void prepare(zpost::Setup& setup) override { setup.without_maps(); }
  void finish(zpost::Finish& finish) override {
    for (const double temperature : temperatures_) {
      finish.results().add_row("main", {{"sigma_u", scale_.at(temperature)}});
    }
  }

 private:
  std::vector<double> temperatures_;
  std::optional<double> volume_;
  std::optional<double> modulus_;
  zpost::Coefficient scale_;
  std::optional<double> growth_;
  std::optional<double> flaws_;
  double duration_ = 1;
};

}  // namespace

ZPOST_PLUGIN(registry) { registry.add<Probe>("probe"); }
