#include <iostream>
#include <sstream>

#include "cli/commands.hpp"
#include "cli/generated_deck.hpp"
#include "deck/statements.hpp"
#include "output/json.hpp"
#include "output/summary.hpp"

namespace zpost::cli {
namespace {

/// The words of a flag that takes several, whether or not they were quoted as one.
std::string several_words(const CommandLine& line, const std::string& flag) {
  std::string text;
  for (const std::string& value : line.values(flag)) {
    std::istringstream words(value);
    for (std::string word; words >> word;) text += " " + deck_word(word);
  }
  return text;
}

GeneratedDeck write_deck(const CommandLine& line, const std::string& sample) {
  GeneratedDeck deck;
  if (line.has("units")) deck.add_flag("***units" + several_words(line, "units"));
  deck.add("**process weibull_fit");
  deck.add("*sample " + deck_word(sample));
  for (const std::string flag : {"column", "method", "positions", "confidence", "section"}) {
    if (line.has(flag)) deck.add_flag("*" + flag + " " + deck_word(line.value(flag)));
  }
  if (line.has("unbias")) deck.add("*unbias");
  if (line.has("fix-m")) deck.add_flag("*fix m *model_coef m " + deck_word(line.value("fix-m")));
  if (line.has("V0") || line.has("specimen"))
    deck.add_flag("*model_coef V0 " + (line.has("V0") ? deck_word(line.value("V0")) : "1"));
  if (line.has("specimen")) deck.add_flag("*specimen" + several_words(line, "specimen"));
  if (line.has("write-material"))
    deck.add("*write_material " + deck_word(line.value("write-material")));
  return deck;
}

void fit(const CommandLine& line, Host& host) {
  const std::string& sample = line.operands(1, 1, "a file of strengths")[0];
  JobRequest request;
  // Its stem names the report.
  request.deck = std::filesystem::path(sample).stem().string() + ".fit-deck";
  request.report = line.has("report");
  Outcome outcome = write_deck(line, sample).run(request, host);
  ProcessOutcome& process = outcome.processes[0];
  if (line.has("json")) return write_json(std::cout, process.scalars);
  // The defaults for FE results and the start of m mean nothing here.
  process.options.clear();
  process.materials.clear();
  std::cout << summary(outcome);
}

}  // namespace

Command fit_command() {
  return {"fit",
          "zpost fit SAMPLE [FLAGS]",
          "Fits Weibull parameters to a list or table of strengths.",
          {{"column", "NAME", "the heading or number of the column with the strengths"},
           {"specimen", "KIND SIZE...",
            "convert sigma_u to V0: tension B D L, bend3 B D L, or bend4 B D L INNER, with width, "
            "depth and spans",
            true},
           {"V0", "VOLUME", "the reference volume for --specimen (default: 1)"},
           {"method", "NAME", "likelihood (default) or regression"},
           {"positions", "NAME", "the probability of rank i: mean (default) or hazen"},
           {"confidence", "LEVEL", "of the bounds (default: 0.9)"},
           {"fix-m", "M", "keep this modulus, and fit sigma_u alone"},
           {"unbias", nullptr, "convert with the unbiased m, and write that"},
           {"write-material", "FILE", "write the coefficients; YAML if the name ends in .yaml"},
           {"section", "PROCESS", "the process that the file is for (default: weibull)"},
           {"units", "STRESS LENGTH", "of the strengths and sizes, as in MPa mm", true},
           {"report", nullptr, "write a page with the Weibull plot, named like the sample"},
           {"json", nullptr, "print the scalars as JSON"}},
          fit};
}

}  // namespace zpost::cli
