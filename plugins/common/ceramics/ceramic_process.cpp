#include "common/ceramics/ceramic_process.hpp"

#include <fmt/core.h>

#include <map>

#include "common/ceramics/target.hpp"
#include "common/risk.hpp"
#include "common/volume.hpp"

namespace zpost::plugins {
namespace {

void add_named_shares(Row& row, const std::string& prefix, const Estimate& estimate,
                      double Share::*member) {
  const std::size_t first = row.size();
  for (const Share& share : estimate.shares) {
    if (share.name.empty()) continue;
    std::size_t k = first;
    while (k < row.size() && row[k].first != prefix + share.name) ++k;
    if (k == row.size()) row.emplace_back(prefix + share.name, 0.0);
    std::get<double>(row[k].second) += share.*member;
  }
}

Value or_null(std::optional<double> value) { return value ? Value(*value) : Value(); }

}  // namespace

void CeramicProcess::declare_options(Declaration& declaration) {
  declaration.option("var", name_, "the stress tensor");
  parts_.declare(declaration);
  schedule_.declare(declaration);
  declaration
      .option("target_probability", target_probability_,
              "find the factor on the load, and for one map the life, that give this probability")
      .above(0)
      .below(1);
  surface_.declare(declaration);
}

void CeramicProcess::prepare_results(Setup& setup, Model model) {
  model_ = std::move(model);
  has_lifetime_ = model_.always_ages || (model_.ages && schedule_.has_times());
  const std::string unit = setup.unit_name({.time = 1});
  time_unit_ = unit.empty() ? "" : " " + unit;
  if (!target_probability_) return;
  target_risk_ = -std::log1p(-*target_probability_);
  finds_life_ = model_.ages && schedule_.is_one_map() &&
                (schedule_.has_times() || !schedule_.is_made_history());
  if (!schedule_.is_one_map() && !model_.nonlinearity.empty()) {
    setup.fail("target_probability",
               fmt::format("with {}, *target_probability needs exactly one map. Choose one with "
                           "**output_number, and give its history by *file",
                           model_.nonlinearity));
  }
}

std::string CeramicProcess::column(const std::string& name, std::size_t variant) const {
  return model_.variants[variant].empty() ? name : name + "_" + model_.variants[variant];
}

std::vector<std::string> CeramicProcess::columns(const std::string& name) const {
  std::vector<std::string> names;
  for (std::size_t v = 0; v < model_.variants.size(); ++v) names.push_back(column(name, v));
  return names;
}

std::string CeramicProcess::caption(const std::string& text, std::size_t variant) const {
  return model_.variants[variant].empty() ? text : text + ", " + model_.variants[variant];
}

void CeramicProcess::on_map(Map& map) {
  parts_.check_steady(map);
  const Schedule::Rows rows = schedule_.rows(map, stress_);
  Results& results = map.results();
  const bool searches = target_probability_ && schedule_.is_one_map();
  for (std::size_t v = 0; v < model_.variants.size() && searches; ++v) {
    find_load_factor(results, v, [&](double factor) {
      return whole_region(follow(map, rows.path.scaled(factor, 1))[0][v]);
    });
    if (finds_life_) find_life(map, rows, v);
  }
  const std::vector<Snapshot> snapshots = follow(map, rows.path);
  for (std::size_t row = 0; row < snapshots.size(); ++row) {
    last_.clear();
    for (const std::vector<Estimate>& parts : snapshots[row]) last_.push_back(whole_region(parts));
    add_row(results, "main", rows.labels[row], rows.elapsed[row], last_);
    for (std::size_t part = 0; part < parts_.names().size(); ++part) {
      std::vector<Estimate> own;
      for (const std::vector<Estimate>& parts : snapshots[row]) own.push_back(parts[part]);
      add_row(results, parts_.names()[part], rows.labels[row], rows.elapsed[row], own);
    }
    // Every ramp starts with rows that are too short.
    if (!schedule_.is_made_history() || row + 1 == snapshots.size()) warn_if_short(results);
  }
}

void CeramicProcess::add_row(Results& results, const std::string& table, Row row, double elapsed,
                             const std::vector<Estimate>& variants) const {
  for (std::size_t v = 0; v < variants.size(); ++v) {
    row.emplace_back(column("risk", v), variants[v].risk());
    row.emplace_back(column("probability", v), failure_probability(variants[v].risk()));
    add_named_shares(row, "risk_", variants[v], &Share::risk);
    for (const auto& [name, value] : variants[v].details) row.emplace_back(column(name, v), value);
  }
  if (has_lifetime_) row.emplace_back("elapsed", elapsed);
  for (std::size_t v = 0; v < variants.size() && has_lifetime_; ++v) {
    row.emplace_back(column("life_risk", v), variants[v].life_risk());
    row.emplace_back(column("life_probability", v), failure_probability(variants[v].life_risk()));
    add_named_shares(row, "life_risk_", variants[v], &Share::life_risk);
  }
  results.add_row(table, row);
}

void CeramicProcess::warn_if_short(Results& results) const {
  for (const Estimate& estimate : last_) {
    if (!has_lifetime_ || !model_.has_reference_time) return;
    if (is_too_short(estimate.life_risk(), estimate.risk())) results.warn(too_short_warning);
  }
}

void CeramicProcess::find_load_factor(Results& results, std::size_t variant,
                                      const std::function<Estimate(double)>& estimate) {
  std::map<double, Estimate> known;
  const auto at = [&](double factor) -> const Estimate& {
    if (!known.contains(factor)) known[factor] = estimate(factor);
    return known[factor];
  };
  const double modulus = at(1).shares[0].modulus;
  const auto search = [&](const std::function<double(double)>& risk) {
    return or_null(reach_risk(risk, target_risk_, modulus));
  };
  Value factor = search([&](double x) { return at(x).risk(); });
  if (has_lifetime_) {
    results.scalar(column("fast_load_factor", variant), factor);
    factor = search([&](double x) {
      return std::max(at(x).life_risk(), model_.has_reference_time ? at(x).risk() : 0);
    });
  }
  results.scalar(column("load_factor", variant), factor);
  const std::string text =
      fmt::format("Factor on the load for a probability of {:g}{}", target_probability_.value_or(0),
                  has_lifetime_ ? " at the end of service" : "");
  target_answers_.emplace_back(caption(text, variant), factor);
  if (std::holds_alternative<std::monostate>(factor)) {
    results.warn("no factor on the load reaches the target probability: no stress counts");
  }
}

void CeramicProcess::find_life(Map& map, const Schedule::Rows& rows, std::size_t variant) {
  const bool is_history = schedule_.is_made_history() && rows.elapsed.back() > 0;
  const double length = is_history ? rows.elapsed.back() : 1;
  const Path path = is_history ? rows.path : Path{{{{1, 1, length}}}};
  double fast_risk = 0;
  const auto life_risk = [&](double time) {
    const Estimate found = whole_region(follow(map, path.scaled(1, time / length))[0][variant]);
    fast_risk = found.risk();
    return found.life_risk();
  };
  std::optional<double> life = reach_risk(life_risk, target_risk_, 1);
  if (fast_risk > target_risk_) {
    map.results().warn(caption("the load exceeds the target probability at once", variant) +
                       (model_.has_reference_time ? ": a life under t0 does not hold" : ""));
  }
  map.results().scalar(column("life", variant), or_null(life));
  const std::string text =
      fmt::format("Life for a probability of {:g}{}", target_probability_.value_or(0),
                  time_unit_.empty() ? "" : " in" + time_unit_);
  target_answers_.emplace_back(caption(text, variant), or_null(life));
}

void CeramicProcess::finish(Finish& finish) {
  Results& results = finish.results();
  const double volume = region_volume(finish);
  results.scalar("volume_mesh", volume / finish.symmetry());
  results.scalar("volume", volume);
  results.scalar("surface", surface_.area(finish));
  const bool scales = target_probability_ && !schedule_.is_one_map();
  for (std::size_t v = 0; v < last_.size() && scales; ++v) {
    find_load_factor(results, v, [&](double factor) {
      return Estimate{
          {{"", last_[v].risk(factor), last_[v].life_risk(factor), last_[v].shares[0].modulus}}};
    });
  }
  schedule_.check_all_acted(results);
  conclude(finish);
  add_answers(results);
  add_plots(results);
}

void CeramicProcess::add_answers(Results& results) const {
  for (std::size_t v = 0; v < last_.size(); ++v) {
    results.answer(caption("Probability of fast fracture", v),
                   failure_probability(last_[v].risk()));
  }
  for (std::size_t v = 0; v < last_.size() && has_lifetime_; ++v) {
    const std::string text = fmt::format("Probability of failure within a time of {:g}{}",
                                         results.column("main", "elapsed").back(), time_unit_);
    results.answer(caption(text, v), failure_probability(last_[v].life_risk()));
  }
  for (const auto& [label, value] : target_answers_) results.answer(label, value);

  std::vector<std::string> shown{"map", "factor", "load", has_lifetime_ ? "elapsed" : "time"};
  const auto show = [&](const std::string& name) {
    for (std::string& text : columns(name)) shown.push_back(std::move(text));
  };
  if (!has_lifetime_ || last_.size() == 1) show("probability");
  show("life_probability");
  for (const std::string& name : model_.shown) show(name);
  results.show("main", shown);
  for (const std::string& part : parts_.names()) results.show(part, shown);
}

void CeramicProcess::add_plots(Results& results) const {
  const std::string probability = "Failure probability";
  const bool has_rows = results.column("main", "map").size() > 1;
  if (schedule_.is_made_history() || !schedule_.is_one_map()) {
    results.plot_columns("Fast fracture", probability, columns("probability"), true);
  }
  if (has_lifetime_ && has_rows) {
    Plot plot{"Failure in service", "Time" + (time_unit_.empty() ? "" : " in" + time_unit_),
              probability, schedule_.lifetime_option() == "service_time", true};
    for (const std::string& name : columns("life_probability"))
      plot.curves.push_back(
          {name, results.column("main", "elapsed"), results.column("main", name)});
    results.plot(std::move(plot));
  }
  if (!model_.nonlinearity.empty()) return;
  Plot plot{"Fast fracture under other loads", "Factor on the load", probability, false, true};
  for (std::size_t v = 0; v < last_.size(); ++v) {
    Curve& curve = plot.curves.emplace_back(Curve{column("probability", v)});
    for (int percent = 50; percent <= 200; percent += 2) {
      curve.x.push_back(percent / 100.0);
      curve.y.push_back(failure_probability(last_[v].risk(percent / 100.0)));
    }
  }
  results.plot(std::move(plot));
}

}  // namespace zpost::plugins
