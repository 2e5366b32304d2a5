// weibull_fit: m and sigma_u from fracture tests and their FE models, or from plain strengths.
#include <fmt/format.h>

#include <cmath>
#include <deque>
#include <set>

#include "fit_report.hpp"
#include "processes.hpp"
#include "series.hpp"
#include "specimen_file.hpp"
#include "test_bar.hpp"

namespace zpost::plugins {
namespace {

class WeibullFit : public Process {
 public:
  void declare(Declaration& declaration) override {
    declaration.summary("Fits m and sigma_u to fracture loads or strengths, with bounds.");
    series_.declare(declaration);
    declaration.option("sample", sample_, "plain strengths, in place of series and results");
    declaration.parsed_option("specimen", "tension|bend3|bend4 SIZE...",
                              "the bar of those strengths; converts sigma_u to V0",
                              [this](Arguments& words) { bar_.emplace(words); });
    options_.declare(declaration);
    declaration.option("write_material", material_name_,
                       "writes the coefficients to this file; YAML if it ends in .yaml");
    declaration.option("section", section_,
                       "the process that the file is for: beremin, or weibull after *sample");
    model_.declare_options(declaration);
    for (const char* name : {"at_load", "at_probability"}) {
      declaration.parsed_option(name, "NUMBER...", "refused: give it to a later beremin",
                                refuse_prediction);
    }
    declaration.coefficient("V0", v0_, "the reference volume; *sample needs it only for *specimen")
        .above(0)
        .unit({.length = 3});
    declaration.coefficient("m", options_.m, "the start, or the value for *fix m")
        .optional()
        .above(0);
    model_.declare_coefficients(declaration, "the value for *fix sigma_u");
    declaration.fallback_section("beremin");
  }

  void prepare(Setup& setup) override {
    setup.without_maps();
    if (!options_.fix.empty() && !setup.given(options_.fix)) {
      setup.fail("fix", fmt::format("*fix {0} needs its value. Put it in the material, or use "
                                    "*model_coef {0} VALUE",
                                    options_.fix));
    }
    if (!v0_ && (sample_.empty() || bar_)) {
      setup.fail("specimen",
                 "it needs the coefficient V0. Put it in the material, or use "
                 "*model_coef V0 VALUE");
    }
    sample_.empty() ? prepare_series(setup) : prepare_sample(setup);
    check_tests(setup, specimens_, options_);
    for (SeriesStream& stream : streams_) stream.start(setup);
    if (!material_name_.empty()) material_ = setup.output_file(material_name_);
    if (section_.empty()) section_ = sample_.empty() ? "beremin" : "weibull";
    unit_ = setup.unit_name({.stress = 1});
    std::map<double, double> provisional;
    for (const Specimen& specimen : specimens_) provisional[specimen.temperature.value_or(0)] = 1;
    setup.offer(coefficients(options_.m, provisional));
  }

  void finish(Finish& finish) override {
    const Calibration fit = calibrate(finish, specimens_, options_);
    report_fit(finish.results(), fit, options_, unit_);
    if (!sample_.empty()) report_sample(finish.results(), fit);
    std::map<double, double> scales;
    for (const Calibration::Scale& scale : fit.scales)
      scales[scale.temperature.value_or(0)] = scale.sigma_u;
    const Coefficients found = coefficients(fit.m_stresses, scales);
    finish.offer(found);
    if (material_) finish.write_material(*material_, section_, found, provenance(fit));
  }

 private:
  static void refuse_prediction(Arguments& words) {
    words.fail(
        "a prediction needs the fitted coefficients. Put this under a later **process beremin "
        "*coefficients_from weibull_fit");
  }

  void prepare_series(Setup& setup) {
    if (bar_) setup.fail("specimen", "*specimen is for the strengths of *sample. Remove it");
    options_.largest_m = StressSpectrum::largest_modulus;
    std::set<std::string> conditions;
    for (SeriesOptions& series : series_.complete()) {
      CleavageModel model = model_;
      if (std::optional<Arguments> zone = series.find("plastic_zone")) model.parse_zone(*zone);
      conditions.insert(model.conditions());
      // The stresses are scaled by sigma_u(T) only if that is known and T varies over the mesh.
      const bool scaled = options_.fix == "sigma_u" && !series.specimens[0].temperature;
      if (!scaled) model.sigma_u = {};
      if (options_.fix == "sigma_u")
        options_.fixed_scale = scaled ? Coefficient(model.reference().value_or(0)) : model_.sigma_u;
      const SeriesStream& stream = streams_.emplace_back(std::move(series), model);
      for (Specimen& specimen : stream.specimens(v0_.value_or(0)))
        specimens_.push_back(std::move(specimen));
    }
    setup.state_conditions(fmt::format("{}", fmt::join(conditions, " ")));
  }

  void prepare_sample(Setup& setup) {
    setup.results().note("sample", sample_.string());
    std::vector<std::string> foreign = SeriesList::keywords();
    foreign.insert(foreign.end(), {"var", "strain", "average", "min_plastic_points",
                                   "strain_correction", "envelope"});
    for (const std::string& option : foreign) {
      if (!setup.given(option)) continue;
      setup.fail(option, fmt::format("*{} is for a fit to results, but *sample fits plain "
                                     "strengths. Remove one of them",
                                     option));
    }
    if (bar_ && bar_->is_bent() && model_.sigma_0 > 0)
      setup.fail("specimen", "the effective volume in bending holds for sigma_0 = 0 only");
    if (options_.fix == "sigma_u") options_.fixed_scale = model_.sigma_u;
    if (options_.fixed_scale.is_table())
      setup.fail("fix", "*sample has no temperature, so *fix sigma_u needs a single value");
    specimens_ = read_specimens(sample_, series_.common().find("column"));
    for (Specimen& specimen : specimens_) {
      const double excess = specimen.load - model_.sigma_0;
      if (excess <= 0) {
        throw Error(specimen.where, fmt::format("expected a strength above {}{}, found {}",
                                                model_.sigma_0 > 0 ? "sigma_0 = " : "",
                                                model_.sigma_0, specimen.load));
      }
      specimen.series = sample_.stem().string();
      specimen.sigma_w = [this, excess](double m) { return excess * size_factor(m); };
    }
  }

  /// From a strength to the Weibull stress.
  [[nodiscard]] double size_factor(double m) const {
    return bar_ && v0_ ? std::pow(bar_->effective_volume(m) / *v0_, 1 / m) : 1;
  }

  void report_sample(Results& results, const Calibration& fit) const {
    if (bar_) {
      const double strength = fit.scales[0].sigma_u / size_factor(fit.m_stresses) + model_.sigma_0;
      results.scalar("characteristic_strength", strength);
      results.scalar("effective_volume", bar_->effective_volume(fit.m_stresses));
      results.answer("Characteristic strength of the bars", strength);
      results.answer("Their effective volume", bar_->effective_volume(fit.m_stresses));
    } else if (material_ || v0_) {
      results.warn(fmt::format(
          "without *specimen (--specimen), sigma_u is that of the specimens, not of a unit volume. "
          "{} is right only with their effective volume as V0{}",
          material_ ? material_name_ : "It", v0_ ? "" : ", which it lacks"));
    }
  }

  /// `scales` has sigma_u by temperature.
  [[nodiscard]] Coefficients coefficients(double m, const std::map<double, double>& scales) const {
    std::vector<double> temperatures;
    std::vector<double> values;
    for (const auto& [temperature, value] : scales) {
      temperatures.push_back(temperature);
      values.push_back(value);
    }
    Coefficients result{{"m", Coefficient(m)}, {"sigma_0", Coefficient(model_.sigma_0)}};
    if (v0_) result["V0"] = Coefficient(*v0_);
    result["sigma_u"] = options_.fix == "sigma_u" ? model_.sigma_u
                        : scales.size() > 1       ? Coefficient(temperatures, values)
                                                  : Coefficient(values[0]);
    if (result["sigma_u"].is_table() && model_.sigma_ref)
      result["sigma_ref"] = Coefficient(*model_.sigma_ref);
    return result;
  }

  [[nodiscard]] std::string provenance(const Calibration& fit) const {
    const std::string text = describe_fit(fit, options_);
    if (!sample_.empty()) {
      return fmt::format("{} Strengths from {}, {}.", text, sample_.string(),
                         bar_ ? "specimen " + bar_->text()
                              : "not converted: V0 must be the specimens' effective volume");
    }
    std::vector<std::string> names;
    for (const Specimen& specimen : specimens_) {
      if (names.empty() || names.back() != specimen.series) names.push_back(specimen.series);
    }
    return fmt::format("{} Series {}.", text, fmt::join(names, ", "));
  }

  SeriesList series_;
  std::filesystem::path sample_;
  std::optional<TestBar> bar_;
  FitOptions options_;
  std::string material_name_;
  std::string section_;
  CleavageModel model_;
  std::optional<double> v0_;

  std::deque<SeriesStream> streams_;
  std::vector<Specimen> specimens_;
  std::optional<OutputFile> material_;
  std::string unit_;
};

}  // namespace

void add_weibull_fit(Registry& registry) { registry.add<WeibullFit>("weibull_fit"); }

}  // namespace zpost::plugins
