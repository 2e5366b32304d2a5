#include <fmt/core.h>
#include <unistd.h>

#include <iostream>

#include "cli/commands.hpp"
#include "output/summary.hpp"

namespace zpost::cli {
namespace {

/// On the standard error, and gone when the job is over.
class ProgressBar {
 public:
  ~ProgressBar() {
    if (shown_ != 0) std::cerr << "\r\033[K";
  }

  void show(std::size_t done, std::size_t total) {
    constexpr std::size_t width = 40;
    const std::size_t permille = 1 + 1000 * done / total;
    if (std::exchange(shown_, permille) == permille) return;
    std::cerr << fmt::format("\r[{:<{}}] map {} of {}\033[K",
                             std::string(width * done / total, '#'), width, done, total);
  }

 private:
  std::size_t shown_ = 0;
};

Outcome run_with_progress(JobRequest& request, Host& host, bool quiet) {
  ProgressBar bar;
  if (!quiet && isatty(STDERR_FILENO) != 0) {
    request.progress = [&](std::size_t done, std::size_t total) { bar.show(done, total); };
  }
  return run_job(request, host);
}

void run_deck(const CommandLine& line, Host& host) {
  JobRequest request;
  request.deck = line.operands(1, 1, "a deck")[0];
  if (request.deck.extension() == ".inw")
    throw UsageError("an .inw deck is run by: sigw1 i=" + request.deck.string());
  // As with Z-set, the extension may be left off.
  const std::filesystem::path completed = request.deck.string() + ".inp";
  std::error_code ignored;
  if (!is_regular_file(request.deck, ignored) && exists(completed, ignored))
    request.deck = completed;
  request.results = line.value("results");
  request.material = line.value("material");
  request.output_folder = line.value("output");
  request.section = static_cast<std::size_t>(line.count("section", 1, 1000));
  request.report = line.has("report");
  request.check_only = line.has("check");
  const Outcome outcome = run_with_progress(request, host, line.has("quiet"));
  if (line.has("quiet")) return;
  std::cout << summary(outcome);
  if (request.check_only)
    std::cout << "\nThe job is in order. No map was read, and nothing written.\n";
}

}  // namespace

Command run_command() {
  return {"",
          "zpost DECK [FLAGS]",
          "Runs a deck's processes over finite-element results.",
          {{"results", "FILE", "read these results in place of the deck's"},
           {"material", "FILE", "the material file where the deck names none"},
           {"output,o", "DIR", "write the outputs here, not beside the deck"},
           {"section,N", "N", "run the deck's Nth ****post_processing section"},
           {"check", nullptr, "check the whole job, but read no map and write nothing"},
           {"report", nullptr, "also write a report with plots and pictures, as one HTML file"},
           {"quiet,q", nullptr, "print only warnings and errors"}},
          run_deck};
}

}  // namespace zpost::cli
