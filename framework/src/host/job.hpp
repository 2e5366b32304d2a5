// Runs a deck: plans and checks it, streams the maps, and writes the outputs.
#pragma once

#include "host/outcome.hpp"
#include "host/plugins.hpp"
#include "host/threads.hpp"

namespace zpost {

struct JobRequest {
  std::filesystem::path deck;
  /// For a shortcut, which writes its deck in memory. Paths are still relative to `deck`.
  std::optional<std::string> deck_text;
  /// Files that a shortcut read, which must not be written over.
  std::vector<std::filesystem::path> further_inputs;
  std::size_t section = 1;
  /// In place of the deck's **open, and of a missing **material_file.
  std::filesystem::path results;
  std::string material;
  /// By default the deck's folder.
  std::filesystem::path output_folder;
  bool check_only = false;
  bool report = false;
  /// Whether to write job.post and job.json. The files of processes are written in any case.
  bool write_tables = true;
  /// Called after each map with the count done and the total.
  std::function<void(std::size_t, std::size_t)> progress;
};

/// What outlives a job. The warnings so far are there even when it throws.
struct Host {
  Plugins plugins;
  Threads threads;
  Warnings warnings;
};

Outcome run_job(const JobRequest& request, Host& host);

}  // namespace zpost
