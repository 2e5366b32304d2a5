// All that a host may assume of a plugin from another release: its entry begins with the version.
namespace zpost {
struct PluginEntry {
  int version;
};
}  // namespace zpost

extern "C" __attribute__((visibility("default"))) const zpost::PluginEntry* zpost_plugin() {
  static const zpost::PluginEntry entry{999};
  return &entry;
}
