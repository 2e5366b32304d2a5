#include "fit_report.hpp"

#include <fmt/format.h>

#include <cmath>

#include "common/risk.hpp"

namespace zpost::plugins {
namespace {

using Point = Calibration::Point;
using Scale = Calibration::Scale;

Value or_null(std::optional<double> value) {
  return value && std::isfinite(*value) ? Value(*value) : Value();
}
Value low(const std::optional<Interval>& bounds) { return bounds ? or_null(bounds->low) : Value(); }
Value high(const std::optional<Interval>& bounds) {
  return bounds ? or_null(bounds->high) : Value();
}

std::string bounds_text(const std::optional<Interval>& bounds, double confidence) {
  if (!bounds) return "";
  const auto text = [](double bound) {
    return std::isfinite(bound) ? fmt::format("{:.5g}", bound) : "no bound";
  };
  return fmt::format(" ({:g} %: {} to {})", 100 * confidence, text(bounds->low),
                     text(bounds->high));
}

std::string scale_name(const Scale& scale) {
  return scale.temperature ? fmt::format("sigma_u at {}", *scale.temperature) : "sigma_u";
}

std::string method_text(const Calibration& fit, const FitOptions& options) {
  return fmt::format("{} of {} fractures{}{}{}",
                     options.is_regression() ? "regression" : "maximum likelihood", fit.fractures,
                     fit.survivors == 0 ? ""
                                        : fmt::format(" and {} survivor{}", fit.survivors,
                                                      fit.survivors > 1 ? "s" : ""),
                     options.fix.empty() ? "" : fmt::format(", with {} fixed", options.fix),
                     options.unbias ? ", with m unbiased" : "");
}

void add_scalars(Results& results, const Calibration& fit) {
  const Scale& coldest = fit.scales[0];
  const Row scalars{{"m", fit.m},
                    {"sigma_u", coldest.sigma_u},
                    {"m_unbiased", or_null(fit.m_unbiased)},
                    {"m_low", low(fit.m_bounds)},
                    {"m_high", high(fit.m_bounds)},
                    {"sigma_u_low", low(coldest.bounds)},
                    {"sigma_u_high", high(coldest.bounds)},
                    {"log_likelihood", or_null(fit.log_likelihood)},
                    {"iterations", static_cast<std::int64_t>(fit.iterates.size())}};
  for (const auto& [name, value] : scalars) results.scalar(name, value);
}

void add_tables(Results& results, const Calibration& fit) {
  for (const Point& point : fit.points) {
    const double risk = std::pow(point.sigma_w / fit.scales[point.group].sigma_u, fit.m_stresses);
    const std::optional<double>& rank = point.rank_probability;
    results.add_row("main", {{"series", point.specimen->series},
                             {"load", point.specimen->load},
                             {"sigma_w", point.sigma_w},
                             {"probability_rank", or_null(rank)},
                             {"probability_model", failure_probability(risk)},
                             {"ln_sigma_w", or_null(std::log(point.sigma_w))},
                             {"ln_ln", rank ? Value(weibull_ordinate(*rank)) : Value()},
                             {"censored", std::int64_t{point.specimen->censored ? 1 : 0}}});
  }
  std::int64_t number = 0;
  for (const Calibration::Iterate& iterate : fit.iterates) {
    results.add_row("iterations", {{"iteration", ++number},
                                   {"m_stresses", iterate.m_stresses},
                                   {"m", iterate.m},
                                   {"sigma_u", iterate.sigma_u}});
  }
  for (const Scale& scale : fit.scales) {
    if (!scale.temperature) continue;
    results.add_row("temperatures", {{"temperature", *scale.temperature},
                                     {"sigma_u", scale.sigma_u},
                                     {"sigma_u_low", low(scale.bounds)},
                                     {"sigma_u_high", high(scale.bounds)}});
  }
  results.show("main", {"series", "load", "sigma_w", "probability_rank", "probability_model"});
}

/// The tests, the fitted line, and lines through sigma_u with the bounds of m as their slopes.
void add_curves(Plot& plot, const Calibration& fit, std::size_t group, double confidence) {
  const Scale& scale = fit.scales[group];
  const std::string at =
      fit.scales.size() > 1 ? fmt::format(" at {}", scale.temperature.value_or(0)) : "";
  Curve tests{.label = "tests" + at, .style = Curve::Style::points};
  for (const Point& point : fit.points) {
    if (point.group != group || !point.rank_probability) continue;
    tests.x.push_back(point.sigma_w);
    tests.y.push_back(weibull_ordinate(*point.rank_probability));
  }
  const std::vector<double> ends{tests.x.front(), tests.x.back()};
  const auto add_line = [&](const std::string& label, double m, Curve::Style style) {
    const auto y = [&](double x) { return m * std::log(x / scale.sigma_u); };
    plot.curves.push_back({label, ends, {y(ends[0]), y(ends[1])}, style});
  };
  plot.curves.push_back(std::move(tests));
  add_line("fit" + at, fit.m_stresses, Curve::Style::line);
  if (fit.scales.size() > 1) return;
  const std::string level = fmt::format("{:g} %", 100 * confidence);
  if (fit.m_bounds) {
    add_line("lower m, " + level, fit.m_bounds->low, Curve::Style::dashed);
    add_line("upper m, " + level, fit.m_bounds->high, Curve::Style::dashed);
  }
  if (scale.bounds) {
    plot.curves.push_back({"sigma_u, " + level,
                           {scale.bounds->low, scale.bounds->high},
                           {0, 0},
                           Curve::Style::dashed});
  }
}

void add_plots(Results& results, const Calibration& fit, double confidence,
               const std::string& unit) {
  Plot plot{.title = "Weibull plot",
            .x_label = unit.empty() ? "Weibull stress" : fmt::format("Weibull stress ({})", unit),
            .y_label = "ln(-ln(1 - P))",
            .log_x = true};
  for (std::size_t group = 0; group < fit.scales.size(); ++group)
    add_curves(plot, fit, group, confidence);
  results.plot(std::move(plot));
  if (fit.iterates.size() <= 2) return;
  results.plot({.title = "Iterations",
                .x_label = "iteration",
                .y_label = "m",
                .curves = {{"m", results.column("iterations", "iteration"),
                            results.column("iterations", "m")}}});
}

void add_warnings(Results& results, const Calibration& fit, const FitOptions& options) {
  constexpr std::size_t enough_fractures = 15;
  if (fit.fractures < enough_fractures) {
    results.warn(
        fmt::format("the sample is small: {} fractures leave the coefficients very uncertain, and "
                    "m tends to come out too large. Aim for {} at least, better 30",
                    fit.fractures, enough_fractures));
  }
  if (options.fix == "m") return;
  if (fit.m > 100) {
    results.warn(
        fmt::format("m = {:.4g} is not physical: it runs away because the stresses hardly scatter. "
                    "Check the data, and whether the stress still grows with the load",
                    fit.m));
  } else if (fit.m < 2) {
    results.warn(
        fmt::format("m = {:.4g} is too small for a brittle material. Check the data for mixed "
                    "units, materials or temperatures",
                    fit.m));
  }
}

}  // namespace

void report_fit(Results& results, const Calibration& fit, const FitOptions& options,
                const std::string& unit) {
  add_scalars(results, fit);
  add_tables(results, fit);
  add_plots(results, fit, options.confidence, unit);
  add_warnings(results, fit, options);
  results.note("fit",
               method_text(fit, options) +
                   (options.fix == "m" ? "" : fmt::format("; it starts from m = {}", options.m)));
  results.note("bounds", fit.bounds_method.empty()
                             ? "regression has none"
                             : fit.bounds_method + "; they take the stresses as given");
  results.answer("m",
                 fmt::format("{:.7g}{}", fit.m, bounds_text(fit.m_bounds, options.confidence)));
  if (fit.m_unbiased) {
    results.answer(options.unbias ? "m_unbiased, which is passed on" : "m_unbiased",
                   fmt::format("{:.{}g}", *fit.m_unbiased, options.unbias ? 7 : 4));
  }
  for (const Scale& scale : fit.scales) {
    results.answer(scale_name(scale),
                   fmt::format("{:.7g}{}{}", scale.sigma_u, unit.empty() ? "" : " " + unit,
                               bounds_text(scale.bounds, options.confidence)));
  }
}

std::string describe_fit(const Calibration& fit, const FitOptions& options) {
  std::string text =
      fmt::format("Fitted by zpost's weibull_fit: {}. m = {:.7g}{}", method_text(fit, options),
                  fit.m, bounds_text(fit.m_bounds, options.confidence));
  for (const Scale& scale : fit.scales) {
    text += fmt::format(", {} = {:.7g}{}", scale_name(scale), scale.sigma_u,
                        bounds_text(scale.bounds, options.confidence));
  }
  return text + ".";
}

}  // namespace zpost::plugins
