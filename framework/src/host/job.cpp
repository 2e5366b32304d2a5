#include "host/job.hpp"

#include <algorithm>
#include <set>

#include "deck/statements.hpp"
#include "host/plan.hpp"
#include "output/json.hpp"
#include "output/post.hpp"
#include "output/vtu_series.hpp"
#include "report/report.hpp"

namespace zpost {
namespace {

/// Marks the stages of this pass, and those that make their inputs.
void activate(const Plan& plan, std::size_t pass) {
  for (auto next = plan.order().rbegin(); next != plan.order().rend(); ++next) {
    Stage& stage = **next;
    stage.is_active = stage.is_active || stage.root->pass == pass;
    for (Variable* input : stage.inputs) {
      if (!stage.is_active || input->maker == nullptr) continue;
      input->is_wanted = true;
      input->maker->is_active = true;
    }
  }
}

/// The risk_output() variables of the processes that report in this pass.
std::vector<Variable*> risks_of(const Plan& plan, std::size_t pass) {
  std::vector<Variable*> risks;
  for (const Stage* stage : plan.order()) {
    for (Variable* output : stage->outputs) {
      if (output->is_risk && stage->root->pass == pass) risks.push_back(output);
    }
  }
  return risks;
}

void record_shares(const Variable& risk) {
  risk.maker->outcome->risks.push_back(
      {risk.name, risk.maker->stream->variables.shared_source(), risk.map, risk_shares(risk)});
}

std::set<std::size_t> maps_of(const Stream& stream, const VtuSeries* vtu) {
  std::set<std::size_t> maps;
  if (vtu != nullptr) maps = vtu->maps(stream);
  for (const Stage* stage : stream.chain) {
    if (stage->is_active) maps.insert(stage->maps.begin(), stage->maps.end());
  }
  return maps;
}

class Job {
 public:
  Job(const JobRequest& request, const Deck& deck, Host& host)
      : request_(request),
        deck_(deck),
        host_(host),
        files_(request.output_folder.empty() ? deck.file.parent_path() : request.output_folder),
        inputs_(request, deck, host, files_),
        shared_{deck, host, inputs_, files_} {}

  void run(Outcome& outcome) {
    outcome.processes.resize(deck_.processes.size(), ProcessOutcome(host_.warnings));
    for (std::size_t pass = 0, passes = 1; pass < passes; ++pass) {
      files_.forget_reservations();
      reserve_outputs();
      Plan plan(shared_);
      passes = request_.check_only ? 1 : plan.passes();
      // Only the last pass can make all the variables.
      const auto vtu =
          deck_.vtu && pass + 1 == passes ? std::make_unique<VtuSeries>(plan) : nullptr;
      request_.check_only ? check(plan) : run_pass(plan, pass, vtu.get());
      for (std::size_t k = 0; k < plan.roots().size(); ++k) {
        const Stage& root = *plan.roots()[k];
        if (root.pass != pass && !request_.check_only) continue;
        if (root.offered) shared_.fitted[root.outcome->label] = *root.offered;
        outcome.processes[k] = std::move(*root.outcome);
      }
    }
    outcome.inputs = inputs_.files();
    outcome.sources.assign(inputs_.sources().begin(), inputs_.sources().end());
    outcome.warnings = host_.warnings.list();
    if (!request_.check_only) write(outcome);
  }

 private:
  void reserve_outputs() {
    if (request_.report) html_ = files_.reserve(deck_.output_name + ".html");
    if (!request_.write_tables) return;
    post_ = files_.reserve(deck_.output_name + ".post");
    json_ = files_.reserve(deck_.output_name + ".json");
  }

  void check(const Plan& plan) {
    for (Stage* stage : plan.order()) check_stage(*stage, host_.threads);
  }

  void run_pass(Plan& plan, std::size_t pass, VtuSeries* vtu) {
    // An unwritable folder shows now, not after the work.
    if (request_.write_tables) files_.open(post_);
    activate(plan, pass);
    const auto risks = request_.report ? risks_of(plan, pass) : std::vector<Variable*>();
    for (Variable* risk : risks) risk->is_wanted = true;
    const auto workplace = [&](const Stage& stage) {
      return Workplace{host_.threads, stage.root->pass == pass ? &files_ : nullptr};
    };
    std::size_t done = 0;
    std::size_t total = 0;
    for (const Stream& stream : plan.streams()) total += maps_of(stream, vtu).size();
    for (Stream& stream : plan.streams()) {
      for (const std::size_t map : maps_of(stream, vtu)) {
        std::vector<Stage*> chain = stream.chain;
        std::erase_if(chain,
                      [&](Stage* stage) { return !stage->is_active || !stage->selects(map); });
        std::vector<Variable*> needed;
        for (const Stage* stage : chain) stage->add_needs(needed);
        if (vtu != nullptr) vtu->add_needs(stream, map, needed);
        stream.variables.load(map, needed);
        for (Stage* stage : chain) run_map(*stage, map, workplace(*stage));
        if (vtu != nullptr) vtu->write(stream, map);
        if (request_.progress) request_.progress(++done, total);
      }
    }
    for (Stage* stage : plan.order()) {
      if (stage->root->pass == pass) finish_stage(*stage, workplace(*stage));
    }
    for (const Variable* risk : risks) record_shares(*risk);
    if (vtu != nullptr) vtu->finish();
  }

  void write(Outcome& outcome) {
    if (request_.write_tables) {
      write_post(files_.open(post_), outcome, deck_.precision);
      write_json(files_.open(json_), outcome);
    }
    if (request_.report) write_report(files_.open(html_), outcome);
    outcome.written = files_.commit();
  }

  const JobRequest& request_;
  const Deck& deck_;
  Host& host_;
  StagedFiles files_;
  Inputs inputs_;
  Plan::Shared shared_;
  std::filesystem::path post_;
  std::filesystem::path json_;
  std::filesystem::path html_;
};

}  // namespace

Outcome run_job(const JobRequest& request, Host& host) {
  Outcome outcome;
  outcome.deck = request.deck;
  outcome.deck_text =
      request.deck_text ? *request.deck_text : read_text(request.deck, most_deck_bytes);
  const Deck deck = parse_deck(request.deck, outcome.deck_text, request.section);
  outcome.units = deck.units;
  for (const std::filesystem::path& file : deck.files) {
    if (!request.report || file == deck.file) continue;
    outcome.included.emplace_back(file, read_text(file, most_deck_bytes));
  }
  for (const std::string& warning : deck.warnings) host.warnings.add(warning);
  for (const Arguments& library : deck.plugins) {
    const std::string warning = host.plugins.load_for_deck(library);
    if (!warning.empty()) host.warnings.add(warning);
  }
  Job(request, deck, host).run(outcome);
  return outcome;
}

}  // namespace zpost
