#include "calibration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "likelihood_ratio.hpp"

namespace zpost::plugins {
namespace {

using Temperature = std::optional<double>;

constexpr const char* unbias_refusal =
    "*unbias needs a plain likelihood fit: at least 4 fractures at one temperature, no survivors, "
    "and nothing fixed. Remove it";

/// Whether the pivots of a complete sample apply.
bool is_plain(const FitOptions& options, std::size_t groups, std::size_t fractures,
              std::size_t survivors) {
  return !options.is_regression() && options.fix.empty() && groups == 1 && survivors == 0 &&
         fractures >= least_pivot_sample;
}

std::string at_temperature(const Temperature& temperature) {
  return temperature ? fmt::format(" at the temperature {}", *temperature) : "";
}

class Calibrator {
 public:
  Calibrator(Context& context, std::span<const Specimen> specimens, const FitOptions& options)
      : context_(context), options_(options) {
    std::map<Temperature, std::size_t> groups;
    for (const Specimen& specimen : specimens) groups[specimen.temperature] = 0;
    for (auto& [temperature, index] : groups) {
      index = fit_.scales.size();
      fit_.scales.push_back({temperature});
    }
    for (const Specimen& specimen : specimens)
      fit_.points.push_back({&specimen, 0, groups[specimen.temperature]});
  }

  Calibration run() {
    fit_.m = fit_.m_stresses = options_.m;
    compute_stresses();
    check_stresses();
    if (is_plain(options_, groups_.size(), fit_.fractures, fit_.survivors)) {
      pivots_ = simulate_pivots(context_, fit_.fractures, options_.confidence);
    } else if (options_.unbias) {
      throw Error(unbias_refusal);
    }
    iterate();
    for (std::size_t k = 0; k < groups_.size(); ++k) {
      fit_.scales[k].sigma_u = scale(k);
      fit_.log_likelihood += log_likelihood(groups_[k], fit_.m, std::log(scale(k)));
    }
    rank();
    if (!options_.is_regression()) pivots_ ? set_pivot_bounds(*pivots_) : set_ratio_bounds();
    return fit_;
  }

 private:
  void compute_stresses() {
    if (fit_.m_stresses > options_.largest_m)
      refuse(fmt::format("m runs away, beyond the limit of {}", options_.largest_m));
    std::vector<Calibration::Point>& points = fit_.points;
    context_.parallel_for(points.size(), [&](std::size_t k) {
      points[k].sigma_w = points[k].specimen->sigma_w(fit_.m_stresses);
    });
    std::stable_sort(points.begin(), points.end(),
                     [](const auto& a, const auto& b) { return a.sigma_w < b.sigma_w; });
    groups_.assign(fit_.scales.size(), {});
    for (const Calibration::Point& point : points) {
      Group& group = groups_[point.group];
      if (point.specimen->censored) group.survivors.push_back(std::log(point.sigma_w));
      if (counts(point)) group.fractures.push_back(std::log(point.sigma_w));
    }
    for (std::size_t k = 0; k < groups_.size() && options_.fixed_scale.given(); ++k)
      groups_[k].log_scale = std::log(fixed_scale(k));
  }

  static bool counts(const Calibration::Point& point) {
    return !point.specimen->censored && point.sigma_w > 0;
  }

  void check_stresses() {
    for (const Calibration::Point& point : fit_.points) {
      (point.specimen->censored ? fit_.survivors : fit_.fractures) +=
          point.specimen->censored || counts(point) ? 1 : 0;
      if (point.specimen->censored || counts(point)) continue;
      context_.results().warn(fmt::format(
          "the fracture at the load {} of series {} has an empty plastic zone, or no stress above "
          "sigma_0 in it. The model rules that out, so it is left out of the fit, which then errs "
          "on the unsafe side. Check the load, the flow curve and *plastic_zone",
          point.specimen->load, point.specimen->series));
    }
    bool scatters = false;
    for (std::size_t k = 0; k < groups_.size(); ++k) {
      const std::vector<double>& logs = groups_[k].fractures;
      if (logs.empty()) {
        throw Error(
            fmt::format("no fracture{} has a Weibull stress above 0: the plastic zone is empty at "
                        "their loads. Check the loads and *plastic_zone",
                        at_temperature(fit_.scales[k].temperature)));
      }
      const double lowest = options_.fix.empty() ? logs.front() : groups_[0].fractures.front();
      scatters = scatters || std::abs(logs.back() - lowest) > 1e-12;
    }
    if (!scatters) {
      throw Error(fmt::format(
          "it needs at least two fractures with distinct Weibull stresses above 0{}. Add tests, or "
          "check that the stress grows with the load",
          groups_.size() > 1 ? " at one temperature" : ""));
    }
  }

  /// Ends with the stresses of the last m, so that beremin reproduces them from it.
  void iterate() {
    while (true) {
      const double before = fit_.m_stresses;
      if (options_.fix != "m") {
        fit_.m = options_.is_regression() ? regression_modulus(groups_, options_.is_hazen())
                                          : likelihood_modulus(groups_);
      }
      if (!(fit_.m > 0) || std::isinf(fit_.m)) refuse("the stresses give no finite m above 0");
      fit_.iterates.push_back({before, fit_.m, scale(0)});
      if (pivots_) fit_.m_unbiased = pivots_->unbiasing * fit_.m;
      fit_.m_stresses = options_.unbias ? fit_.m_unbiased.value_or(0) : fit_.m;
      compute_stresses();
      if (std::abs(fit_.m_stresses - before) < options_.tolerance * fit_.m_stresses) return;
      if (fit_.iterates.size() >= static_cast<std::size_t>(options_.max_iterations))
        refuse(fmt::format("m did not settle in {} iterations", options_.max_iterations));
    }
  }

  [[noreturn]] void refuse(const std::string& fault) const {
    constexpr std::size_t shown = 5;
    std::string values = fmt::format("{:.10g}", options_.m);
    for (std::size_t k = 0; k < fit_.iterates.size(); ++k) {
      if (k < shown || k + shown >= fit_.iterates.size()) {
        values += fmt::format(", {:.10g}", fit_.iterates[k].m);
      } else if (k == shown) {
        values += ", ...";
      }
    }
    throw Error(fmt::format(
        "{}. The iterates were {}.\nIf they are closing in, raise *max_iterations or *tolerance. "
        "Otherwise these tests do not determine both coefficients: check the loads, add tests or "
        "a series of another notch, or keep one coefficient with *fix",
        fault, values));
  }

  [[nodiscard]] double fixed_scale(std::size_t group) const {
    return options_.fixed_scale.at(fit_.scales[group].temperature.value_or(0));
  }

  [[nodiscard]] double scale(std::size_t k) const {
    if (options_.fixed_scale.given()) return fixed_scale(k);
    return std::exp(options_.is_regression()
                        ? regression_scale(groups_[k], fit_.m, options_.is_hazen())
                        : likelihood_scale(groups_[k], fit_.m));
  }

  void rank() {
    for (std::size_t k = 0; k < groups_.size(); ++k) {
      const std::vector<double> probabilities = rank_probabilities(groups_[k], options_.is_hazen());
      auto next = probabilities.begin();
      for (Calibration::Point& point : fit_.points) {
        if (point.group == k && counts(point)) point.rank_probability = *next++;
      }
    }
  }

  void set_pivot_bounds(const Pivots& pivots) {
    fit_.bounds_method = "simulated quantiles of the pivots for this sample size";
    fit_.m_bounds = {fit_.m / pivots.l.high, fit_.m / pivots.l.low};
    fit_.scales[0].bounds = {scale(0) * std::exp(-pivots.t.high / fit_.m),
                             scale(0) * std::exp(-pivots.t.low / fit_.m)};
  }

  void set_ratio_bounds() {
    fit_.bounds_method = "likelihood ratio";
    const std::optional<double> fixed_m =
        options_.fix == "m" ? std::optional(fit_.m) : std::nullopt;
    if (!fixed_m) fit_.m_bounds = ratio_bounds_of_modulus(groups_, options_.confidence);
    for (std::size_t k = 0; k < groups_.size() && !options_.fixed_scale.given(); ++k)
      fit_.scales[k].bounds = ratio_bounds_of_scale(groups_, k, fixed_m, options_.confidence);
  }

  Context& context_;
  const FitOptions& options_;
  Calibration fit_;
  std::vector<Group> groups_;
  std::optional<Pivots> pivots_;
};

}  // namespace

void FitOptions::declare(Declaration& declaration) {
  declaration.option("method", method, "the estimator").choices({"likelihood", "regression"});
  declaration.option("positions", positions, "the probability of rank i: i/(n+1), or (i-0.5)/n")
      .choices({"mean", "hazen"});
  declaration.option("fix", fix, "keeps this coefficient").choices({"m", "sigma_u"});
  declaration.option("unbias", unbias, "computes the stresses with m_unbiased, and passes that on");
  declaration.option("confidence", confidence, "the level of the two-sided bounds")
      .above(0)
      .at_most(highest_confidence);
  declaration.option("tolerance", tolerance, "the relative change of m at which it has settled")
      .above(0)
      .below(1);
  declaration.option("max_iterations", max_iterations, "not settling within these is an error")
      .at_least(1)
      .at_most(100'000);
}

void check_tests(Setup& setup, std::span<const Specimen> specimens, const FitOptions& options) {
  std::map<Temperature, std::size_t> fractures;
  std::set<std::pair<std::string, double>> distinct;
  std::size_t survivors = 0;
  for (const Specimen& specimen : specimens) {
    fractures[specimen.temperature] += specimen.censored ? 0 : 1;
    survivors += specimen.censored ? 1 : 0;
    if (!specimen.censored) distinct.emplace(specimen.series, specimen.load);
  }
  if (distinct.size() < 2) {
    throw Error(specimens[0].where,
                fmt::format("a fit needs at least two distinct fractures, but found {}. Add tests",
                            distinct.size()));
  }
  for (const auto& [temperature, count] : fractures) {
    if (count > 0) continue;
    setup.fail("", fmt::format("there are only survivors{}, which give no sigma_u. Add a fracture, "
                               "or leave that series out",
                               at_temperature(temperature)));
  }
  if (options.unbias &&
      !is_plain(options, fractures.size(), specimens.size() - survivors, survivors))
    setup.fail("unbias", unbias_refusal);
}

Calibration calibrate(Context& context, std::span<const Specimen> specimens,
                      const FitOptions& options) {
  return Calibrator(context, specimens, options).run();
}

}  // namespace zpost::plugins
