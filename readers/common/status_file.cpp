#include "common/status_file.hpp"

#include <algorithm>
#include <zpost/text.hpp>

#include "common/input_file.hpp"

namespace zpost::readers {

std::string end_of_status_file(const std::filesystem::path& file) {
  if (std::error_code ignored; !std::filesystem::is_regular_file(file, ignored)) return "";
  try {
    const InputFile input(file);
    std::string end(std::min<std::uint64_t>(input.size(), 1024), '\0');
    end.resize(input.read_some(input.size() - end.size(), end));
    return lower_case(end);
  } catch (const Error&) {
    return "";
  }
}

void warn_of_unfinished_job(const std::string& evidence, ReaderContext& context) {
  context.warn(evidence +
               ", so the last map may be short of the full load. See the solver's messages");
}

}  // namespace zpost::readers
