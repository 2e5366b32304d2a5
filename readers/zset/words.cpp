#include "words.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <zpost/text.hpp>

namespace zpost::readers::zset {

Words::Words(std::filesystem::path file, std::size_t most_bytes)
    : file_(std::move(file)), text_(read_text(file_, most_bytes)) {}

bool Words::more_on_line() {
  while (at_ < text_.size() && text_[at_] != '\n' && is_blank(text_[at_])) ++at_;
  return !is_blank(text_[at_]) && !is_comment(text_[at_]);
}

std::string_view Words::next() {
  more();
  word_ = at_;
  while (!is_blank(text_[at_]) && text_[at_] != '%') ++at_;
  return std::string_view(text_).substr(word_, at_ - word_);
}

void Words::skip_line() { at_ = std::min(text_.find('\n', at_), text_.size()); }

double Words::rare_number(const char* what, bool whole) {
  const std::optional<double> value = parse_number(next());
  if (!value || (whole && (*value != std::floor(*value) || std::abs(*value) > 1e15)))
    expected(what);
  return *value;
}

void Words::fail(const std::string& message) const {
  const std::string_view before = std::string_view(text_).substr(0, word_);
  const auto line = static_cast<std::size_t>(std::count(before.begin(), before.end(), '\n'));
  throw Error({file_, line + 1, word_ - (before.rfind('\n') + 1) + 1}, message);
}

void Words::expected(const std::string& what) const {
  if (word_ == text_.size()) {
    fail(fmt::format("the file ends here, but {} was expected. Was the copy cut short?", what));
  }
  fail(fmt::format("found '{}', but expected {}. Check this line and the count above it",
                   text_.substr(word_, std::min<std::size_t>(at_ - word_, 40)), what));
}

}  // namespace zpost::readers::zset
