// All that a host may assume of a plugin from another release: its entry begins with the version.
extern "C" __attribute__((visibility("default"))) const int* zpost_plugin() {
  static const int version = 999;
  return &version;
}
