// A solver that gives up leaves well-formed results. Only its status file says that they end early.
#pragma once

#include <filesystem>
#include <string>
#include <zpost/reader.hpp>

namespace zpost::readers {

/// The last lines of the file, in lower case; empty if there is none that can be read.
std::string end_of_status_file(const std::filesystem::path& file);

/// `evidence` begins the sentence.
void warn_of_unfinished_job(const std::string& evidence, ReaderContext& context);

}  // namespace zpost::readers
