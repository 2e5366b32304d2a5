#include "cli/generated_deck.hpp"

#include <charconv>

namespace zpost::cli {

void GeneratedDeck::add(const std::string& line, const Location& origin) {
  text_ += line + '\n';
  origins_.emplace_back(origin);
}

void GeneratedDeck::add_flag(const std::string& line) {
  text_ += line + '\n';
  origins_.emplace_back();
}

Outcome GeneratedDeck::run(JobRequest request, Host& host) const {
  request.deck_text = text_;
  request.write_tables = false;
  try {
    return run_job(request, host);
  } catch (const Error& error) {
    const std::string_view message = error.what();
    const std::string prefix = request.deck.string() + ":";
    if (!message.starts_with(prefix)) throw;
    std::size_t line = 0;
    std::from_chars(message.data() + prefix.size(), message.data() + message.size(), line);
    if (line < 1 || line > origins_.size()) throw;
    const std::string cause(message.substr(message.find(": ", prefix.size()) + 2));
    if (const std::optional<Location>& origin = origins_[line - 1]) throw Error(*origin, cause);
    throw UsageError(cause);
  }
}

}  // namespace zpost::cli
