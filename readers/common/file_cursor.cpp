#include "common/file_cursor.hpp"

#include <algorithm>

namespace zpost::readers {

void FileCursor::fill(std::size_t count) {
  if (buffered().size() == remaining()) return;
  // Little is read after a jump, and more and more while the reading goes straight on.
  constexpr std::size_t least = std::size_t{4} << 10U;
  constexpr std::size_t most = std::size_t{128} << 10U;
  const std::size_t ahead = offset_ - start_ <= size_ ? std::clamp(2 * size_, least, most) : least;
  const auto wanted =
      static_cast<std::size_t>(std::min<std::uint64_t>(std::max(count, ahead), remaining()));
  if (buffer_.size() < wanted) buffer_.resize(wanted);
  start_ = offset_;
  size_ = file_->read_some(start_, {buffer_.data(), wanted});
}

std::optional<std::string_view> FileCursor::line() {
  constexpr std::size_t longest = std::size_t{1} << 20U;
  if (remaining() == 0) return std::nullopt;
  std::size_t end = buffered().find('\n');
  while (end == std::string_view::npos && buffered().size() < remaining()) {
    if (buffered().size() > longest) {
      throw Error(file_->at_line(offset_), "this line is longer than 1 MiB. Is the file damaged?");
    }
    fill(2 * buffered().size());
    end = buffered().find('\n');
  }
  std::string_view text = buffered().substr(0, end);
  offset_ += text.size() + (end == std::string_view::npos ? 0 : 1);
  if (text.ends_with('\r')) text.remove_suffix(1);
  return text;
}

}  // namespace zpost::readers
