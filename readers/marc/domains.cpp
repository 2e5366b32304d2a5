// Finds the files of a decomposed run: 1job.t16, 2job.t16 and so on, beside job.t16.
#include <fmt/core.h>

#include <algorithm>

#include "model.hpp"

namespace zpost::readers::marc {
namespace {

namespace fs = std::filesystem;

/// The name without the domain's number.
std::string job_name(const PostFile& file) {
  if (file.domain == 0) return file.name();
  const std::string number = std::to_string(file.domain);
  if (!file.name().starts_with(number)) {
    throw Error({file.input.path()},
                fmt::format("holds domain {} of {}, but its name does not begin with {}, so the "
                            "other domains cannot be found. Give the files the names that Marc did",
                            file.domain, file.domains, number));
  }
  return file.name().substr(number.size());
}

[[noreturn]] void refuse_pair(const PostFile& one, const PostFile& other, const std::string& why) {
  throw Error({other.input.path()}, fmt::format("does not belong with {}: {}. Use the files of one "
                                                "run",
                                                one.input.path().string(), why));
}

std::vector<Domain> gather(std::unique_ptr<PostFile> given, Catalog& catalog) {
  const PostFile& named = *given;
  const fs::path folder = named.input.path().parent_path();
  const std::string job = job_name(named);
  catalog.companions.push_back(folder / job);
  std::vector<Domain> domains;
  for (std::size_t number = 1; number <= named.domains; ++number) {
    if (number == named.domain) {
      domains.push_back({std::exchange(given, nullptr)});
      continue;
    }
    const fs::path path = folder / (std::to_string(number) + job);
    if (std::error_code ignored; !fs::exists(path, ignored)) {
      throw Error({named.input.path()},
                  fmt::format("is from a run in {} domains, but {} is missing. Put the files of "
                              "all domains in one folder",
                              named.domains, path.string()));
    }
    domains.push_back({std::make_unique<PostFile>(path)});
    const PostFile& file = *domains.back().file;
    if (file.domains != named.domains || file.domain != number) {
      refuse_pair(named, file,
                  fmt::format("it is domain {} of {}, not {} of {}", file.domain, file.domains,
                              number, named.domains));
    }
    catalog.files.push_back(path);
  }
  catalog.notes.push_back(fmt::format("{} domains joined", domains.size()));
  return domains;
}

void match(const std::vector<Domain>& domains, ReaderContext& context) {
  const PostFile& first = *domains[0].file;
  std::size_t shared = first.increments.size();
  for (const Domain& domain : domains) shared = std::min(shared, domain.file->increments.size());
  for (const Domain& domain : domains) {
    PostFile& file = *domain.file;
    if (file.codes != first.codes) refuse_pair(first, file, "their post codes differ");
    for (std::size_t k = 0; k < shared; ++k) {
      const Increment& own = file.increments[k];
      const Increment& other = first.increments[k];
      if (&file == &first || (own.number == other.number && own.time == other.time)) continue;
      refuse_pair(first, file,
                  fmt::format("its map {} is increment {} at time {:g}, not {} at {:g}", k + 1,
                              own.number, own.time, other.number, other.time));
    }
    if (file.increments.size() > shared) {
      context.warn(
          fmt::format("only the first {} increments are in the files of all domains; "
                      "the others are left out",
                      shared));
    }
    file.increments.resize(shared);
  }
}

}  // namespace

std::vector<Domain> open_domains(const fs::path& path, Catalog& catalog, ReaderContext& context) {
  auto given = std::make_unique<PostFile>(path);
  std::vector<Domain> domains;
  if (given->domains > 0 &&
      ((given->domain > 0 && given->domains > 1) || given->mesh.elements.empty())) {
    domains = gather(std::move(given), catalog);
  } else {
    domains.push_back({std::move(given)});
  }
  for (const Domain& domain : domains) find_increments(*domain.file, context);
  match(domains, context);
  return domains;
}

}  // namespace zpost::readers::marc
