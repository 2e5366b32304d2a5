// A plugin that was not linked with a library that it calls.
extern "C" const void* forgotten_library();
extern "C" __attribute__((visibility("default"))) const void* zpost_plugin() {
  return forgotten_library();
}
