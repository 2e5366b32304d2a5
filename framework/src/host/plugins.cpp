#include "host/plugins.hpp"

#include <dlfcn.h>
#include <fmt/core.h>

#include <algorithm>

#include "host/installation.hpp"

namespace zpost {
namespace {

namespace fs = std::filesystem;

template <class Product>
void insert(std::vector<Plugins::Factory<Product>>& factories, Plugins::Factory<Product> factory,
            const char* noun) {
  if (factory.name.empty() || factory.name.find_first_of(" \t\n%#*\"") != std::string::npos) {
    throw Error(
        fmt::format("'{}' cannot be written in a deck as the name of a {}", factory.name, noun));
  }
  const std::string key = lower_case(factory.name);
  const auto place = std::find_if(factories.begin(), factories.end(),
                                  [&](const auto& other) { return lower_case(other.name) >= key; });
  if (place != factories.end() && lower_case(place->name) == key) {
    throw Error(fmt::format("the {} {} is already defined by {}. Rename one, or load only one",
                            noun, factory.name, place->library.string()));
  }
  factories.insert(place, std::move(factory));
}

}  // namespace

Plugins::Plugins(const std::vector<fs::path>& folders, const std::vector<fs::path>& files) {
  std::vector<fs::path> all = search_path("ZPOST_PLUGIN_PATH");
  all.insert(all.begin(), plugin_folder());
  for (const fs::path& folder : folders) {
    if (!fs::is_directory(folder)) throw Error({folder}, "there is no such folder of plugins");
    all.push_back(folder);
  }
  for (const fs::path& folder : all) {
    for (const fs::path& library : files_in(folder, ".so")) load(library);
  }
  for (const fs::path& library : files) load(library);
}

void Plugins::load(const fs::path& library) {
  const fs::path file = fs::weakly_canonical(fs::absolute(library));
  if (std::find(libraries_.begin(), libraries_.end(), file) != libraries_.end()) return;
  // Never closed: objects and exceptions from a plugin may outlive this registry.
  void* handle = dlopen(file.c_str(), RTLD_NOW | RTLD_LOCAL);
  if (handle == nullptr) {
    throw Error({library}, fmt::format("the plugin does not load: {}. Rebuild it against this "
                                       "zpost, or remove it",
                                       dlerror()));
  }
  const auto entry = reinterpret_cast<const PluginEntry* (*)()>(dlsym(handle, "zpost_plugin"));
  if (entry == nullptr || entry() == nullptr) {
    throw Error({library},
                "is not a zpost plugin: it has no ZPOST_PLUGIN block. Add one, or move "
                "the library out of the plugin folder");
  }
  if (entry()->version != interface_version) {
    throw Error({library}, fmt::format("the plugin was built for interface version {}, but this "
                                       "zpost has version {}. Rebuild it",
                                       entry()->version, interface_version));
  }
  libraries_.push_back(file);
  call_plugin("plugin", {library}, [&] { entry()->add_to(*this); });
}

const Plugins::Factory<Process>& Plugins::process(const std::string& name,
                                                  const Location& where) const {
  std::vector<std::string> known;
  for (const Factory<Process>& factory : processes_) {
    if (lower_case(factory.name) == lower_case(name)) return factory;
    known.push_back(factory.name);
  }
  throw Error(where, fmt::format("unknown process '{}'. {} `zpost help` lists them all; ***plugin "
                                 "FILE loads your own",
                                 name, suggest(name, known)));
}

void Plugins::add_process(const std::string& name, std::function<std::unique_ptr<Process>()> make) {
  insert(processes_, {name, libraries_.back(), std::move(make)}, "process");
}

void Plugins::add_reader(const std::string& name, std::function<std::unique_ptr<Reader>()> make) {
  insert(readers_, {name, libraries_.back(), std::move(make)}, "reader");
}

void call_plugin(const std::string& who, const Location& where, const std::function<void()>& code) {
  std::string cause = "it threw something that is not a std::exception";
  try {
    return code();
  } catch (const Error& error) {
    if (error.has_location()) throw;
    cause = error.what();
  } catch (const std::bad_alloc&) {
    cause = "out of memory";
  } catch (const std::exception& error) {
    cause = error.what();
  } catch (...) {  // The cause is set already.
  }
  throw Error(where, who + ": " + cause);
}

}  // namespace zpost
